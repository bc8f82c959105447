package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

// script says what a talker does.
type script struct {
	// own is how many messages it sends for each OGM timer. With alternates, every
	// second one is of another class of frame.
	own        int
	alternates bool
	// addressed makes a node with two neighbours or more send only to the second.
	addressed bool
	// relays makes it pass on what it hears from an originator, and multiplies whatever it hears.
	relays, multiplies bool
}

// talker follows a script, and puts the time by its clock into each message.
type talker struct {
	script
	batman.Table[struct{}, struct{}, struct{}, struct{}]
}

const talkerBytes, headerBytes = 10, 14

func (*talker) Reselect(batman.NodeID)                            {}
func (*talker) Ranking(batman.NodeID, batman.Slot) batman.Ranking { return batman.Ranking{} }

type framingTalker struct{ talker }

func (*framingTalker) Frame(m *batman.OGM) batman.Carriage {
	return batman.Carriage{Bytes: talkerBytes, Joins: 1 + m.Quality, Opens: 1 + m.Quality}
}

func (t *talker) Originate() {
	for i := range t.own {
		m := t.NextOGM()
		if m.Metric = t.Hundredths(); t.alternates {
			m.Quality = uint8(i % 2)
		}
		if t.addressed && t.Slots() > 1 {
			t.Send(1, m)
		} else {
			t.Broadcast(m)
		}
	}
}

func (t *talker) Receive(_ batman.Slot, _ uint8, m *batman.OGM) batman.Decision {
	if relayed := *m; t.multiplies || t.relays && m.Sender == m.Originator {
		relayed.Metric = t.Hundredths()
		t.Broadcast(relayed)
	}
	return batman.Decision{}
}

// The frames of held and periodic have room for three messages.
var (
	held     = &batman.Framing{HeaderBytes: headerBytes, MaxBytes: 3 * talkerBytes, Hold: 0.1}
	periodic = &batman.Framing{HeaderBytes: headerBytes, MaxBytes: 3 * talkerBytes, Hold: 0.1, Periodic: true}
)

// talking returns an experiment on a network of DOT statements. Each node sends
// exactly at the multiples of its ogm_interval, which is 100 unless stated.
func talking(t *testing.T, statements string, s script, framing *batman.Framing, until float64) Experiment {
	e := Experiment{Topology: readDOT(t, statements), Settings: Mesh()}
	e.Settings.FirstMin, e.Settings.FirstMax, e.Settings.IntervalMin, e.Settings.IntervalMax, e.Settings.Until = 100, 100, 100, 100, until
	e.Variants = []batman.Variant{batman.Definition{
		Name: "talker", Framing: framing, Traits: batman.Traits{WireBytes: talkerBytes, Metric: "hundredths"},
		New: func(batman.Params) batman.Protocol {
			if framing != nil {
				return &framingTalker{talker{script: s}}
			}
			return &talker{script: s}
		},
	}.Variant()}
	return e
}

// inEachMedium runs a test with queues, without, and with both kinds of frame.
func inEachMedium(t *testing.T, statements string, s script, until float64, test func(*testing.T, Experiment)) {
	for name, framing := range map[string]*batman.Framing{"queued": nil, "unqueued": nil, "held": held, "periodic": periodic} {
		t.Run(name, func(t *testing.T) {
			e := talking(t, statements, s, framing, until)
			if name == "queued" {
				e.Settings.Buffer = 8
			}
			test(t, e)
		})
	}
}

// stepsAt returns the steps of one kind at a node, in the first run.
func stepsAt(t *testing.T, e Experiment, node string, kind StepKind) (steps []Step) {
	expect.NoError(t, Observe(t.Context(), e, e.Variants[0], 0, Observer{Step: func(s Step) {
		if s.Kind == kind && e.Topology.Name(int(s.Node)) == node {
			steps = append(steps, s)
		}
	}}))
	return steps
}

// arrivals returns when a node heard which message, as in "a2 at 1.5" for the second of a.
func arrivals(t *testing.T, e Experiment, node string) (heard []string) {
	for _, s := range stepsAt(t, e, node, Handled) {
		heard = append(heard, fmt.Sprintf("%s%d at %v", e.Topology.Name(int(s.OGM.Originator)), s.OGM.Seq, s.Time))
	}
	return heard
}

func TestEachMediumLosesWhatTheLinkAndTheSettingsSay(t *testing.T) {
	inEachMedium(t, "a -- b [quality=0.8]; a -- c; a [ogm_interval=0.04]", script{own: 1}, 80.02, func(t *testing.T, e Experiment) {
		e.Settings.Loss = 0.25
		receptions := 0
		for node, chance := range map[string]float64{"b": 0.8 * 0.75, "c": 0.75} {
			heard, lost := len(stepsAt(t, e, node, Handled)), len(stepsAt(t, e, node, Lost))
			expect.Near(t, "messages that "+node+" heard or lost", float64(heard+lost), 2000, 3)
			expect.Near(t, "the share that "+node+" heard", float64(heard)/2000, chance, 0.05)
			receptions += heard
		}
		expect.Equal(t, "receptions", run(t, e).Results[0].Receptions, int64(receptions))
	})
}

