package batman

import (
	"unsafe"

	"github.com/batlab/batlab/internal/base/cache"
)

// Cue says where a node keeps what it needs for the messages from one slot. In a large
// network, a reception mostly waits for memory, unless an engine has it loaded ahead.
// A cue that is out of date only loads the wrong bytes.
type Cue struct {
	node, link, linkState, linkRoute, routes uintptr
	routeStride, tableStride, hop            uint32
	tables                                   uint16
	id                                       NodeID
}

func addressOf[T any](elements []T) uintptr {
	return uintptr(unsafe.Pointer(unsafe.SliceData(elements)))
}

// Cue returns that of a slot.
func (d *Driver) Cue(s Slot) Cue {
	return Cue{
		node: uintptr(unsafe.Pointer(d)), link: addressOf(d.links[s:]), linkState: addressOf(d.linkMemory(s)), routes: addressOf(d.routes),
		linkRoute:   addressOf(d.linkRoutes) + uintptr(int(d.links[s].farEnd)*d.tables*d.tableStride),
		routeStride: uint32(d.routeStride), tableStride: uint32(d.tableStride), hop: uint32(padded(d.routeSize) + int(s)*d.hopSize),
		tables: uint16(d.tables), id: d.id,
	}
}

// Load starts to load what the node will need for some messages, and changes nothing.
func (c *Cue) Load(messages []OGM) {
	// The protocol's constants lie just before its driver.
	cache.Prefetch(c.node-3*cache.Line, cache.Line, 8)
	cache.Prefetch(c.link, c.linkState-c.link, 2)
	c.loadRoute(c.linkRoute)
	for i := range messages {
		// A node has no use for what it has sent itself. Not every variant says so.
		if m := &messages[i]; m.Previous != c.id || c.id == 0 {
			c.loadRoute(c.routes + uintptr(m.Originator)*uintptr(c.routeStride))
		}
	}
}

func (c *Cue) loadRoute(first uintptr) {
	if c.tableStride <= 2*cache.Line {
		cache.Prefetch(first, cache.Line, int(first%cache.Line+uintptr(c.tables)*uintptr(c.tableStride)+cache.Line-1)/cache.Line)
		return
	}
	cache.Prefetch(first, uintptr(c.tableStride), int(c.tables))
	cache.Prefetch(first+uintptr(c.hop), uintptr(c.tableStride), int(c.tables))
}
