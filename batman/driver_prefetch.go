package batman

import (
	"unsafe"

	"github.com/batlab/batlab/batman/internal/store"
	"github.com/batlab/batlab/internal/base/cache"
)

// Cue is for engines. It holds the addresses that a node reads for a message from one
// slot. In a large network, a reception mostly waits for memory unless it is loaded ahead.
// A cue that is out of date only loads the wrong bytes.
type Cue struct {
	node, link, linkState, linkRoute, routes uintptr
	routeStride, tableStride, hop            uint32
	tables                                   uint16
	id                                       NodeID
	hasLinkRoute                             bool
}

func addressOf[T any](elements []T) uintptr {
	return uintptr(unsafe.Pointer(unsafe.SliceData(elements)))
}

// Cue returns the cue for the messages from a slot.
func (d *Driver) Cue(s Slot) Cue {
	m := &d.memory
	return Cue{
		node: uintptr(unsafe.Pointer(d)), link: addressOf(d.links[s:]), linkState: addressOf(m.Link(int(s))), routes: addressOf(m.Routes),
		linkRoute:   addressOf(m.LinkRoutes) + uintptr(int(d.links[s].farEnd)*m.Tables*m.TableStride),
		routeStride: uint32(m.RouteStride), tableStride: uint32(m.TableStride), hop: uint32(store.Padded(m.RouteSize) + int(s)*m.HopSize),
		tables: uint16(m.Tables), id: d.id, hasLinkRoute: m.LinkRoutes != nil,
	}
}

// Load starts to load what the node will need for some messages, and changes nothing.
func (c *Cue) Load(messages []OGM) {
	// The protocol's constants lie just before its driver.
	cache.Prefetch(c.node-3*cache.Line, cache.Line, 8)
	cache.Prefetch(c.link, c.linkState-c.link, 2)
	if c.hasLinkRoute {
		c.loadRoute(c.linkRoute)
	}
	for i := range messages {
		// A node drops a copy of its own rebroadcast without reading the route. Node 0
		// cannot tell, because variants that name no previous sender leave that field 0.
		if m := &messages[i]; m.Previous != c.id || c.id == 0 {
			c.loadRoute(c.routes + uintptr(m.Originator)*uintptr(c.routeStride))
		}
	}
}

// loadRoute loads a route in all tables. Of a long row of hops, it loads only the sender's.
func (c *Cue) loadRoute(first uintptr) {
	if c.tableStride <= 2*cache.Line {
		cache.Prefetch(first, cache.Line, int(first%cache.Line+uintptr(c.tables)*uintptr(c.tableStride)+cache.Line-1)/cache.Line)
		return
	}
	cache.Prefetch(first, uintptr(c.tableStride), int(c.tables))
	cache.Prefetch(first+uintptr(c.hop), uintptr(c.tableStride), int(c.tables))
}

// Prefetch reads what is known of an originator into the processor's cache, and
// changes nothing. The first node of [Variant.NewDrivers] does so for all. The
// result has no meaning, but keep it, or the compiler may drop the reads.
func (d *Driver) Prefetch(originator NodeID) (touched uint8) {
	m := &d.memory
	routes, hops := m.Routes[int(originator)*m.RouteStride:], m.Hops[int(originator)*m.HopStride:]
	for _, row := range [][]byte{routes[:min(m.RouteStride, len(routes))], hops[:min(m.HopStride, len(hops))]} {
		for i := 0; i < len(row); i += cache.Line {
			touched ^= row[i]
		}
	}
	return touched
}
