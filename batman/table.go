package batman

import (
	"math"
	"slices"
)

// table is the state that every variant has, and its bookkeeping. A variant
// embeds it, and says what it keeps per link (L), per originator (O), and per
// originator and neighbour (H). These must be plain data with no pointers and
// no padding, and their zero values must mean "nothing known".
type table[L, O, H comparable] struct {
	links []link[L] // by slot
	// Successive originators lie routeStride and hopStride apart, as the nodes
	// of a network share this memory.
	routes      []route[O]
	hops        []H
	routeStride int
	hopStride   int
	id          NodeID
	seq         Seq
	now         uint32 // calls of Age

	space  seqSpace
	full   Window
	params Params
	nodes  int
	room   int // for slots in a row of hops

	rules   reselector
	changed []NodeID
}

type link[L comparable] struct {
	state L
	heard uint32 // now, at the latest reception
	id    NodeID
	used  bool
}

type route[O comparable] struct {
	via   uint16 // the next hop's slot plus one
	heard uint8  // now, at the latest ranking; it wraps, but after ForgetAges
	known bool
	state O
}

func (r *route[O]) nextHop() Slot { return Slot(r.via) - 1 }

// setNextHop returns rerouted if that is a change.
func (r *route[O]) setNextHop(s Slot) effects {
	if r.via == uint16(s+1) {
		return 0
	}
	r.via = uint16(s + 1)
	return rerouted
}

// reselector is what a table needs from its variant.
type reselector interface {
	// reselect chooses the next hop anew, after a neighbour's state is gone.
	reselect(destination NodeID)
}

func (t *table[L, O, H]) route(originator NodeID) *route[O] {
	return &t.routes[int(originator)*t.routeStride]
}

// row returns an originator's state by slot.
func (t *table[L, O, H]) row(originator NodeID) []H {
	first := int(originator) * t.hopStride
	return t.hops[first : first+len(t.links)]
}

func (t *table[L, O, H]) ID() NodeID { return t.id }

func (t *table[L, O, H]) Seq() Seq { return t.seq }

func (t *table[L, O, H]) NextHop(destination NodeID) Slot {
	return Slot(t.route(destination).via) - 1
}

// BestHops is for a variant without ties. One that keeps them has its own.
func (t *table[L, O, H]) BestHops(buf []Slot, destination NodeID) []Slot {
	if s := t.NextHop(destination); s != NoSlot {
		return append(buf, s)
	}
	return buf
}

func (t *table[L, O, H]) Slots() int { return len(t.links) }

func (t *table[L, O, H]) Neighbour(s Slot) (NodeID, bool) {
	return t.links[s].id, t.links[s].used
}

func (t *table[L, O, H]) Reset() {
	t.seq, t.now = 0, 0
	for s, l := range t.links {
		t.links[s] = link[L]{id: l.id, used: l.used}
	}
	for o := range t.nodes {
		t.Forget(NodeID(o))
	}
}

func (t *table[L, O, H]) AddNeighbour(id NodeID) Slot {
	s := slices.IndexFunc(t.links, func(l link[L]) bool { return !l.used })
	if s < 0 {
		s = len(t.links)
		if s == t.room {
			t.moveOut(t.nodes, min(s+s/4+1, math.MaxUint16))
		}
		t.links = append(t.links, link[L]{})
	}
	t.links[s] = link[L]{id: id, used: true, heard: t.now}
	return Slot(s)
}

func (t *table[L, O, H]) RemoveNeighbour(s Slot) []NodeID {
	t.changed = t.changed[:0]
	t.forgetNeighbour(s)
	t.links[s] = link[L]{}
	return t.changed
}
