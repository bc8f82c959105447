package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
)

// routes mirrors the next hop in each routing table, by destination. It
// sees every change, so it knows of loops that come and go between samples.
type routes struct {
	nodes, tables int
	hops          []hop
	// revision counts each destination's changes, so that work can be skipped.
	revision []uint32
	cycles   []int32
	changes  int64

	// edges are the starts and ends of loops since loopTime was last called.
	// They come in order of time for each destination, but not over all.
	edges     []loopEdge
	looping   int // destinations with a cycle
	loopSince tick
	loopTotal tick
}

type loopEdge struct {
	at     tick
	change int
}

// hop leads through a slot to the table that the packet meets next.
type hop struct {
	table tableID
	slot  uint16
}

var noHop = hop{table: math.MaxUint16}

func newRoutes(destinations, nodes, tables int) *routes {
	return &routes{
		nodes: nodes, tables: tables, hops: make([]hop, destinations*tables),
		revision: make([]uint32, destinations), cycles: make([]int32, destinations),
	}
}

func (r *routes) reset() {
	for i := range r.hops {
		r.hops[i] = noHop
	}
	clear(r.revision)
	clear(r.cycles)
	r.changes, r.edges, r.looping, r.loopTotal = 0, r.edges[:0], 0, 0
}

// toward returns every table's next hop to a destination.
func (r *routes) toward(destination batman.NodeID) []hop {
	return r.hops[int(destination)*r.tables:][:r.tables]
}

// prefetch reads the next hops to a destination into the cache.
func (r *routes) prefetch(destination batman.NodeID) (touched uint8) {
	const hopsPerCacheLine = 16
	for i, hops := 0, r.toward(destination); i < len(hops); i += hopsPerCacheLine {
		touched ^= uint8(hops[i].slot)
	}
	return touched
}

func (r *routes) set(now tick, id tableID, destination batman.NodeID, next hop) {
	hops := r.toward(destination)
	if hops[id] == next {
		return
	}
	r.revision[destination]++
	if hops[id] != noHop && int(id) < r.nodes {
		r.changes++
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
func onCycle(hops []hop, start tableID) bool {
	mark := start
	for at, steps := hops[start].table, 1; at != noHop.table; at, steps = hops[at].table, steps+1 {
		if at == start || at == mark {
			return at == start
		}
		if steps&(steps-1) == 0 {
			mark = at
		}
	}
	return false
}

// loopTime returns for how long any destination has had a loop.
func (r *routes) loopTime(now tick) tick {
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

// complete reports whether every node has a next hop to all of its island.
func (r *routes) complete(islands [][]int) bool {
	for _, island := range islands {
		for _, destination := range r.destinationsIn(island) {
			hops := r.toward(batman.NodeID(destination))
			for _, id := range island {
				if id != destination && hops[id] == noHop {
					return false
				}
			}
		}
	}
	return true
}

// destinationsIn returns the nodes of an ascending list that are routed to.
func (r *routes) destinationsIn(nodes []int) []int {
	end, _ := slices.BinarySearch(nodes, len(r.cycles))
	return nodes[:end]
}

// hopThrough returns the hop that a slot of a node stands for. A stopped node has none.
func hopThrough(n *network, id batman.NodeID, s batman.Slot, destination batman.NodeID) hop {
	if s == batman.NoSlot || !n.running[id] {
		return noHop
	}
	p := &n.ports[id][s]
	if p.peer == destination {
		return hop{tableID(p.peer), uint16(s)}
	}
	return hop{p.table, uint16(s)}
}

// bestSlots appends a node's best next hops to buf. A stopped node has none.
func (r *routes) bestSlots(n *network, buf []batman.Slot, node int, destination batman.NodeID) []batman.Slot {
	if r.toward(destination)[node] == noHop {
		return buf
	}
	return n.nodes[node].BestHops(buf, destination)
}

// fork returns a mirror for another core. It shares the next hops, so the cores must
// keep to different destinations, and it counts for itself until Join.
func (r *routes) fork() routes {
	fork := *r
	fork.changes, fork.edges = 0, nil
	return fork
}

// join adds what a fork has counted.
func (r *routes) join(fork *routes) {
	r.changes, r.edges = r.changes+fork.changes, append(r.edges, fork.edges...)
}