func TestAMessageWithAnAddresseeReachesOnlyThatNode(t *testing.T) {
	inEachMedium(t, "a -- b; a -- c; a -- d; a [ogm_interval=1]", script{own: 2, addressed: true}, 5.5, func(t *testing.T, e Experiment) {
		for node, want := range map[string]int{"a": 0, "b": 0, "c": 10, "d": 0} {
			expect.Equal(t, "messages at "+node, len(stepsAt(t, e, node, Handled)), want)
		}
	})
}

func TestOnlyAMessageWithAnAddresseeIsSentAgainAndOnlyOverTheAir(t *testing.T) {
	for _, c := range []struct {
		linkType  string
		addressed bool
		want      float64
	}{{"wifi", true, 1 - 0.5*0.5*0.5}, {"wired", true, 0.5}, {"wifi", false, 0.5}} {
		statements := "edge [quality=0.5 type=" + c.linkType + "]; a -- b; a -- c; a [ogm_interval=0.1]"
		inEachMedium(t, statements, script{own: 1, addressed: c.addressed}, 99, func(t *testing.T, e Experiment) {
			e.Settings.Retries = 2
			expect.Near(t, fmt.Sprintf("the share heard with %+v", c), float64(len(stepsAt(t, e, "c", Handled)))/990, c.want, 0.05)
		})
	}
}

func TestTheMessagesOfOneTimerShareAFrame(t *testing.T) {
	for s, frames := range map[script]float64{
		{own: 3}: 1, {own: 4}: 2, {own: 7}: 3, {own: 3, alternates: true}: 2, {own: 6, alternates: true}: 2, {own: 3, addressed: true}: 3,
	} {
		for _, framing := range []*batman.Framing{held, periodic} {
			// One of three nodes sends, once in 1.5 s.
			r := run(t, talking(t, "a -- b; a -- c; a [ogm_interval=1]", s, framing, 1.5)).Results[0]
			expectMean(t, r, "frames_per_node_second", frames/4.5, 1e-9)
			expectMean(t, r, "wire_bytes_per_node_second", (frames*headerBytes+float64(s.own*talkerBytes))/4.5, 1e-9)
			expectMean(t, r, "bytes_per_node_second", float64(s.own*talkerBytes)/4.5, 1e-9)
			expectMean(t, r, "ogms_sent", float64(s.own), 0)
		}
	}
}

func TestAFrameArrivesWholeOrNotAtAll(t *testing.T) {
	byTime := map[float64]int{}
	for _, s := range stepsAt(t, talking(t, "a -- b [quality=0.5]; a [ogm_interval=1]", script{own: 3}, held, 99), "b", Handled) {
		byTime[s.Time]++
	}
	expectWithin(t, "the frames that arrived", float64(len(byTime)), 30, 70)
	expect.Equal(t, "the messages of each", slices.Compact(slices.Collect(maps.Values(byTime))), []int{3})
}

// The relay r passes on to z what it hears of a and b, and holds it for 0.1 s.
func TestWhenARelayedMessageLeaves(t *testing.T) {
	for name, c := range map[string]struct {
		intervals string
		own       int
		want      string
	}{
		"after the hold":                       {"", 1, "a1 at 1.1"},
		"with an earlier one that waits":       {"b [ogm_interval=1.06]", 1, "a1 at 1.1, b1 at 1.1"},
		"alone if that one has left":           {"b [ogm_interval=1.11]", 1, "a1 at 1.1, b1 at 1.21"},
		"later if that frame is full":          {"b [ogm_interval=1.06]", 2, "a1 at 1.1, a2 at 1.1, b1 at 1.1, b2 at 1.16"},
		"with the relay's own":                 {"r [ogm_interval=1.05]", 1, "r1 at 1.05, a1 at 1.05"},
		"as far as that frame has room":        {"r [ogm_interval=1.05]", 2, "r1 at 1.05, r2 at 1.05, a1 at 1.05, a2 at 1.1"},
		"not with an own one after the hold":   {"r [ogm_interval=1.2]", 1, "a1 at 1.1, r1 at 1.2"},
		"anew once its frame went with an own": {"r [ogm_interval=1.05]; b [ogm_interval=1.06]", 1, "r1 at 1.05, a1 at 1.05, b1 at 1.16"},
	} {
		e := talking(t, "a -- r; b -- r; r -- z; a [ogm_interval=1]; "+c.intervals, script{own: c.own, relays: true}, held, 1.5)
		expect.Equal(t, name, strings.Join(arrivals(t, e, "z"), ", "), c.want)
	}
}

func TestJitterPutsARelayedMessageOffBeyondTheHold(t *testing.T) {
	jittered := *held
	jittered.Jitter = 0.04
	var waits []float64
	for _, s := range stepsAt(t, talking(t, "a -- r -- z; a [ogm_interval=1]", script{own: 1, relays: true}, &jittered, 99), "z", Handled) {
		waits = append(waits, s.Time-float64(s.OGM.Seq))
	}
	expectWithin(t, "the shortest wait", slices.Min(waits), 0.1, 0.105)
	expectWithin(t, "the longest wait", slices.Max(waits), 0.135, 0.14)
}

