package sim

import (
	"fmt"

	"github.com/batlab/batlab/batman"
)

// RouteSelection names the routes whose next hops are to be counted. An empty
// list stands for all nodes.
type RouteSelection struct{ Nodes, Destinations []string }

// RouteShares sums up one node's route to one destination, over all runs and
// the samples from the warm-up on.
type RouteShares struct {
	Node        string `json:"node"`
	Destination string `json:"destination"`
	// Present is the share of samples with a next hop. The rest covers only those.
	Present float64 `json:"present"`
	// Hops has the share of each next hop, by its name.
	Hops map[string]float64 `json:"hops"`
	// Score is the mean [batman.Ranking.Score] of the next hop.
	Score float64 `json:"score"`
}

const maxSelectedRoutes = 1_000_000

// selection is a RouteSelection as ids.
type selection struct{ nodes, destinations []batman.NodeID }

func (p *plan) planSelection() (err error) {
	if p.Routes == nil {
		return nil
	}
	if p.selected.nodes, err = p.nodeIDs(p.Routes.Nodes); err != nil {
		return err
	}
	if p.selected.destinations, err = p.nodeIDs(p.Routes.Destinations); err != nil {
		return err
	}
	if routes := len(p.selected.nodes) * len(p.selected.destinations); routes > maxSelectedRoutes {
		return fmt.Errorf("%d routes are too many to list: name some nodes or destinations, to stay within %d", routes, maxSelectedRoutes)
	}
	return nil
}

// nodeIDs returns the named nodes in ascending order, or all if none is named.
func (p *plan) nodeIDs(names []string) (ids []batman.NodeID, err error) {
	named := make([]bool, p.Topology.Len())
	for _, name := range names {
		id, err := p.Topology.ID(name)
		if err != nil {
			return nil, err
		}
		named[id] = true
	}
	for id := range named {
		if named[id] || len(names) == 0 {
			ids = append(ids, batman.NodeID(id))
		}
	}
	return ids, nil
}

// hopCounts has, by selected destination and then node, how often each next hop was seen.
type hopCounts [][]hopCount

type hopCount struct {
	hop             batman.NodeID
	samples, scores int64
}

func (p *plan) newHopCounts() hopCounts {
	return make(hopCounts, len(p.selected.nodes)*len(p.selected.destinations))
}

func (c hopCounts) add(route int, seen hopCount) {
	for i := range c[route] {
		if count := &c[route][i]; count.hop == seen.hop {
			count.samples, count.scores = count.samples+seen.samples, count.scores+seen.scores
			return
		}
	}
	c[route] = append(c[route], seen)
}

// countHops adds the present next hops to the run's record.
func (w *world) countHops() {
	selected := &w.plan.selected
	for i, destination := range selected.destinations {
		installed := w.routes.toward(destination)
		for j, id := range selected.nodes {
			if next := installed[id]; next != noHop {
				score := w.nodes[id].Ranking(destination, batman.Slot(next.slot)).Score
				w.record.hops.add(i*len(selected.nodes)+j, hopCount{w.owners[next.table], 1, int64(score)})
			}
		}
	}
}

// shares lists the routes that ever had a next hop, in order of node and destination.
func (p *plan) shares(counts hopCounts, runs int) (routes []RouteShares) {
	samples := 0
	for _, at := range p.samples {
		if at >= p.warmup {
			samples += runs
		}
	}
	for j, id := range p.selected.nodes {
		for i, destination := range p.selected.destinations {
			var sum hopCount
			hops := counts[i*len(p.selected.nodes)+j]
			for _, count := range hops {
				sum.samples, sum.scores = sum.samples+count.samples, sum.scores+count.scores
			}
			if sum.samples == 0 {
				continue
			}
			route := RouteShares{
				Node: p.Topology.Name(int(id)), Destination: p.Topology.Name(int(destination)), Hops: map[string]float64{},
				Present: tidy(float64(sum.samples) / float64(samples)), Score: tidy(float64(sum.scores) / float64(sum.samples)),
			}
			for _, count := range hops {
				route.Hops[p.Topology.Name(int(count.hop))] = tidy(float64(count.samples) / float64(sum.samples))
			}
			routes = append(routes, route)
		}
	}
	return routes
}
