package batman

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/batlab/batlab/internal/base/cache"
)

// memory holds a node's state as bytes, which its [Table] reads as values. The
// nodes of a network share blocks, in which successive originators lie routeStride
// and hopStride apart. With interfaces there is one block, in which each route is
// followed by its hops, and the node's tables follow each other.
type memory struct {
	routes, hops           []byte
	routeStride, hopStride int
	tableStride            int
	tables                 int // routes for each originator
	nodes                  int
	routeSize, hopSize     int
	room                   int    // for slots in a row of hops
	linkRoutes             []byte // empty without Traits.LinkRoutes
	own, linkStates        []byte
	layout                 *layout
}

// NewDriver returns a node of a network whose ids are below nodes, which
// reports to out. It panics if [Variant.Validate] fails.
func (v Variant) NewDriver(p Params, id NodeID, nodes int, w Wiring, out *Output) *Driver {
	d := v.newDriver(p, id, w, out)
	allocate([]*Driver{d}, nodes)
	return d
}

// NewDrivers is NewDriver for all nodes of a network. What they know of one
// originator lies together in memory, which makes following an OGM through a
// large network several times faster.
func (v Variant) NewDrivers(p Params, wirings []Wiring, out *Output) []*Driver {
	return v.NewDriversFor(len(wirings), p, wirings, out)
}

// NewDriversFor is NewDrivers with routes to only the first few nodes: see
// [Definition.FloodsOptional].
func (v Variant) NewDriversFor(destinations int, p Params, wirings []Wiring, out *Output) []*Driver {
	drivers := make([]*Driver, len(wirings))
	for id, w := range wirings {
		drivers[id] = v.newDriver(p, NodeID(id), w, out)
	}
	if v.Traits().Interfaces {
		allocate(byAudience(drivers), destinations)
	} else {
		allocate(drivers, destinations)
	}
	return drivers
}

// byAudience puts the neighbours of a node next to each other, those of the best linked first.
func byAudience(drivers []*Driver) (ordered []*Driver) {
	placed := make([]bool, len(drivers))
	place := func(id NodeID) {
		if !placed[id] {
			placed[id], ordered = true, append(ordered, drivers[id])
		}
	}
	for _, d := range slices.SortedStableFunc(slices.Values(drivers), func(a, b *Driver) int { return len(b.links) - len(a.links) }) {
		place(d.id)
		for _, l := range d.links {
			place(l.ID)
		}
	}
	return ordered
}

func (v *Variant) newDriver(p Params, id NodeID, w Wiring, out *Output) *Driver {
	p.Own = cmp.Or(w.Own, p.Own)
	if err := v.Validate(p); err != nil {
		panic("batman: " + err.Error())
	}
	rules, l := v.definition.New(p), v.layout
	d := rules.begin(p)
	*d = Driver{rules: rules, out: out, id: id, variant: v, params: &p, links: make([]link, len(w.Neighbours)), interfaces: make([]Interface, 1)}
	d.memory = memory{routeSize: len(l.route), hopSize: len(l.hop), room: len(d.links), tables: 1, layout: l}
	d.linkRules, _ = rules.(LinkRules)
	d.postponer, _ = rules.(Postponer)
	d.constants = string(slices.Concat(l.constants(d)))
	if v.Traits().Interfaces {
		d.interfaces = make([]Interface, cmp.Or(len(w.Interfaces), 1))
		copy(d.interfaces, w.Interfaces)
		d.tables += len(d.interfaces)
	}
	d.own = aligned(len(d.interfaces) * len(l.own))
	farEnds := map[Neighbour]int{}
	for s, n := range w.Neighbours {
		farEnd := s
		if v.Traits().LinkRoutes {
			farEnds[n.farEnd()] = cmp.Or(farEnds[n.farEnd()], s+1)
			farEnd = farEnds[n.farEnd()] - 1
		}
		d.links[s] = link{Neighbour: n, used: true, farEnd: uint16(farEnd)}
	}
	return d
}

// allocate gives nodes zeroed memory for their links, routes and hops.
func allocate(drivers []*Driver, nodes int) {
	routeStride, hopStride := 0, 0
	for _, d := range drivers {
		d.nodes, d.linkStates = nodes, aligned(d.room*len(d.layout.link))
		d.tableStride = padded(d.routeSize) + padded(d.room*d.hopSize)
		routeSize, hopSize := d.shares()
		routeStride, hopStride = routeStride+routeSize, hopStride+hopSize
	}
	// The further byte gives an empty last row an address.
	routes, hops := aligned(nodes*routeStride+1), aligned(nodes*hopStride+1)
	cache.UseHugePages(routes)
	cache.UseHugePages(hops)
	for _, d := range drivers {
		d.routes, d.routeStride, d.hops, d.hopStride = routes, routeStride, hops, hopStride
		if d.tables > 1 {
			d.hops, d.hopStride = routes[min(padded(d.routeSize), len(routes)):], routeStride
		}
		if d.variant.definition.Traits.LinkRoutes {
			d.linkRoutes = aligned(d.room*d.tables*d.tableStride + 1)
		}
		routeSize, hopSize := d.shares()
		routes, hops = routes[min(routeSize, len(routes)):], hops[min(hopSize, len(hops)):]
	}
}

