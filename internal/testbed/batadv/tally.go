package batadv

import (
	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/sim"
)

// tally sums up the readings of a watch.
type tally struct {
	readings, loops int
	routes          map[pair]*routeTally
}

type routeTally struct {
	scores stats.Sample
	hops   map[int]int
}

// listedRoute is a row of a default table.
type listedRoute struct {
	next  int
	score float64
}

func (s *tally) add(n *network, listed map[pair]listedRoute, t tables) {
	s.readings++
	for p, route := range listed {
		r := s.routes[p]
		if r == nil {
			r = &routeTally{hops: map[int]int{}}
			s.routes[p] = r
		}
		r.scores.Add(route.score)
		r.hops[route.next]++
	}
	for destination := range n.Nodes {
		if len(t.cycles(n, destination)) > 0 {
			s.loops++
		}
	}
}

func (s *tally) write(to *Recording) {
	share := func(part, whole int) float64 { return stats.Round(float64(part) / float64(whole)) }
	to.Readings, to.Loops = s.readings, share(s.loops, s.readings)
	nodes := to.Case.Nodes
	for source := range nodes {
		for destination := range nodes {
			r := s.routes[pair{source, destination}]
			if r == nil {
				continue
			}
			hops := map[string]float64{}
			for next, readings := range r.hops {
				hops[nodes[next].Name] = share(readings, r.scores.N())
			}
			to.Routes = append(to.Routes, sim.RouteShares{
				Node: nodes[source].Name, Destination: nodes[destination].Name,
				Present: share(r.scores.N(), s.readings), Hops: hops, Score: stats.Round(r.scores.Mean()),
			})
		}
	}
}
