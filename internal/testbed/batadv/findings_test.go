package batadv

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/internal/study/assess"
	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// townTrial is the intact town, and the takes of each failure that an assessment of its map names.
type townTrial struct {
	FormatVersion int                  `json:"format_version"`
	Module        string               `json:"module"`
	Intact        TownRecording        `json:"intact"`
	Failures      map[string][]Failure `json:"failures"`
}

func assessTown(t *testing.T, intact TownRecording) *assess.Assessment {
	data, err := json.Marshal(intact.Map)
	expect.NoError(t, err)
	o := assess.Options{Variant: assess.Variants()[0], Qualities: realmap.TQ, Outages: 4, GatewayFailures: 8}
	if o.Map, _, err = topology.Read(bytes.NewReader(data), topology.ReadOptions{}); err != nil {
		t.Fatal(err)
	}
	a, err := assess.Run(t.Context(), o)
	expect.NoError(t, err)
	return a
}

// finding is what an assessment says of one failure.
type finding struct {
	event  sim.Event
	cutOff []string
	// downtime is nil for a weak point that is not timed.
	downtime *assess.Downtime
}

func findingsOf(a *assess.Assessment) (findings []finding) {
	of := func(e sim.Event) *finding {
		if !slices.ContainsFunc(findings, func(f finding) bool { return f.event == e }) {
			findings = append(findings, finding{event: e})
		}
		return &findings[slices.IndexFunc(findings, func(f finding) bool { return f.event == e })]
	}
	for _, g := range a.GatewayFailures {
		of(sim.Event{Kind: sim.NodeStop, Node: g.Gateway.Name}).downtime = &g.Downtime
	}
	for _, o := range a.Outages {
		of(o.Failure()).downtime = &o.Downtime
	}
	for _, p := range a.WeakPoints {
		for _, lost := range p.CutOff {
			of(p.Failure()).cutOff = append(of(p.Failure()).cutOff, lost.Name)
		}
	}
	return findings
}

func TestAssessAgreesWithTheRecordedTown(t *testing.T) {
	data, err := os.ReadFile("testdata/town/trial.json")
	expect.NoError(t, err)
	var trial townTrial
	if err := json.Unmarshal(data, &trial); err != nil || trial.FormatVersion != FormatVersion {
		t.Fatalf("version %d, %v", trial.FormatVersion, err)
	}
	expectFindingsHold(t, trial)
}

func expectFindingsHold(t *testing.T, trial townTrial) {
	a := assessTown(t, trial.Intact)
	table := []string{"| failure | cut off | mean outage, s | real runs, s |", "| --- | --- | --- | --- |"}
	for _, f := range findingsOf(a) {
		takes := trial.Failures[f.event.String()]
		if takes == nil {
			t.Errorf("%s is not recorded", f.event)
			continue
		}
		row := fmt.Sprintf("| %s | %d |", f.event, len(f.cutOff))
		if means := expectSameCutOff(t, f, takes); f.downtime != nil {
			row += expectSameOutage(t, f, means)
		}
		table = append(table, row)
	}
	t.Log("\n" + strings.Join(append(table, expectSameTraffic(t, a, trial.Intact)), "\n"))
	if trust := a.Trust.All; trust.Predicted != trust.Reported {
		t.Errorf("the next hops differ at %v", a.Trust.Differing)
	}
}

// expectSameCutOff returns the mean outage of each take in which a node came back.
func expectSameCutOff(t *testing.T, f finding, takes []Failure) (means []float64) {
	for _, take := range takes {
		var cutOff []string
		var back stats.Sample
		for _, r := range take.Routers {
			if r.Broken && r.Time == nil {
				cutOff = append(cutOff, r.Node)
			} else if r.Broken {
				back.Add(*r.Time)
			}
		}
		if slices.Sort(cutOff); !slices.Equal(cutOff, f.cutOff) {
			t.Errorf("%s cut off %v, and the assessment says %v", f.event, cutOff, f.cutOff)
		}
		if back.N() > 0 {
			means = append(means, back.Mean())
		}
	}
	return means
}

func expectSameOutage(t *testing.T, f finding, measured []float64) (cells string) {
	if measured == nil || f.downtime.Seconds == nil {
		t.Errorf("%s has the outages %v, and in the assessment %+v", f.event, measured, f.downtime)
		return ""
	}
	var mean stats.Sample
	for _, seconds := range measured {
		mean.Add(seconds)
	}
	predicted := f.downtime.Seconds.Mean
	cells = fmt.Sprintf(" %.0f / %.0f | %.0f to %.0f in %d |", predicted, mean.Mean(), slices.Min(measured), slices.Max(measured), len(measured))
	if math.Abs(predicted/mean.Mean()-1) > mostRecoveryError && (predicted < slices.Min(measured) || predicted > slices.Max(measured)) {
		t.Errorf("the outage of %s differs:%s", f.event, cells)
	}
	return cells
}

// expectSameTraffic compares every uplink, and what all interfaces send together.
func expectSameTraffic(t *testing.T, a *assess.Assessment, intact TownRecording) string {
	town, err := Town()
	expect.NoError(t, err)
	var text strings.Builder
	compare := func(what string, predicted, measured float64) {
		fmt.Fprintf(&text, "%s: %.3g / %.3g (%+.1f%%)\n", what, predicted, measured, 100*(predicted/measured-1))
		if !(math.Abs(predicted/measured-1) <= mostBytesError) {
			t.Errorf("%s is %v, and in the assessment %v", what, measured, predicted)
		}
	}
	var sent, predicted float64
	for _, on := range intact.Traffic {
		if sent += on.Sent.Bytes * stats.KbitPerByte; town.isTap(town.portOf(on.End)) {
			node := a.Nodes[slices.IndexFunc(a.Nodes, func(n assess.Node) bool { return n.Name == on.Node })]
			compare("GB a month on the uplink of "+on.Node, node.UplinkGB, (on.Sent.Bytes+on.Heard.Bytes)*stats.GBPerMonth)
		}
	}
	for _, part := range a.Traffic.ByType {
		predicted += part.TotalKbit
	}
	compare("kbit/s of all interfaces", predicted, sent)
	return text.String()
}
