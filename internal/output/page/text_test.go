package page

import (
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/assess"
	"github.com/batlab/batlab/internal/study/capture"
	"github.com/batlab/batlab/internal/study/capture/capturetest"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify"
)

// These tests read what a page is given to show, and need no browser.

func line(t *testing.T, nodes string) *topology.Graph {
	t.Helper()
	g, err := topology.Generate("line:"+nodes, 0)
	must(t, err)
	return g
}

func TestACaptureOfOneFrameHasNoRatesAndNoPlot(t *testing.T) {
	frame := capturetest.Record{Data: capturetest.Ethernet(1, capturetest.OGM{Originator: 1}.Bytes())}
	c, err := capture.Read(t.Context(), capturetest.File{}.Of(frame), nil)
	must(t, err)
	p := Capture(report.NewCapture(report.Header{}, "-", c))
	expect(t, "title", p.Title, "A capture")
	expect(t, "about", p.About, []string{"The capture has 1 frame of batman-adv in 0 s."})
	expect(t, "conclusions", p.Conclusions, []string{"The capture has too few OGMs to tell any node's interval."})
	expect(t, "series", p.Sections[0], section{ID: "series", Title: "Over time", Notes: []string{"The capture is too short for a plot."}})
}

func TestTheMapMarksAReportedNextHopOnlyWhereItDiffers(t *testing.T) {
	ref := func(id int) assess.Ref { return assess.Ref{Index: id} }
	view := newMeshView(&report.Assessment{Topology: report.NewTopology("", line(t, "3"), nil), Assessment: &assess.Assessment{
		State: assess.State{Nodes: []assess.Node{{Node: ref(1), ReportedNextHop: ref(2)}, {Node: ref(2), ReportedNextHop: ref(1)}, {Node: ref(0)}}},
		Trust: &assess.Trust{Differing: []assess.Ref{ref(1)}},
	}})
	expect(t, "marks", lists.Map(view.Nodes, func(n meshNode) int { return n.Reported }), []int{-1, 2, -1})
}

func TestThePlayerDrawsALoopOnTheHopsOfForwardedPackets(t *testing.T) {
	step := verify.Step{
		NextHops: map[string]map[string][]string{"1": {"0": {"0"}}, "2": {"0": {"1"}}},
		Forwards: map[string]map[string]string{"1": {"0": "2"}, "2": {"0": "1"}},
	}
	for kind, hopOf1 := range map[verify.ViolationKind]int{verify.Loop: 2, verify.MissingRoute: 0} {
		p := newPlayer(line(t, "3"), verify.Paper(), &verify.Trace{Steps: []verify.Step{step}, Violation: verify.Violation{Kind: kind}})
		expect(t, string(kind), p.Steps[0].Hops, map[int]map[int][]int{0: {1: {hopOf1}, 2: {1}}})
	}
}

func TestAPageOfVerdictsHasTheNotesOfTheSearchAndBlamesASmallBudget(t *testing.T) {
	missing := &verify.Trace{Violation: verify.Violation{Kind: verify.MissingRoute}}
	p := Verification(&report.Verification{Topology: report.NewTopology("", line(t, "3"), nil), Settings: verify.Paper(), Results: []*verify.Result{{
		Variant: "iv", Notes: []string{"The reduction is off."},
		Properties: []verify.Finding{{Name: "routes-discovered", Verdict: verify.Violated, Trace: missing}},
		Coverage:   &verify.Coverage{Routed: 1, Of: 2, Unrouted: []string{"2"}, Needed: &verify.Budgets{TargetOGMs: 3, OGMs: 1}},
	}}})
	expect(t, "notes", p.Sections[0].Notes[1:], []string{"iv: The reduction is off."})
	expect(t, "conclusions", p.Conclusions, []string{
		"iv: routes-discovered is violated.",
		"iv violates routes-discovered because the budget of OGMs is too small: no run was seen to bring a route to 2. " +
			"With --target-ogms 3, routes can reach every node that is connected to the target.",
	})
}

