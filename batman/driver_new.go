package batman

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/batman/internal/store"
	"github.com/batlab/batlab/internal/base/lists"
)

// NewDriver returns one node of a network whose ids are below nodes. Each call
// of the driver reports in out what it has done. NewDriver panics if [Variant.Validate] fails.
func (v Variant) NewDriver(p Params, id NodeID, nodes int, w Wiring, out *Output) *Driver {
	d := v.newDriver(p, id, w, out)
	v.allocate([]*Driver{d}, nodes)
	return d
}

// NewDrivers is NewDriver for all nodes of a network. What they know of one
// originator lies together in memory, which makes following an OGM through a
// large network several times faster.
func (v Variant) NewDrivers(p Params, wirings []Wiring, out *Output) []*Driver {
	return v.NewDriversFor(len(wirings), p, wirings, out)
}

// NewDriversFor is NewDrivers with routes only to the ids below destinations: see
// [Definition.FloodsOptional].
func (v Variant) NewDriversFor(destinations int, p Params, wirings []Wiring, out *Output) []*Driver {
	drivers := make([]*Driver, len(wirings))
	for id, w := range wirings {
		drivers[id] = v.newDriver(p, NodeID(id), w, out)
	}
	if v.Traits().Interfaces {
		v.allocate(byNeighbourhood(drivers), destinations)
	} else {
		v.allocate(drivers, destinations)
	}
	return drivers
}

func (v *Variant) allocate(drivers []*Driver, destinations int) {
	memories := lists.Map(drivers, func(d *Driver) *store.Memory { return &d.memory })
	store.Allocate(memories, destinations, v.Traits().LinkRoutes)
}

// byNeighbourhood puts the neighbours of a node next to each other, since they
// handle its frames one after the other. It begins at the nodes with the most links.
func byNeighbourhood(drivers []*Driver) (ordered []*Driver) {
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
	rules := v.definition.New(p)
	d := rules.begin(p)
	*d = Driver{rules: rules, out: out, id: id, variant: v, params: &p, links: make([]link, len(w.Neighbours)), interfaces: make([]Interface, 1)}
	d.linkRules, _ = rules.(LinkRules)
	d.framer, _ = rules.(Framer)
	d.postponer, _ = rules.(Postponer)
	d.constants = string(slices.Concat(v.layout.constants(d)))
	tables := 1
	if v.Traits().Interfaces {
		d.interfaces = make([]Interface, cmp.Or(len(w.Interfaces), 1))
		copy(d.interfaces, w.Interfaces)
		tables += len(d.interfaces)
	}
	d.memory = store.New(&v.layout.masks, len(d.interfaces), tables, len(d.links))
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

// Grow makes room for ids below nodes. It copies all routes, so grow in large steps.
func (d *Driver) Grow(nodes int) {
	if nodes > d.memory.Nodes {
		d.memory.Grow(nodes, d.memory.Room)
	}
}

// StateBytes returns the memory that all nodes of a network need together, with
// one interface each, given the sum of their slots.
func (v Variant) StateBytes(nodes, slots int) int64 {
	return int64(nodes) * v.RouteBytes(nodes, slots, 1)
}

// RouteBytes returns the memory that nodes need for each originator, given the
// sum of their slots, and the number of interfaces that each has.
func (v Variant) RouteBytes(nodes, slots, interfaces int) int64 {
	perTable := int64(nodes)*int64(len(v.layout.masks.Route)) + int64(slots)*int64(len(v.layout.masks.Hop))
	if v.Traits().Interfaces {
		return int64(1+interfaces) * perTable
	}
	return perTable
}
