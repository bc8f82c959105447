//go:build linux

package daemon_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed"
)

// tally sums up readings of a network's routes, by node and destination.
type tally struct{ routes [][]routeTally }

type routeTally struct {
	readings, found, qualities float64
	hops                       map[string]float64
}

func newTally(nodes int) *tally {
	t := &tally{make([][]routeTally, nodes)}
	for id := range t.routes {
		for range nodes {
			t.routes[id] = append(t.routes[id], routeTally{hops: map[string]float64{}})
		}
	}
	return t
}

// add takes one reading of a node. Different nodes may be added at once.
func (t *tally) add(id int, routes map[string]testbed.Route) {
	for destination := range t.routes[id] {
		sum := &t.routes[id][destination]
		sum.readings++
		if route, found := routes[testbed.Address(destination)]; found {
			sum.found++
			sum.qualities += float64(route.Quality)
			sum.hops[route.Via]++
		}
	}
}

func (r routeTally) quality() float64 { return r.qualities / r.found }

func (r routeTally) likeliest() (hop string) {
	for _, candidate := range slices.Sorted(maps.Keys(r.hops)) {
		if r.hops[candidate] > r.hops[hop] {
			hop = candidate
		}
	}
	return hop
}

// agreement is how near a measurement comes to a prediction. docs/findings/batmand.md
// defines the figures.
type agreement struct {
	routesDiffer, likeliestHop, likelyHop, qualityError, qualityBias float64
}

// likely is the least share of the time in which the simulator takes a likely hop.
const likely = 0.05

func (t *tally) compare(measured *tally) (a agreement) {
	var pairs, shared, readings float64
	for id, row := range t.routes {
		pairs += float64(len(row) - 1)
		for destination, want := range row {
			got := measured.routes[id][destination]
			a.routesDiffer += math.Abs(got.found/got.readings - want.found/want.readings)
			if got.found == 0 || want.found == 0 {
				continue
			}
			shared, readings = shared+1, readings+got.found
			a.qualityError += math.Abs(got.quality() - want.quality())
			a.qualityBias += got.quality() - want.quality()
			a.likeliestHop += got.hops[want.likeliest()]
			for hop, count := range got.hops {
				if want.hops[hop] >= likely*want.found {
					a.likelyHop += count
				}
			}
		}
	}
	if shared == 0 {
		return agreement{routesDiffer: a.routesDiffer / pairs}
	}
	return agreement{a.routesDiffer / pairs, a.likeliestHop / readings, a.likelyHop / readings, a.qualityError / shared, a.qualityBias / shared}
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

func (a agreement) row(name string) []string {
	return []string{
		name, percent(a.routesDiffer), percent(a.likeliestHop), percent(a.likelyHop),
		fmt.Sprintf("%.1f", a.qualityError), fmt.Sprintf("%+.1f", a.qualityBias),
	}
}

// expectWithin bounds the hops and the qualities, and leaves no room for a missing route.
func (a agreement) expectWithin(t *testing.T, program string, leastLikelyHop, mostQualityError float64) {
	t.Helper()
	if a.routesDiffer > 0.015 || a.likelyHop < leastLikelyHop || a.qualityError > mostQualityError {
		t.Errorf("the simulator is far from %s: %+v", program, a)
	}
}
