package verify

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

var never = Always("never", func(State) bool { return false })

func send(node string, lost ...string) Move { return Move{Action: Originate, Node: node, Lost: lost} }

func relay(node string) Move { return Move{Action: Relay, Node: node} }

func fail(a, b string) Move { return Move{Action: FailLink, Node: a, Peer: b} }

func replayed(t *testing.T, m Model, p Property, moves ...Move) *Trace {
	t.Helper()
	trace, err := Replay(t.Context(), m, p, moves)
	expect.NoError(t, err)
	return trace
}

func TestATraceShowsWhatEachStepDoes(t *testing.T) {
	moves := []Move{send("1"), relay("0"), send("0"), relay("1"), send("0", "1"), {Action: Restart, Node: "1"}, fail("0", "1")}
	trace := replayed(t, model(t, "line:2", "literal", withFaults(1, 1), func(s *Settings) { s.Restarts = 1 }), never, moves...)
	ofOne, toOne := OGM{Originator: "1", Sender: "1", Seq: 1, TTL: 10}, OGM{Originator: "1", Sender: "0", Seq: 1, TTL: 9, Direct: true, Unidirectional: true}
	ofZero, toZero := OGM{Originator: "0", Sender: "0", Seq: 1, TTL: 10}, OGM{Originator: "0", Sender: "1", Seq: 1, TTL: 9, Direct: true}
	second := OGM{Originator: "0", Sender: "0", Seq: 2, TTL: 10}
	one, both := map[string][]string{"1": {"0"}}, map[string][]string{"0": {"1"}, "1": {"0"}}
	routed, zero := map[string]map[string][]string{"1": {"0": {"0"}}}, map[string][]string{"0": {"1"}}
	want := []Step{
		{OGM: &ofOne, Events: []Event{{Node: "0", Kind: Queued, OGM: ofOne, Reason: "waits to be relayed"}}, Queues: map[string][]OGM{"0": {ofOne}}},
		{OGM: &toOne, Events: []Event{{Node: "0", Kind: Handled, OGM: ofOne}, {Node: "1", Kind: Handled, OGM: toOne}}, Bidirectional: one},
		{OGM: &ofZero, Events: []Event{{Node: "1", Kind: Queued, OGM: ofZero, Reason: "waits to be relayed"}}, Queues: map[string][]OGM{"1": {ofZero}}, Bidirectional: one},
		{OGM: &toZero, NextHops: routed, Bidirectional: both, Events: []Event{
			{Node: "1", Kind: Handled, OGM: ofZero, Change: &HopChange{After: []string{"0"}}}, {Node: "0", Kind: Handled, OGM: toZero},
		}},
		{OGM: &second, Events: []Event{{Node: "1", Kind: Lost, OGM: second, Reason: "the reception is lost"}}, NextHops: routed, Bidirectional: both},
		{Bidirectional: zero},
		{Bidirectional: zero},
	}
	for i, step := range trace.Steps {
		want[i].Move = moves[i]
		// The words for a decision are the variant's.
		for j, e := range step.Events {
			if e.Kind == Handled && e.Rule != "" && e.Reason != "" {
				want[i].Events[j].Rule, want[i].Events[j].Reason = e.Rule, e.Reason
			} else if e.Kind == Handled {
				t.Errorf("step %d does not say why: %+v", i+1, e)
			}
		}
	}
	expect.Equal(t, "the trace", *trace, Trace{Steps: want, Violation: Violation{Kind: Falsified, Text: "this is false: never"}})
	expect.Equal(t, "it overflows", trace.Overflows(), false)
}

func TestATraceShowsAnOGMWaitAndAQueueOverflow(t *testing.T) {
	trace := replayed(t, model(t, "star:4", "literal", func(s *Settings) { s.Buffer = 2 }), never, send("1"), send("2"), send("3"))
	var reasons []string
	for _, step := range trace.Steps {
		reasons = append(reasons, step.Events[0].Reason)
	}
	expect.Equal(t, "reasons", reasons, []string{"waits to be relayed", "waits in the queue, behind 1", "lost: the queue is full"})
	expect.Equal(t, "it overflows", trace.Overflows(), true)
}

func TestAMessageShowsItsQualityAndItsOriginatorsRestarts(t *testing.T) {
	m := model(t, "line:2", "loopfree", func(s *Settings) { s.Restarts = 1 })
	got := replayed(t, m, never, Move{Action: Restart, Node: "0"}, send("0")).Steps[1].OGM
	expect.Equal(t, "the OGM", *got, OGM{Originator: "0", Sender: "0", Seq: 1, TTL: 10, Quality: new(uint8(255)), Restarts: 1})
}

func TestAViolationIsToldInWords(t *testing.T) {
	const final = "all OGMs are sent and handled, and "
	island := model(t, "line:2", "literal")
	island.Topology = graphOf(t, "01 23")
	for _, c := range []struct {
		model    Model
		property Property
		want     Violation
	}{
		{
			model(t, "line:2", "literal", func(s *Settings) { s.OGMs = 0 }), LinksDiscovered(),
			Violation{UndetectedLink, "", []string{"1", "0"}, final + "node 1 does not count its link to 0 as bidirectional"},
		},
		{
			model(t, "line:2", "literal", func(s *Settings) { s.OGMs, s.Target = 0, "1" }), RoutesDiscovered(),
			Violation{MissingRoute, "1", []string{"0"}, final + "there is no next hop to 1 at 0"},
		},
		{
			island, RoutesDiscovered(),
			Violation{MissingRoute, "0", []string{"2", "3"}, final + "there is no next hop to 0 at 2 and 3, and the topology is not connected"},
		},
	} {
		expect.Equal(t, "the violation", check(t, c.model, Options{Properties: []Property{c.property}}).Properties[0].Trace.Violation, c.want)
	}
	m := floodingModel(t, "ring:3", trustsLinks, targetOGMs(1), withFaults(1, 0), func(s *Settings) { s.OGMs = 0 })
	got := replayed(t, m, OptimalRoutes(), send("0", "2"), relay("1"), relay("2")).Violation
	expect.Equal(t, "the violation", got, Violation{RouteError, "0", []string{"2", "1"}, final + "node 2 has 1 as a next hop to 0, which is on no shortest path"})
}

func TestAPredicateReadsTheState(t *testing.T) {
	read := Always("read", func(s State) bool {
		expect.Equal(t, "nodes and target", []int{s.Nodes(), s.Target()}, []int{4, 1})
		expect.Equal(t, "next hops", []int{s.NextHop(0, 1), s.NextHop(1, 0)}, []int{1, -1})
		expect.Equal(t, "best hops", s.BestHops(0, 1), []int{1})
		expect.Equal(t, "marks", []int{s.Ranking(0, 1, 1).Window.Count(), s.Ranking(0, 1, 2).Window.Count()}, []int{1, 0})
		expect.Equal(t, "qualities", []uint8{s.LinkQuality(0, 1), s.LinkQuality(1, 2), s.LinkQuality(0, 2)}, []uint8{255, 0, 0})
		expect.Equal(t, "links", []bool{s.LinkUp(0, 1), s.LinkUp(0, 2), s.LinkUp(3, 2)}, []bool{true, false, false})
		expect.Equal(t, "sent and queued", []int{s.Sent(1), s.Sent(2), s.Queued(1), s.Queued(2)}, []int{1, 0, 0, 1})
		return s.Stopped()
	})
	m := model(t, "line:4", "literal", withFaults(0, 1), func(s *Settings) { s.Target = "1" })
	replayed(t, m, read, send("0"), relay("1"), send("1"), relay("0"), fail("2", "3"))
}
