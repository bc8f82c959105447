package batman

import (
	"math"
	"slices"
	"unsafe"
)

// table is the state that every variant has, and its bookkeeping. A variant
// embeds it, and says what it keeps per link (L), per originator (O), and per
// originator and neighbour (H). These must be plain data with no pointers and
// no padding, and their zero values must mean "nothing known".
type table[L, O, H comparable] struct {
	params Params
	space  seqSpace
	full   Window
	id     NodeID
	seq    Seq
	now    uint32 // calls of Age

	links  []link[L]  // by slot
	routes []route[O] // by originator
	hops   []H        // by originator, then slot
	stride int        // room for slots in a row of hops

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

// tabledNode is a Node that embeds a table.
type tabledNode interface {
	Node
	init(rules reselector, p Params, id NodeID, nodes int, neighbours []NodeID)
	entryBytes() (perRoute, perHop uintptr)
}

func (t *table[L, O, H]) init(rules reselector, p Params, id NodeID, nodes int, neighbours []NodeID) {
	t.rules, t.params, t.id = rules, p, id
	t.space, t.full = seqSpace(p.SeqRange), fullWindow(p.Window)
	t.stride = len(neighbours)
	t.links = make([]link[L], len(neighbours))
	for s, neighbour := range neighbours {
		t.links[s] = link[L]{id: neighbour, used: true}
	}
	t.Grow(nodes)
}

func (t *table[L, O, H]) entryBytes() (perRoute, perHop uintptr) {
	var hop H
	return unsafe.Sizeof(route[O]{}), unsafe.Sizeof(hop)
}

// row returns an originator's state by slot.
func (t *table[L, O, H]) row(originator NodeID) []H {
	first := int(originator) * t.stride
	return t.hops[first : first+len(t.links)]
}

func (t *table[L, O, H]) ID() NodeID { return t.id }

func (t *table[L, O, H]) Seq() Seq { return t.seq }

func (t *table[L, O, H]) NextHop(destination NodeID) Slot {
	return Slot(t.routes[destination].via) - 1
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
	clear(t.routes)
	clear(t.hops)
}

func (t *table[L, O, H]) Grow(nodes int) {
	if more := nodes - len(t.routes); more > 0 {
		t.routes = append(t.routes, make([]route[O], more)...)
		t.hops = append(t.hops, make([]H, more*t.stride)...)
	}
}

func (t *table[L, O, H]) AddNeighbour(id NodeID) Slot {
	s := slices.IndexFunc(t.links, func(l link[L]) bool { return !l.used })
	if s < 0 {
		s = len(t.links)
		if s == t.stride {
			t.widen(min(s+s/4+1, math.MaxUint16))
		}
		t.links = append(t.links, link[L]{})
	}
	t.links[s] = link[L]{id: id, used: true, heard: t.now}
	return Slot(s)
}

func (t *table[L, O, H]) widen(stride int) {
	hops := make([]H, len(t.routes)*stride)
	for o := range t.routes {
		copy(hops[o*stride:], t.row(NodeID(o)))
	}
	t.hops, t.stride = hops, stride
}

func (t *table[L, O, H]) RemoveNeighbour(s Slot) []NodeID {
	t.changed = t.changed[:0]
	t.forgetNeighbour(s)
	t.links[s] = link[L]{}
	return t.changed
}

func (t *table[L, O, H]) Prefetch(from Slot, originator NodeID) uint8 {
	hop := &t.hops[int(originator)*t.stride+int(from)]
	return t.routes[originator].heard ^ *(*uint8)(unsafe.Pointer(hop))
}
