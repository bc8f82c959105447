// Package store lays out the state of nodes in memory. It knows only the sizes
// of a protocol's types, so one layout serves every protocol.
//
// All that a network knows of one originator lies together, because an OGM
// visits those bytes one after the other. Nodes with one table share two blocks,
// one for routes and one for hops. Nodes with a table for each interface share
// one block, in which each route is followed by its hops.
package store

import (
	"unsafe"

	"github.com/batlab/batlab/internal/base/cache"
)

// Masks has a mask for each type of a protocol's state. A mask is as long as its
// type. It has 0xff for each byte that is state, and 0 for padding and ages.
type Masks struct{ Own, Link, Route, Hop []byte }

// Memory is the state of one node. Its routes have the ids of the nodes, and
// after those one id for each slot if the node has LinkRoutes.
type Memory struct {
	// Routes and Hops begin with the node's part of originator 0. The parts of
	// successive originators lie RouteStride and HopStride bytes apart.
	Routes, Hops           []byte
	RouteStride, HopStride int
	// TableStride is the distance between one originator's routes in successive tables.
	TableStride        int
	Tables, Nodes      int
	RouteSize, HopSize int
	// Room is the number of slots that fit in.
	Room int
	// LinkRoutes is nil unless the node keeps routes to its neighbours' interfaces.
	LinkRoutes []byte
	Own, Links []byte
	Masks      *Masks
}

// New returns the memory of a node, which has only its own state until [Allocate].
func New(masks *Masks, interfaces, tables, slots int) Memory {
	return Memory{
		Tables: tables, RouteSize: len(masks.Route), HopSize: len(masks.Hop), Room: slots,
		Own: aligned(interfaces * len(masks.Own)), Masks: masks,
	}
}

// Allocate gives nodes zeroed memory for their links, and for their routes to
// the ids below nodes. They lie in memory in the given order.
func Allocate(memories []*Memory, nodes int, linkRoutes bool) {
	routeStride, hopStride := 0, 0
	for _, m := range memories {
		m.Nodes, m.Links = nodes, aligned(m.Room*len(m.Masks.Link))
		m.TableStride = Padded(m.RouteSize) + Padded(m.Room*m.HopSize)
		routeBytes, hopBytes := m.perOriginator()
		routeStride, hopStride = routeStride+routeBytes, hopStride+hopBytes
	}
	// One byte more gives even an empty last row of hops an address.
	routes, hops := aligned(nodes*routeStride+1), aligned(nodes*hopStride+1)
	cache.UseHugePages(routes)
	cache.UseHugePages(hops)
	for _, m := range memories {
		m.Routes, m.RouteStride, m.Hops, m.HopStride = routes, routeStride, hops, hopStride
		if m.Tables > 1 {
			m.Hops, m.HopStride = routes[min(Padded(m.RouteSize), len(routes)):], routeStride
		}
		if linkRoutes {
			m.LinkRoutes = aligned(m.Room*m.Tables*m.TableStride + 1)
		}
		routeBytes, hopBytes := m.perOriginator()
		routes, hops = routes[min(routeBytes, len(routes)):], hops[min(hopBytes, len(hops)):]
	}
}

// perOriginator returns the bytes that the node takes in each of the two blocks.
func (m *Memory) perOriginator() (routes, hops int) {
	if m.Tables > 1 {
		return m.Tables * m.TableStride, 0
	}
	return m.RouteSize, m.Room * m.HopSize
}

// Grow copies the node's state to memory of its own, for more nodes or slots.
func (m *Memory) Grow(nodes, room int) {
	old := *m
	m.Room = room
	Allocate([]*Memory{m}, nodes, old.LinkRoutes != nil)
	copy(m.Links, old.Links)
	for id := range old.IDs(old.Room) {
		moved := id
		if id >= old.Nodes {
			moved += nodes - old.Nodes
		}
		for table := range m.Tables {
			oldRoute, oldHops := old.Entry(id, table, old.Room)
			route, hops := m.Entry(moved, table, old.Room)
			copy(route, oldRoute)
			copy(hops, oldHops)
		}
	}
}

// IDs returns the number of routes in each table, when the node has that many slots.
func (m *Memory) IDs(slots int) int {
	if m.LinkRoutes != nil {
		return m.Nodes + slots
	}
	return m.Nodes
}

// Link returns the state of the link in a slot.
func (m *Memory) Link(slot int) []byte { return m.Links[slot*len(m.Masks.Link):][:len(m.Masks.Link)] }

// Route returns where a route begins.
func (m *Memory) Route(id, table int) unsafe.Pointer {
	if link := id - m.Nodes; link >= 0 {
		return unsafe.Pointer(&m.LinkRoutes[(link*m.Tables+table)*m.TableStride])
	}
	return unsafe.Pointer(&m.Routes[id*m.RouteStride+table*m.TableStride])
}

// Entry returns a route, and its hops in the first few slots.
func (m *Memory) Entry(id, table, slots int) (route, hops []byte) {
	first := m.Route(id, table)
	route = unsafe.Slice((*byte)(first), m.RouteSize)
	if m.Tables == 1 {
		return route, m.Hops[id*m.HopStride:][:slots*m.HopSize]
	}
	return route, unsafe.Slice((*byte)(unsafe.Add(first, Padded(m.RouteSize))), slots*m.HopSize)
}

// Padded rounds a size up, so that any plain value can follow.
func Padded(size int) int { return (size + 7) &^ 7 }

// aligned returns bytes that can be read as any plain value.
func aligned(size int) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&make([]uint64, size/8+1)[0])), size)
}
