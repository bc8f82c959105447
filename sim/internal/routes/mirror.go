// Package routes keeps a copy of every node's next hops, and measures them: whether
// they loop, where they lead, and how far they are from the best paths.
package routes

import (
	"cmp"
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/network"
)

// Mirror is a copy of the next hop in each routing table, by destination. It
// sees every change, so it knows of loops that come and go between samples.
type Mirror struct {
	nodes, tables int
	hops          []Hop
	// Revision counts each destination's changes, so that work can be skipped.
	Revision []uint32
	cycles   []int32
	Changes  int64

	// edges are the starts and ends of loops since LoopTime was last called.
	// They come in order of time for each destination, but not over all.
	edges     []loopEdge
	looping   int // destinations with a cycle
	loopSince clock.Tick
	loopTotal clock.Tick
}

type loopEdge struct {
	at     clock.Tick
	change int
}

// Hop leads through a slot to the table that the packet meets next.
type Hop struct {
	Table network.TableID
	Slot  uint16
}

// NoHop stands for a missing route.
var NoHop = Hop{Table: math.MaxUint16}

// NewMirror returns a mirror that is ready after Reset. The first tables are those of
// the nodes.
func NewMirror(destinations, nodes, tables int) *Mirror {
	return &Mirror{
		nodes: nodes, tables: tables, hops: make([]Hop, destinations*tables),
		Revision: make([]uint32, destinations), cycles: make([]int32, destinations),
	}
}

// Reset removes all routes, and sets the counts to 0.
func (r *Mirror) Reset() {
	for i := range r.hops {
		r.hops[i] = NoHop
	}
	clear(r.Revision)
	clear(r.cycles)
	r.Changes, r.edges, r.looping, r.loopTotal = 0, r.edges[:0], 0, 0
}

// Toward returns every table's next hop to a destination.
func (r *Mirror) Toward(destination batman.NodeID) []Hop {
	return r.hops[int(destination)*r.tables:][:r.tables]
}

// Prefetch reads the next hops to a destination into the cache.
func (r *Mirror) Prefetch(destination batman.NodeID) (touched uint8) {
	const hopsPerCacheLine = 16
	for i, hops := 0, r.Toward(destination); i < len(hops); i += hopsPerCacheLine {
		touched ^= uint8(hops[i].Slot)
	}
	return touched
}

// Set changes the next hop of a table, and notes whether that starts or ends a loop.
func (r *Mirror) Set(now clock.Tick, id network.TableID, destination batman.NodeID, next Hop) {
	hops := r.Toward(destination)
	if hops[id] == next {
		return
	}
	r.Revision[destination]++
	if hops[id] != NoHop && int(id) < r.nodes {
		r.Changes++
	}
	// With tables for interfaces, no hop leads to a node's own.
	if r.tables > r.nodes && int(id) < r.nodes {
		hops[id] = next
		return
	}
	before := r.cycles[destination]
	after := before
	if before > 0 && onCycle(hops, id) {
		after--
	}
	hops[id] = next
	if onCycle(hops, id) {
		after++
	}
	r.cycles[destination] = after
	if change := int(min(after, 1) - min(before, 1)); change != 0 {
		r.edges = append(r.edges, loopEdge{now, change})
	}
}

// onCycle reports whether the next hops from a table lead back to it. Brent's
// method ends a walk that has entered some other cycle.
func onCycle(hops []Hop, start network.TableID) bool {
	mark := start
	for at, steps := hops[start].Table, 1; at != NoHop.Table; at, steps = hops[at].Table, steps+1 {
		if at == start || at == mark {
			return at == start
		}
		if steps&(steps-1) == 0 {
			mark = at
		}
	}
	return false
}

// LoopTime returns for how long any destination has had a loop.
func (r *Mirror) LoopTime(now clock.Tick) clock.Tick {
	slices.SortStableFunc(r.edges, func(a, b loopEdge) int { return cmp.Compare(a.at, b.at) })
	r.edges = append(r.edges, loopEdge{at: now})
	for _, edge := range r.edges {
		if r.looping > 0 {
			r.loopTotal += edge.at - r.loopSince
		}
		r.looping, r.loopSince = r.looping+edge.change, edge.at
	}
	r.edges = r.edges[:0]
	return r.loopTotal
}

// Complete reports whether every node has a next hop to all of its island.
func (r *Mirror) Complete(islands [][]int) bool {
	for _, island := range islands {
		for _, destination := range r.DestinationsIn(island) {
			hops := r.Toward(batman.NodeID(destination))
			for _, id := range island {
				if id != destination && hops[id] == NoHop {
					return false
				}
			}
		}
	}
	return true
}

// DestinationsIn returns the nodes of an ascending list that are routed to.
func (r *Mirror) DestinationsIn(nodes []int) []int {
	end, _ := slices.BinarySearch(nodes, len(r.cycles))
	return nodes[:end]
}

// HopThrough returns the hop that a slot of a node stands for. A stopped node has none.
func HopThrough(n *network.Network, id batman.NodeID, s batman.Slot, destination batman.NodeID) Hop {
	if s == batman.NoSlot || !n.Running[id] {
		return NoHop
	}
	p := &n.Ports[id][s]
	if p.Peer == destination {
		return Hop{network.TableID(p.Peer), uint16(s)}
	}
	return Hop{p.Table, uint16(s)}
}

// BestSlots appends a node's best next hops to buf. A stopped node has none.
func (r *Mirror) BestSlots(n *network.Network, buf []batman.Slot, node int, destination batman.NodeID) []batman.Slot {
	if r.Toward(destination)[node] == NoHop {
		return buf
	}
	return n.Nodes[node].BestHops(buf, destination)
}

// Fork returns a mirror for another core. It shares the next hops, so the cores must
// keep to different destinations, and it counts for itself until Join.
func (r *Mirror) Fork() Mirror {
	fork := *r
	fork.Changes, fork.edges = 0, nil
	return fork
}

// Join adds what a fork has counted.
func (r *Mirror) Join(fork *Mirror) {
	r.Changes, r.edges = r.Changes+fork.Changes, append(r.edges, fork.edges...)
}
