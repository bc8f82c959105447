package sim

import (
	"math"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestAnUnusableExperimentIsRefusedWithItsReason(t *testing.T) {
	for want, change := range map[string]func(*Experiment){
		"has no topology":                      func(e *Experiment) { e.Topology = nil },
		"has no variant":                       func(e *Experiment) { e.Variants = nil },
		"the zero value":                       func(e *Experiment) { e.Variants = []batman.Variant{{}} },
		"is named twice":                       func(e *Experiment) { e.Variants = append(e.Variants, e.Variants[0]) },
		"jobs -1":                              func(e *Experiment) { e.Jobs = -1 },
		"runs 0":                               func(e *Experiment) { e.Settings.Runs = 0 },
		"loss NaN":                             func(e *Experiment) { e.Settings.Loss = math.NaN() },
		"warmup 101":                           func(e *Experiment) { e.Settings.Warmup = 101 },
		"delay-min 0.2 is above delay-max 0.1": func(e *Experiment) { e.Settings.DelayMin = 0.2 },
		"forget 1 is below":                    func(e *Experiment) { e.Settings.Forget = 1 },
		"forget -1":                            func(e *Experiment) { e.Settings.Forget = -1 },
		"sample 0.001 is out of bounds: use 0.01": func(e *Experiment) { e.Settings.Sample = 0.001 },
		"spans more than":                         func(e *Experiment) { e.Settings = e.Settings.WithInterval(0.01); e.Settings.Until = 1e6 },
		"from one to all":                         func(e *Experiment) { e.Focus = &Focus{} },
		"a focus needs":                           func(e *Experiment) { e.Focus = &Focus{StandsFor: make([]float64, 4)} },
		"excludes a selection":                    func(e *Experiment) { e.Focus, e.Routes = &Focus{StandsFor: []float64{1}}, &RouteSelection{} },
		"the start of the floods 1":               func(e *Experiment) { e.Focus = &Focus{StandsFor: []float64{1}, From: 1} },
		"cannot leave floods out":                 func(e *Experiment) { e.Focus = &Focus{StandsFor: []float64{1}} },
		`no node "x"`:                             func(e *Experiment) { e.Routes = &RouteSelection{Destinations: []string{"x"}} },
		"needs a name":                            func(e *Experiment) { e.Interfaces = map[InterfaceName]batman.Interface{{"0", ""}: {}} },
		"a known medium":                          func(e *Experiment) { e.Interfaces = map[InterfaceName]batman.Interface{{"0", "a"}: {Medium: 4}} },
		"both ends are":                           func(e *Experiment) { e.Dynamics.Events = []Event{{Kind: LinkUp, Node: "0", Peer: "0"}} },
		"takes no quality": func(e *Experiment) {
			e.Dynamics.Events = []Event{{Kind: LinkDown, Node: "0", Peer: "1", Quality: &[2]float64{}}}
		},
		"event 2: quality 2": func(e *Experiment) {
			e.Dynamics.Events = []Event{{At: 9, Kind: NodeStop, Node: "0"}, {Kind: LinkUp, Node: "0", Peer: "1", Quality: &[2]float64{1, 2}}}
		},
		"mean-up 0.005 is out of bounds: use 0.01": func(e *Experiment) { e.Dynamics.Churn = &Churn{MeanUp: 0.005, MeanDown: 1} },
		"speed-max 301 is out of bounds: use 1e-06 to 300": func(e *Experiment) {
			e.Dynamics.Movement = &Movement{Width: 9, Height: 1, Range: 3, SpeedMin: 1, SpeedMax: 301}
		},
		"the hop penalties 1 and 2": func(e *Experiment) {
			e.Topology = readDOT(t, "edge [source_interface=x]; a -- b [source_hop_penalty=1]; a -- c [source_hop_penalty=2]")
		},
		"1002001 routes are too many": func(e *Experiment) {
			e.Topology, e.Routes = experiment(t, "line:1001", Mesh()).Topology, &RouteSelection{}
		},
	} {
		e := experiment(t, "line:3", Mesh(), "literal")
		change(&e)
		expect.Error(t, e.Validate(), want)
	}
}

func TestAnotherIntervalKeepsTheProportions(t *testing.T) {
	s := Mesh().WithInterval(4)
	expect.Equal(t, "times", []float64{s.Interval(), s.FirstMin, s.FirstMax, s.IntervalMin, s.IntervalMax, s.DelayMax}, []float64{4, 0, 4, 3.6, 4.4, 0.1})
}

func TestTheSampleStepSuitsTheRun(t *testing.T) {
	long := Mesh()
	long.Until = 30_000
	events, churn := Dynamics{Events: []Event{{}}}, Dynamics{Churn: &Churn{}}
	for name, c := range map[string]struct {
		settings Settings
		nodes    int
		dynamics Dynamics
		want     float64
	}{
		"a quarter of a round with queues":      {Paper(), 17, Dynamics{}, 5},
		"a second in a small network":           {Mesh(), 25, churn, 1},
		"two rounds if nothing changes":         {Mesh(), 26, Dynamics{}, 2},
		"a second with events":                  {Mesh(), 100, events, 1},
		"two rounds in a large network":         {Mesh(), 101, events, 2},
		"five rounds with churn":                {Mesh(), 26, churn, 5},
		"five rounds with movement":             {Mesh(), 26, Dynamics{Movement: &Movement{}}, 5},
		"about 200 samples, rounded to a round": {Gluon(), 3, Dynamics{}, 5},
		"at most 2000 samples":                  {long, 3, Dynamics{}, 20},
	} {
		expect.Equal(t, name, c.settings.suitableSample(c.nodes, c.dynamics), c.want)
	}
}

func TestAnEventDescribesItself(t *testing.T) {
	for want, e := range map[string]Event{
		"node-stop a":                    {Kind: NodeStop, Node: "a"},
		"link-up a b on eth (0.5)":       {Kind: LinkUp, Node: "a", Peer: "b", Interfaces: [2]string{"eth", "eth"}, Quality: &[2]float64{0.5, 0.5}},
		"link-quality a b (0.5, back 1)": {Kind: LinkQuality, Node: "a", Peer: "b", Quality: &[2]float64{0.5, 1}},
	} {
		expect.Equal(t, "text", e.String(), want)
	}
}

func TestNotesSayWhatIsAssumedOrUnused(t *testing.T) {
	for _, c := range []struct {
		variant, statements string
		settings            Settings
		want                string
	}{
		{"adv-v", "a -- b -- c [type=wifi]; c -- d [type=wired bandwidth_mbit=5]", Mesh(), "assumed one: 30 Mbit/s on 2 links of type wifi. "},
		{"iv", "a -- b [type=wired]; b -- c [bandwidth_mbit=5]", Mesh(), "1000 Mbit/s on 1 link of type wired"},
		{"iv", "a -- b [type=wired]", Paper(), ""},
		{"adv-iv", "a -- b", Paper(), "do not apply to adv-iv"},
		{"adv-iv", "a -- b", Mesh(), ""},
		{"adv-iv", "a -- b [quality=0.5]; a -- b [quality=0.9]", Mesh(), "Merged 1 parallel link"},
		{"iv", "a -- b [quality=0.5]; a -- b [quality=0.9]", Mesh(), ""},
	} {
		e := experiment(t, "line:2", c.settings, c.variant)
		e.Topology = readDOT(t, c.statements)
		expect.NoError(t, e.Validate())
		if notes := strings.Join(e.Notes(), "\n"); !strings.Contains(notes, c.want) || c.want == "" && notes != "" {
			t.Errorf("%s on %s: got %q, want %q", c.variant, c.statements, notes, c.want)
		}
	}
}

func TestOnlyUnnamedTunnelsOrCablesOfOneNodeShareAnInterface(t *testing.T) {
	for statements, want := range map[string]bool{
		"a -- b -- c [type=vpn]": true, "a -- b -- c [type=wired]": true, "a -- b -- c [type=wifi]": false,
		"a -- b [type=vpn]; b -- c [type=wired]": false, "a -- b -- c [type=vpn source_interface=x]": false,
	} {
		expect.Equal(t, statements, SharesUnnamedInterface(readDOT(t, statements)), want)
	}
}