func TestEventsAtOneTimeShareAMark(t *testing.T) {
	marks := eventMarks([]sim.Event{{At: 5, Kind: sim.NodeStop, Node: "a"}, {At: 9, Kind: sim.NodeStart, Node: "a"}, {At: 5, Kind: sim.NodeStop, Node: "b"}})
	expect(t, "marks", marks, []eventMark{{5, "node-stop a, node-stop b"}, {9, "node-start a"}})
}

func TestAPlotSaysThatItLeavesOutTimes(t *testing.T) {
	s := simulate(t, scenario.Default().WithTopology("line:2"), "literal", settings.Values{"runs": "1", "until": "1200", "sample": "1"})
	expect(t, "note", seriesSection(s.result).Notes[1], "The plots and their CSV keep 1000 of the 1201 sampled times. --series --format csv gives all.")
}

func TestThePropertiesOfASingleVariantAreComparedWithNothing(t *testing.T) {
	described := scenario.Default().WithTopology("line:2")
	described.Questions.Always = []string{"time < 7"}
	table := propertySections(simulate(t, described, "literal", settings.Values{"runs": "1"}).result)[0].Tables[0]
	expect(t, "columns of the heads and of the row", []int{len(table.Rows[0]), len(table.Rows[1])}, []int{7, 7})
	expect(t, "share, and time of the first violation", []string{table.Rows[1][2].Text, table.Rows[1][4].Text}, []string{"1", "7"})
	expect(t, "a difference", strings.Contains(table.String(), "minus"), false)
}

func TestASweepJudgesAndPlotsPropertiesFirst(t *testing.T) {
	s, err := scenario.Parse([]byte("{topology: 'line:2', properties: loop-free, settings: {runs: 2}, sweep: {until: [30, 40, 50]}}"), "s.yaml")
	must(t, err)
	result := runSweep(t, s)
	// Two nodes leave the variants nothing to differ on.
	expect(t, "conclusions", sweepConclusions(result), []string{
		"alternative against literal, over 3 points: the runs show no clear difference in route errors, time in loops, mean delivery or bytes sent.",
	})
	labels := lists.Map(sweepTitles(result), func(title plotTitle) string { return title.Label })
	expect(t, "the first plot", labels[0], "violates loop-free")
	expect(t, "a plot of the time", slices.Contains(labels, "first violation of loop-free"), true)

	for i, verdict := range []sim.Verdict{sim.Worse, sim.Better, sim.Worse} {
		result.Points[i].Results[1].Comparison.Properties["loop-free"] = sim.Difference{Verdict: verdict}
	}
	expect(t, "with differences", sweepConclusions(result), []string{"alternative against literal, over 3 points: on loop-free, better at 1 and worse at 2."})
}

func TestOfNextHopsThatTieThePageGetsFirstTheOneThatPacketsTake(t *testing.T) {
	ring, err := topology.Generate("ring:4", 0)
	must(t, err)
	alternative, err := batman.Lookup("alternative")
	must(t, err)
	var end frame
	watch := sim.Observer{Sample: func(s sim.Snapshot) { end = newFrame(s, []int{2}) }}
	must(t, sim.Observe(t.Context(), sim.Experiment{Topology: ring, Settings: sim.Paper()}, alternative, 0, watch))
	expect(t, "the neighbours of node 0", end.Neighbours[0], []int{1, 3})
	expect(t, "its hops to the node across, the lowest id first", end.Routes[0][0].Hops, []batman.NodeID{1, 3})
}

func TestASmallNetworkKeepsAllDestinationsAtNoMoreThan250Times(t *testing.T) {
	destinations, times := sampleSize(sim.Experiment{Topology: line(t, "3"), Variants: batman.Variants()[:1]})
	expect(t, "destinations and times", []int{destinations, times}, []int{3, 250})
}
