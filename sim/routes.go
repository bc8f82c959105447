package sim

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/batman"
)

// routes mirrors the next hop that each node has installed, by destination. It
// sees every change, so it knows of loops that come and go between samples.
type routes struct {
	size int
	hops []hop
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

type hop struct {
	node batman.NodeID
	slot uint16
}

var noHop = hop{node: batman.MaxNodes}

func newRoutes(size int) *routes {
	return &routes{size: size, hops: make([]hop, size*size), revision: make([]uint32, size), cycles: make([]int32, size)}
}

func (r *routes) reset() {
	for i := range r.hops {
		r.hops[i] = noHop
	}
	clear(r.revision)
	clear(r.cycles)
	r.changes, r.edges, r.looping, r.loopTotal = 0, r.edges[:0], 0, 0
}

// toward returns every node's next hop to a destination.
func (r *routes) toward(destination batman.NodeID) []hop {
	return r.hops[int(destination)*r.size:][:r.size]
}

// prefetch reads the next hops to a destination into the cache.
func (r *routes) prefetch(destination batman.NodeID) (touched uint8) {
	const hopsPerCacheLine = 16
	for i, hops := 0, r.toward(destination); i < len(hops); i += hopsPerCacheLine {
		touched ^= uint8(hops[i].slot)
	}
	return touched
}

func (r *routes) set(now tick, id, destination batman.NodeID, next hop) {
	hops := r.toward(destination)
	if hops[id] == next {
		return
	}
	r.revision[destination]++
	if hops[id] != noHop {
		r.changes++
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

// onCycle reports whether the next hops from a node lead back to it. Brent's
// method ends a walk that has entered some other cycle.
func onCycle(hops []hop, start batman.NodeID) bool {
	mark := start
	for at, steps := hops[start].node, 1; at != noHop.node; at, steps = hops[at].node, steps+1 {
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
		for _, destination := range island {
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
