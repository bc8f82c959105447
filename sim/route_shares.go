package sim

import (
	"fmt"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/topology"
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
	// Links splits the share of each next hop that the node has several links to.
	Links []LinkShare `json:"links,omitempty"`
	// Selected is the share of samples in which the destination is the node's gateway.
	Selected float64 `json:"selected_as_gateway,omitempty"`
	// Score is the mean [batman.Ranking.Score] of the next hop.
	Score float64 `json:"score"`
}

// LinkShare is the share of one among parallel links to a next hop.
type LinkShare struct {
	Hop  string            `json:"hop"`
	Type topology.LinkType `json:"type,omitempty"`
	// Interfaces are those at the node and at the next hop.
	Interfaces [2]string `json:"interfaces"`
	Share      float64   `json:"share"`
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
	hop                       batman.NodeID
	connection                int
	samples, scores, selected int64
}

func (p *plan) newHopCounts() hopCounts {
	return make(hopCounts, len(p.selected.nodes)*len(p.selected.destinations))
}

func (c *hopCount) add(seen hopCount) {
	c.samples, c.scores, c.selected = c.samples+seen.samples, c.scores+seen.scores, c.selected+seen.selected
}

func (c hopCounts) add(route int, seen hopCount) {
	for i := range c[route] {
		if count := &c[route][i]; count.hop == seen.hop && count.connection == seen.connection {
			count.add(seen)
			return
		}
	}
	c[route] = append(c[route], seen)
}

// shares lists the routes that ever had a next hop, in order of node and destination.
func (p *plan) shares(v batman.Variant, counts hopCounts, runs int) (routes []RouteShares) {
	samples := runs * len(lists.Filter(p.samples, func(at clock.Tick) bool { return at >= p.warmup }))
	for j, id := range p.selected.nodes {
		for i, destination := range p.selected.destinations {
			var sum hopCount
			hops := counts[i*len(p.selected.nodes)+j]
			for _, count := range hops {
				sum.add(count)
			}
			if sum.samples == 0 {
				continue
			}
			route := RouteShares{
				Node: p.Topology.Name(int(id)), Destination: p.Topology.Name(int(destination)), Hops: map[string]float64{},
				Present: tidy(float64(sum.samples) / float64(samples)), Score: tidy(float64(sum.scores) / float64(sum.samples)),
				Selected: tidy(float64(sum.selected) / float64(sum.samples)),
			}
			for _, count := range hops {
				name, share := p.Topology.Name(int(count.hop)), float64(count.samples)/float64(sum.samples)
				if route.Hops[name] = tidy(route.Hops[name] + share); v.Traits().Interfaces && p.wiring.IsParallel(count.connection) {
					c := p.wiring.ConnectionFrom(id, count.connection)
					route.Links = append(route.Links, LinkShare{name, c.Type, [2]string{c.InterfaceA, c.InterfaceB}, tidy(share)})
				}
			}
			routes = append(routes, route)
		}
	}
	return routes
}
