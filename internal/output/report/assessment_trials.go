package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/assess"
)

// sentKbit is what all interfaces of the mesh send together.
func sentKbit(t assess.Traffic) (sum float64) {
	for _, part := range t.ByType {
		sum += part.TotalKbit
	}
	return sum
}

// downtimes returns the downtime of each failure in a state, by a label that says what fails.
// The labels of gateways come last.
func downtimes(s assess.State) (labels []string, byLabel map[string]assess.Downtime) {
	byLabel = map[string]assess.Downtime{}
	for _, o := range s.Outages {
		labels, byLabel[o.String()] = append(labels, o.String()), o.Downtime
	}
	for _, f := range s.GatewayFailures {
		label := "the gateway " + f.Gateway.Name
		if byLabel[label] = f.Downtime; f.Nodes > 0 {
			labels = append(labels, label)
		}
	}
	return labels, byLabel
}

func (a *Assessment) trialFinding(t assess.Trial) string {
	text := fmt.Sprintf("With %s, the way gets better for %s and worse for %d.", t.Change, words.Count(len(t.Gains), "node"), len(t.Losses))
	if len(t.Gains)+len(t.Losses) == 0 {
		text = "With " + t.Change + ", no node's way clearly changes."
	}
	if t.CutOff > 0 {
		text += " " + words.Count(t.CutOff, "node") + isOrAre(t.CutOff) + " cut off."
	}
	if t.OtherGateway > 0 {
		text += " The gateway changes for " + words.Count(t.OtherGateway, "node") + "."
	}
	if len(t.Meshes) > len(a.Meshes) && t.CutOff == 0 {
		text += fmt.Sprintf(" The largest mesh goes from %d nodes to %d.", a.Meshes[0].Nodes, t.Meshes[0].Nodes)
	}
	labels, now := downtimes(a.State)
	_, then := downtimes(t.State)
	for i, label := range labels {
		// Only the busiest point and the busiest gateway are named.
		if d, timed := then[label]; timed && (i == 0 || i == len(a.Outages)) {
			text += fmt.Sprintf(" The outage without %s is now %s, and then %s%s.", label, downtimeText(now[label]), downtimeText(d),
				textIf(d.CutOff > now[label].CutOff, ", with "+words.Count(d.CutOff, "node")+" cut off"))
		}
	}
	return text + a.trafficChange(t.Traffic)
}

func (a *Assessment) trafficChange(then assess.Traffic) string {
	// Traffic is estimated from a sample of floods, so a smaller change may be chance.
	const noticeable = 0.03
	switch change := sentKbit(then)/sentKbit(a.Traffic) - 1; {
	case change > noticeable:
		return fmt.Sprintf(" Routing traffic rises by %.0f%%.", 100*change)
	case change < -noticeable:
		return fmt.Sprintf(" Routing traffic falls by %.0f%%.", -100*change)
	}
	return " Routing traffic stays about the same."
}

func (a *Assessment) trialTable(trial assess.Trial) *layout.Table {
	t := newTable("What if", "With "+trial.Change, "lrr", "", "now", "then")
	add := func(shown bool, label string, figure func(assess.State) string) {
		if shown {
			t.Add(label, figure(a.State), figure(trial.State))
		}
	}
	add(len(trial.Meshes) != len(a.Meshes), "separate meshes", func(s assess.State) string { return strconv.Itoa(len(s.Meshes)) })
	add(true, "nodes with no route", func(s assess.State) string { return strconv.Itoa(s.Summary.Unreachable) })
	// The means cover the nodes that have a route, so losing the far ones would look like a gain.
	sameNodes := trial.Summary.Unreachable == a.Summary.Unreachable
	add(sameNodes && (!a.Lossless || trial.Summary.Mean.FirstTry < 1), "packets on routes that need no retry",
		func(s assess.State) string { return fmt.Sprintf("%.1f%%", 100*s.Summary.Mean.FirstTry) })
	add(sameNodes, "hops", func(s assess.State) string { return fmt.Sprintf("%.2f", s.Summary.Mean.Hops) })
	add(sameNodes && trial.ByThroughput, "throughput, Mbit/s", func(s assess.State) string { return roughly(s.Summary.Mean.Throughput) })
	add(sameNodes, "changes of next hop, a node and hour", func(s assess.State) string { return roughly(s.Summary.Mean.ChangesPerHour) })
	add(true, "routing traffic of all nodes, kbit/s", func(s assess.State) string { return roughly(sentKbit(s.Traffic)) })
	add(a.Traffic.MedianUplinkGB > 0, "typical uplink, GB a month", func(s assess.State) string { return roughly(s.Traffic.MedianUplinkGB) })
	labels, now := downtimes(a.State)
	_, then := downtimes(trial.State)
	withRuns := func(d assess.Downtime) string { return downtimeText(d) + textIf(d.Runs > 0, " ("+runsOf(d)+")") }
	for _, label := range labels {
		if d, timed := then[label]; timed {
			t.Add("outage without "+label, withRuns(now[label]), withRuns(d))
		}
	}
	return t
}

var criterionWords = map[string]struct {
	label string
	show  func(float64) string
}{
	"working": {"has a route", percent}, "first_try": {"no retry", percent},
	"throughput_mbit": {"Mbit/s", words.Number}, "hops": {"hops", roughly},
}

func shiftTable(trial assess.Trial, verb string, shifts []assess.Shift) *layout.Table {
	t := newTable("What if", "Who "+verb+" with "+trial.Change, "llrrl", "node", "figure", "now", "then", "next hop then")
	for _, s := range shifts {
		criterion := criterionWords[s.In]
		t.Add(s.Node.Name, criterion.label, criterion.show(s.Before), criterion.show(s.After), cmp.Or(s.NextHop.Name, "-"))
	}
	if !slices.ContainsFunc(shifts, func(s assess.Shift) bool { return s.NextHop.Name != "" }) {
		t.DropColumns(4, 5)
	}
	return t
}
