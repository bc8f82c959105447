package intern

import (
	"fmt"
	"slices"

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

	// faultBits is enough to hold each of these.
	faultBits = 3
)

// FaultTable numbers the values of Faults, with 0 for none. It is safe for
// concurrent use.
type FaultTable struct {
	catalog search.Catalog[string, Faults]
	steps   Steps
}

// NewFaultTable returns a table that holds only the value with no faults.
func NewFaultTable() *FaultTable {
	t := new(FaultTable)
	t.steps.Compute = t.compute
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
	next, _ := t.steps.Step(number, uint32(place)<<faultBits|uint32(fault))
	return next
}

func (t *FaultTable) compute(number, input uint32) (next, _ uint32) {
	f, place := *t.At(number), int(input>>faultBits)
	switch Fault(input % (1 << faultBits)) {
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
	return t.number(f), 0
}

func sortedWith(places []int, place int) []int {
	return slices.Sorted(slices.Values(append(slices.Clip(places), place)))
}
