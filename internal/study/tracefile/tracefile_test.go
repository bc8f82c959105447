package tracefile

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/verify"
)

func load(t *testing.T, path string) *report.Verification {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	saved, err := Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func TestEachKnownKindOfLoopReplays(t *testing.T) {
	paths, _ := filepath.Glob("../../../examples/loops/*.json")
	if len(paths) == 0 {
		t.Fatal("no saved loops")
	}
	for _, path := range paths {
		saved := load(t, path)
		replayed, err := Replay(t.Context(), saved)
		if err != nil {
			t.Errorf("%s: %v\nIf the variant has changed on purpose, save it again with: %s", path, err, saved.Command)
		} else if v := replayed.Results[0].Properties[0].Trace.Violation; v.Kind != verify.Loop {
			t.Errorf("%s ends in: %s", path, v.Text)
		}
	}
}

func TestTracesOfLoopfreeFromBeforeItHadBootsReplay(t *testing.T) {
	for _, path := range []string{"testdata/loopfree128-loop.json", "testdata/loopfree128-losses.json"} {
		if _, err := Replay(t.Context(), load(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestATraceOfEarlierRulesOpensWholeAndIsNotConfirmed(t *testing.T) {
	for path, want := range map[string][]verify.Verdict{
		"testdata/loopfree128-mended.json": {verify.Unknown, verify.Unknown},
		"testdata/loopfree129-mended.json": {verify.Unknown, verify.Violated},
	} {
		saved := load(t, path)
		replayed, err := Replay(t.Context(), saved)
		expect.NoError(t, err)
		r, findings := replayed.Results[0], replayed.Results[0].Properties
		expect.Equal(t, path, []verify.Verdict{findings[0].Verdict, findings[1].Verdict}, want)
		if findings[0].Trace != saved.Results[0].Properties[0].Trace {
			t.Errorf("%s: the trace is not the saved one", path)
		}
		expect.Contains(t, r.Notes[0], "is from earlier rules")
		today, err := batman.Lookup(r.Variant)
		expect.NoError(t, err)
		saved.Results[0].Revision = today.Definition().Revision
		_, err = Replay(t.Context(), saved)
		expect.Error(t, err, "does not replay")
	}
}

func TestVersion1ReplaysUnlessItIsChanged(t *testing.T) {
	type document = report.Verification
	for want, change := range map[string]func(*document, *verify.Trace){
		"":                          func(_ *document, tr *verify.Trace) { tr.Steps[0].Events[0].Reason = "other words" },
		"other fields of the OGM":   func(_ *document, tr *verify.Trace) { tr.Steps[0].OGM.TTL++ },
		"other events":              func(_ *document, tr *verify.Trace) { tr.Steps[0].Events[0].Rule = "5.3" },
		"other queues":              func(_ *document, tr *verify.Trace) { tr.Steps[0].Queues["0"] = []verify.OGM{{}} },
		"other next hops":           func(_ *document, tr *verify.Trace) { tr.Steps[0].NextHops["0"] = map[string][]string{"1": {"1"}} },
		"other bidirectional links": func(_ *document, tr *verify.Trace) { tr.Steps[0].Bidirectional["0"] = []string{"1"} },
		"other next hops of forwarded packets": func(_ *document, tr *verify.Trace) {
			tr.Steps[0].Forwards = map[string]map[string]string{"0": {"1": "1"}}
		},
		"has no node 2":           func(d *document, _ *verify.Trace) { d.Results[0].Properties[0].Name = "always: sent(len(nodes)) > 0" },
		"another violation":       func(_ *document, tr *verify.Trace) { tr.Violation.Kind = verify.Loop },
		"does not violate":        func(_ *document, tr *verify.Trace) { tr.Steps = tr.Steps[:1] },
		"no node":                 func(_ *document, tr *verify.Trace) { tr.Steps[0].Node = "7" },
		"unknown action":          func(_ *document, tr *verify.Trace) { tr.Steps[0].Action = "jump" },
		"more than the 0 allowed": func(d *document, _ *verify.Trace) { d.Settings.Losses = 0 },
		"not listed":              func(d *document, _ *verify.Trace) { d.Network.Nodes = d.Network.Nodes[:1] },
		"unknown variant":         func(d *document, _ *verify.Trace) { d.Results[0].Variant = "best" },
		"holds no trace":          func(d *document, _ *verify.Trace) { d.Results[0] = nil },
	} {
		saved := load(t, "testdata/version1.json")
		change(saved, saved.Results[0].Properties[0].Trace)
		_, err := Replay(t.Context(), saved)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

// beacon has a timer that sends a probe, whose metric is a setting. It sends no OGM.
type beacon struct {
	metric uint32
	batman.Table[struct{}, struct{}, struct{}, struct{}]
}

var heard = batman.Because("beacon", "heard")

func (n *beacon) Originate()                                              {}
func (n *beacon) Tick(int)                                                { n.Broadcast(batman.OGM{Originator: n.ID(), Kind: 1, Metric: n.metric}) }
func (n *beacon) Receive(batman.Slot, uint8, *batman.OGM) batman.Decision { return heard }
func (n *beacon) Reselect(batman.NodeID)                                  {}
func (n *beacon) Ranking(batman.NodeID, batman.Slot) batman.Ranking       { return batman.Ranking{} }

var registerBeacon = sync.OnceValues(func() (batman.Variant, error) {
	rate := batman.Setting{Name: "rate", Default: 1, Max: 100}
	v := batman.Definition{
		Name: "beacon", Traits: batman.Traits{Metric: "kbit/s"}, Kinds: []string{"probe"}, Settings: []batman.Setting{rate},
		Timers: []batman.Timer{{Name: "beacon", Period: func(batman.Params, float64) float64 { return 1 }}},
		New:    func(p batman.Params) batman.Protocol { return &beacon{metric: uint32(rate.In(p))} },
	}.Variant()
	return v, batman.Register(v)
})

func TestATraceKeepsTheTimersAndSettingsOfItsVariant(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	variant, err := registerBeacon()
	must(err)
	document := load(t, "testdata/version1.json")
	document.Settings.Own = document.Settings.Own.With("rate", 54)
	g, err := document.Network.Graph()
	must(err)
	document.Results[0], err = verify.Check(t.Context(), verify.Model{Topology: g, Variant: variant, Settings: document.Settings}, verify.Options{})
	must(err)
	data, err := json.Marshal(document)
	must(err)
	saved, err := Parse(data)
	must(err)
	replayed, err := Replay(t.Context(), saved)
	must(err)
	var text bytes.Buffer
	must(report.Write(&text, report.Text, replayed))
	for _, want := range []string{
		"The OGM timer of node 0 fires, and it sends nothing.",
		"The beacon timer of node 0 fires, and it sends probe 0#0 (TTL 0, metric 54).",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the text lacks %q:\n%s", want, &text)
		}
	}
	saved.Settings.Own = batman.Values{}
	if _, err := Replay(t.Context(), saved); err == nil {
		t.Error("the trace replays without its setting")
	}
}
