package assess

import (
	"cmp"
	"math"
	"slices"

	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/topology"
)

// newlyCutOff counts the nodes that a change cuts off, as a weak point does.
func (m *mesh) newlyCutOff() (count int) {
	for _, island := range m.present.islands {
		parts, largest, left := map[int]int{}, 0, 0
		for _, id := range island {
			if id != m.removed {
				parts[m.islandOf[id]]++
				largest, left = max(largest, parts[m.islandOf[id]]), left+1
			}
		}
		if m.allPairs {
			count += left - largest
		} else if slices.ContainsFunc(island, m.present.isGateway) {
			for part, size := range parts {
				if !slices.ContainsFunc(m.islands[part], m.isGateway) {
					count += size
				}
			}
		}
	}
	return count
}

// isAboutRates holds for a change to or from a variant that routes by rates, or of a rate.
func (m *mesh) isAboutRates() bool {
	return m.newRates || m.variant.Traits().Rates || m.present.variant.Traits().Rates
}

// otherGateways counts the nodes that have a gateway before and after a change, but not the same.
func (m *mesh) otherGateways(after []Node) (count int) {
	for _, n := range after {
		if id := n.Node.Index; !m.split && n.Working > 0 && m.present.details[id].Gateway != topology.NoNode && m.present.details[id].Gateway != n.Gateway.Index {
			count++
		}
	}
	return count
}

const throughputKey = "throughput_mbit"

// criteria are the figures by which a node gains or loses, the weightiest first.
// Scores are not among them, as a hop penalty changes those with no change of way.
var criteria = []struct {
	key    string
	figure func(Figures) float64
	// gain is 1 for the least change that matters.
	gain func(before, after float64) float64
}{
	{"working", func(f Figures) float64 { return f.Working }, func(before, after float64) float64 { return (after - before) / 0.5 }},
	{throughputKey, func(f Figures) float64 { return f.Throughput }, func(before, after float64) float64 {
		return (after - before) / (0.2 * max(before, after, 0.001))
	}},
	{"first_try", func(f Figures) float64 { return f.FirstTry }, func(before, after float64) float64 { return (after - before) / 0.1 }},
	{"hops", func(f Figures) float64 { return f.Hops }, func(before, after float64) float64 { return (before - after) / 0.9 }},
}

// beyondChance reports whether the 95% interval of a difference excludes 0. A
// single run has none, and is taken at its word.
func beyondChance(before, after []Figures, figure func(Figures) float64) bool {
	var differences stats.Sample
	for run := range min(len(before), len(after)) {
		differences.Add(figure(after[run]) - figure(before[run]))
	}
	if differences.N() < 2 {
		return true
	}
	interval := new(stats.Student).Interval(&differences)
	return interval[0] > 0 || interval[1] < 0
}

// shifts returns the nodes whose way clearly gets better, and worse.
func shifts(before, after []Node, byThroughput bool) (gains, losses []Shift) {
	// A node whose routes work this much less is not said to gain by those that are left.
	const lessWorking = 0.05
	was := map[Ref]Node{}
	for _, n := range before {
		was[n.Node] = n
	}
	gains, losses = []Shift{}, []Shift{}
	decided := map[Ref]bool{}
	for _, criterion := range criteria {
		if criterion.key == throughputKey && !byThroughput {
			continue
		}
		var found []Shift
		for _, n := range after {
			old := was[n.Node]
			shift := Shift{n.Node, criterion.key, criterion.figure(old.Figures), criterion.figure(n.Figures), n.NextHop}
			gain := criterion.gain(shift.Before, shift.After)
			matters := gain <= -1 || gain >= 1 && n.Working > old.Working-lessWorking
			if !decided[n.Node] && matters && beyondChance(old.ByRun, n.ByRun, criterion.figure) {
				decided[n.Node], found = true, append(found, shift)
			}
		}
		size := func(s Shift) float64 { return math.Abs(criterion.gain(s.Before, s.After)) }
		slices.SortStableFunc(found, func(a, b Shift) int { return cmp.Compare(size(b), size(a)) })
		for _, shift := range found {
			if criterion.gain(shift.Before, shift.After) > 0 {
				gains = append(gains, shift)
			} else {
				losses = append(losses, shift)
			}
		}
	}
	return gains, losses
}
