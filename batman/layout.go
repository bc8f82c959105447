package batman

import "unsafe"

// tabledNode is a Node that embeds a table.
type tabledNode interface {
	Node
	init(rules reselector, p Params, id NodeID, nodes int, neighbours []NodeID)
	// share gives nodes of this one's variant their memory, from one block.
	share(nodes []tabledNode)
	entryBytes() (perRoute, perHop uintptr)
}

func (t *table[L, O, H]) init(rules reselector, p Params, id NodeID, nodes int, neighbours []NodeID) {
	if err := p.Validate(); err != nil {
		panic("batman: " + err.Error())
	}
	t.rules, t.params, t.id = rules, p, id
	t.space, t.full = seqSpace(p.SeqRange), fullWindow(p.Window)
	t.nodes, t.room = nodes, len(neighbours)
	t.links = make([]link[L], len(neighbours))
	for s, neighbour := range neighbours {
		t.links[s] = link[L]{id: neighbour, used: true}
	}
}

func (t *table[L, O, H]) self() *table[L, O, H] { return t }

func (t *table[L, O, H]) share(nodes []tabledNode) {
	slots := 0
	for _, n := range nodes {
		slots += n.Slots()
	}
	routes, hops := make([]route[O], t.nodes*len(nodes)), make([]H, t.nodes*slots)
	for _, n := range nodes {
		member := n.(interface{ self() *table[L, O, H] }).self()
		member.routes, member.routeStride = routes, len(nodes)
		member.hops, member.hopStride = hops, slots
		routes, hops = routes[1:], hops[member.room:]
	}
}

// moveOut gives the node larger memory of its own.
func (t *table[L, O, H]) moveOut(nodes, room int) {
	routes, hops := make([]route[O], nodes), make([]H, nodes*room)
	for o := range t.nodes {
		routes[o] = *t.route(NodeID(o))
		copy(hops[o*room:], t.row(NodeID(o)))
	}
	t.routes, t.routeStride, t.nodes = routes, 1, nodes
	t.hops, t.hopStride, t.room = hops, room, room
}

func (t *table[L, O, H]) Grow(nodes int) {
	if nodes > t.nodes {
		t.moveOut(nodes, t.room)
	}
}

func (t *table[L, O, H]) entryBytes() (perRoute, perHop uintptr) {
	var hop H
	return unsafe.Sizeof(route[O]{}), unsafe.Sizeof(hop)
}

func (t *table[L, O, H]) Prefetch(originator NodeID) uint8 {
	return touch(t.routes[int(originator)*t.routeStride:], t.routeStride) ^ touch(t.hops[int(originator)*t.hopStride:], t.hopStride)
}

// touch reads a byte of each cache line under the first values of a slice.
func touch[T comparable](values []T, count int) (touched uint8) {
	const cacheLine = 64
	bytes := bytesOf(unsafe.SliceData(values), min(count, len(values)))
	for i := 0; i < len(bytes); i += cacheLine {
		touched ^= bytes[i]
	}
	return touched
}