// shares returns the bytes that a node has for each originator in the two blocks.
func (d *Driver) shares() (routes, hops int) {
	if d.tables > 1 {
		return d.tables * d.tableStride, 0
	}
	return d.routeSize, d.room * d.hopSize
}

// padded rounds a size up, so that any plain value can follow.
func padded(size int) int { return (size + 7) &^ 7 }

// aligned returns bytes that can be read as any plain value.
func aligned(size int) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&make([]uint64, size/8+1)[0])), size)
}

// Grow makes room for ids below nodes. It copies all routes, so grow in large steps.
func (d *Driver) Grow(nodes int) {
	if nodes > d.nodes {
		d.moveOut(nodes, d.room)
	}
}

// moveOut gives the node larger memory of its own.
func (d *Driver) moveOut(nodes, room int) {
	old := *d
	d.room = room
	allocate([]*Driver{d}, nodes)
	copy(d.linkStates, old.linkStates)
	for o := range old.ids() {
		moved := o
		if int(o) >= old.nodes {
			moved += NodeID(nodes - old.nodes)
		}
		for iface := Local; iface < Local+d.tables; iface++ {
			oldRoute, oldHops := old.entryMemory(o, iface)
			route, hops := d.entryMemory(moved, iface)
			copy(route, oldRoute)
			copy(hops, oldHops)
		}
	}
}

func (d *Driver) linkMemory(s Slot) []byte {
	return d.linkStates[int(s)*len(d.layout.link):][:len(d.layout.link)]
}

// ids returns the number of routes in each table: to nodes, and then to links.
func (d *Driver) ids() NodeID {
	if len(d.linkRoutes) > 0 {
		return NodeID(d.nodes + len(d.links))
	}
	return NodeID(d.nodes)
}

// entry returns where a route begins.
func (d *Driver) entry(id NodeID, iface int) *byte {
	if link := int(id) - d.nodes; link >= 0 {
		return &d.linkRoutes[(link*d.tables+iface-Local)*d.tableStride]
	}
	return &d.routes[int(id)*d.routeStride+(iface-Local)*d.tableStride]
}

func (d *Driver) entryMemory(id NodeID, iface int) (route, hops []byte) {
	first := d.entry(id, iface)
	if route = unsafe.Slice(first, d.routeSize); d.tables == 1 {
		return route, d.hops[int(id)*d.hopStride:][:len(d.links)*d.hopSize]
	}
	return route, unsafe.Slice((*byte)(unsafe.Add(unsafe.Pointer(first), padded(d.routeSize))), len(d.links)*d.hopSize)
}

// anyRoute returns the fields that the routes of all protocols have.
func (d *Driver) anyRoute(id NodeID, iface int) *Route[uint8] {
	route, _ := d.entryMemory(id, iface)
	return view[Route[uint8]](route)
}

// route is anyRoute for a node, and is small enough to inline.
func (d *Driver) route(originator NodeID, iface int) *Route[uint8] {
	return view[Route[uint8]](d.routes[int(originator)*d.routeStride+(iface-Local)*d.tableStride:])
}

// Prefetch reads what is known of an originator into the processor's cache, and
// changes nothing. The first node of [Variant.NewDrivers] does so for all. The
// result has no meaning.
func (d *Driver) Prefetch(originator NodeID) (touched uint8) {
	const cacheLine = 64
	routes, hops := d.routes[int(originator)*d.routeStride:], d.hops[int(originator)*d.hopStride:]
	for _, row := range [][]byte{routes[:min(d.routeStride, len(routes))], hops[:min(d.hopStride, len(hops))]} {
		for i := 0; i < len(row); i += cacheLine {
			touched ^= row[i]
		}
	}
	return touched
}

// StateBytes returns the memory that all nodes of a network need together, with
// one interface each, given the sum of their slots.
func (v Variant) StateBytes(nodes, slots int) int64 {
	return int64(nodes) * v.RouteBytes(nodes, slots, 1)
}

// RouteBytes returns the memory that nodes need for each originator, given the
// sum of their slots, and the number of interfaces that each has.
func (v Variant) RouteBytes(nodes, slots, interfaces int) int64 {
	perTable := int64(nodes)*int64(len(v.layout.route)) + int64(slots)*int64(len(v.layout.hop))
	if v.Traits().Interfaces {
		return int64(1+interfaces) * perTable
	}
	return perTable
}