func TestPeriodicFramesLeaveAtTheirTurnOrWhenTheyAreFull(t *testing.T) {
	steps := stepsAt(t, talking(t, "a -- b; a [ogm_interval=1]", script{own: 4}, periodic, 2.5), "b", Handled)
	var times []float64
	for _, s := range steps {
		times = append(times, s.Time)
	}
	turn := times[3] - 1
	expectWithin(t, "the wait for the turn", turn, 1e-6, 0.1)
	for i, want := range []float64{1, 1, 1, 1 + turn, 2, 2, 2, 2 + turn} {
		expect.Near(t, fmt.Sprint("the arrival of message ", i+1), times[i], want, 1e-9)
	}
}

func TestANodesClockShowsTheTimeAtATimerAndOnReception(t *testing.T) {
	e := talking(t, "a -- r -- z; a [ogm_interval=1.25]", script{own: 1, relays: true}, held, 3)
	for _, node := range []string{"r", "z"} {
		var clocks []uint32
		for _, s := range stepsAt(t, e, node, Handled) {
			clocks = append(clocks, s.OGM.Metric)
		}
		expect.Equal(t, "the clock of the node before "+node, clocks, []uint32{125, 250})
	}
}

func TestAStopDropsWhatARelayHolds(t *testing.T) {
	inEachMedium(t, "a -- r -- z; a [ogm_interval=1]", script{own: 1, relays: true}, 2.5, func(t *testing.T, e Experiment) {
		e.Settings.DelayMin = e.Settings.DelayMax
		heardAt := stepsAt(t, e, "r", Handled)[0].Time
		if e.Settings.Buffer > 0 {
			heardAt = 1 // a queue handles a message when it relays it
		}
		e.Dynamics.Events = []Event{{At: heardAt + 1e-6, Kind: NodeStop, Node: "r"}, {At: heardAt + 2e-6, Kind: NodeStart, Node: "r"}}
		if heard := arrivals(t, e, "z"); len(heard) != 1 || !strings.HasPrefix(heard[0], "a2") {
			t.Errorf("z heard %q, want only the second message", heard)
		}
	})
}

func TestWithoutAQueueRebroadcastsWaitSideBySideAndWithOneInLine(t *testing.T) {
	for buffer, want := range map[int]string{0: "a1 at 1.1, a2 at 1.1, a3 at 1.1", 8: "a1 at 1.1, a2 at 1.2, a3 at 1.3", 2: "a1 at 1.1, a2 at 1.2"} {
		e := talking(t, "a -- r -- z; a [ogm_interval=1]", script{own: 3, relays: true}, nil, 1.5)
		e.Settings.DelayMin, e.Settings.Buffer = 0.1, buffer
		expect.Equal(t, fmt.Sprint("with a buffer of ", buffer), strings.Join(arrivals(t, e, "z"), ", "), want)
		expect.Equal(t, "overflows", len(stepsAt(t, e, "r", Overflowed)), 3-strings.Count(want, "at"))
	}
}

// In a star, the hub hears all leaves at once, and relays them at its next turn.
func TestRebroadcastsOfOneTurnShareDatagramsAsInTheDaemon(t *testing.T) {
	e := experiment(t, "star:41", Mesh(), "loopfree")
	e.Settings.FirstMin, e.Settings.IntervalMin, e.Settings.IntervalMax, e.Settings.Until = 1, 1, 1, 1.5
	e.Settings.DelayMin, e.Settings.DelayMax = 0.3, 0.4
	// 512 bytes hold 36 OGMs of 14. Each node sends an own OGM, each leaf relays the
	// hub's, and the hub needs two datagrams for the 40 of the leaves.
	const datagrams, ogms = 41 + 40 + 2, 41 + 40 + 40
	r := run(t, e).Results[0]
	expectMean(t, r, "frames_per_node_second", datagrams/1.5/41, 1e-9)
	expectMean(t, r, "wire_bytes_per_node_second", (datagrams*42+ogms*14)/1.5/41, 1e-9)
}

func TestTheRebroadcastsOfOneTurnAreLostTogether(t *testing.T) {
	e := experiment(t, "star:12", Mesh(), "loopfree")
	e.Settings.Loss, e.Settings.Until = 0.3, 30
	heardAt, lost := map[float64]bool{}, stepsAt(t, e, "1", Lost)
	for _, s := range stepsAt(t, e, "1", Handled) {
		heardAt[s.Time] = true
	}
	lostAt := map[float64]bool{}
	for _, s := range lost {
		if lostAt[s.Time] = true; heardAt[s.Time] {
			t.Fatalf("at %v, a part of a datagram was lost", s.Time)
		}
	}
	expectWithin(t, "the OGMs in a lost datagram", float64(len(lost))/float64(len(lostAt)), 1.1, 3)
	expect.Near(t, "the share of datagrams lost", float64(len(lostAt))/float64(len(lostAt)+len(heardAt)), 0.3, 0.1)
}
