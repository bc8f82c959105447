package intern

import (
	"fmt"
	"slices"
	"sync"

	"github.com/batlab/batlab/verify/internal/search"
)

// Faults are those that a run has used so far.
type Faults struct {
	Losses int
	// Broken lists the failed links, in ascending order.
	Broken []int
	// Restarted lists the node of each restart, in ascending order.
	Restarted []int
	// A reduced search assigns some losses to links, where they can change the
	// quality. These list the link of each such loss, in ascending order: Direct
	// for the destination's own OGMs, and Other for the rest.
	Direct, Other []int
}

// Count returns the number of faults of all kinds.
func (f *Faults) Count() int { return f.Losses + len(f.Broken) + len(f.Restarted) }

// Fault is a kind of fault.
type Fault uint8

const (
	// Loss is a lost reception that is assigned to no link.
	Loss Fault = iota
	// Failure is a link that breaks.
	Failure
	// DirectLoss is a loss that counts in [Faults.Direct].
	DirectLoss
	// OtherLoss is a loss that counts in [Faults.Other].
	OtherLoss
	// Restart is a node that loses its memory.
	Restart
)

// FaultTable numbers the values of Faults, with 0 for none. It is safe for
// concurrent use.
type FaultTable struct {
	catalog search.Catalog[string, Faults]
	steps   search.Memo
	mu      sync.Mutex
}

// NewFaultTable returns a table that holds only the value with no faults.
func NewFaultTable() *FaultTable {
	t := new(FaultTable)
	t.number(Faults{})
	return t
}

func (t *FaultTable) number(f Faults) uint32 {
	return t.catalog.Number(fmt.Sprint(f), func() Faults { return f })
}

// At returns the faults under a number. They must not be changed.
func (t *FaultTable) At(number uint32) *Faults { return t.catalog.At(number) }

// Add returns the number of some faults with one more. Its place is a link, or
// the node that restarts.
func (t *FaultTable) Add(number uint32, fault Fault, place int) uint32 {
	key := uint64(number)<<32 | uint64(place)<<3 | uint64(fault)
	if next, known := t.steps.Get(key); known {
		return uint32(next)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	f := *t.At(number)
	switch fault {
	case Loss:
		f.Losses++
	case Failure:
		f.Broken = slices.Compact(sortedWith(f.Broken, place))
	case DirectLoss:
		f.Losses, f.Direct = f.Losses+1, sortedWith(f.Direct, place)
	case OtherLoss:
		f.Losses, f.Other = f.Losses+1, sortedWith(f.Other, place)
	case Restart:
		f.Restarted = sortedWith(f.Restarted, place)
	}
	next := t.number(f)
	t.steps.Put(key, uint64(next))
	return next
}

func sortedWith(places []int, place int) []int {
	return slices.Sorted(slices.Values(append(slices.Clip(places), place)))
}
