package batmantest_test

import (
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/batman/batmantest"
)

func TestTheBuiltInVariantsKeepTheContract(t *testing.T) {
	for _, v := range batman.Variants() {
		if testing.Short() && (v.Definition().Reading != nil || v.Traits().Interfaces) {
			continue // Those take seconds, and batman's ExampleReading checks a reading.
		}
		if err := batmantest.Check(v); err != nil {
			t.Errorf("%s: %v", v.Name(), err)
		}
	}
}

// oneHop routes to its neighbours only. Its flaw is one way to break the contract.
type oneHop struct {
	flaw   string
	hidden int
	batman.Table[int, int, int, struct{}]
}

var (
	handled = batman.Because("any", "handled")
	calls   int
)

func (n *oneHop) Originate()                                        { n.Broadcast(n.NextOGM()) }
func (n *oneHop) Sent(batman.Slot)                                  {}
func (n *oneHop) Heard(batman.Slot, *batman.OGM)                    {}
func (n *oneHop) Ranking(batman.NodeID, batman.Slot) batman.Ranking { return batman.Ranking{} }
func (n *oneHop) Reselect(d batman.NodeID)                          { n.SetNextHop(d, n.Route(d), batman.NoSlot) }

func (n *oneHop) Echoed(from batman.Slot, _ batman.Seq) batman.Decision {
	switch n.flaw {
	case "an echo reads a route":
		*n.Link(from) = n.Route(0).State
	case "an echo reads another link":
		*n.Link(from) = *n.Link(0)
	}
	return handled
}

func (n *oneHop) Receive(from batman.Slot, _ uint8, m *batman.OGM) batman.Decision {
	r := n.Route(m.Originator)
	switch n.flaw {
	case "another route":
		r.State = n.Route(m.Sender).State
	case "a link":
		r.State = int(n.LinkQuality(from))
	case "the own number":
		r.State = int(n.Seq())
	case "the own state":
		*n.Own()++
	case "another originator":
		n.Broadcast(batman.OGM{Originator: n.ID(), Flags: batman.Direct})
		return handled
	case "a field":
		n.hidden++
	case "a global":
		calls++
		r.State = calls
	case "no reason":
		return batman.Decision{}
	case "no echo":
		return handled
	case "a changed message":
		m.Metric++
	case "a false effect":
		return handled.With(batman.Relays, 0)
	case "an unknown kind", "an unknown interface", "an unknown node", "a number out of range":
		n.Broadcast(batman.OGM{
			Originator: m.Originator, Flags: batman.Direct, Kind: n.oneIf("an unknown kind"), Interface: n.oneIf("an unknown interface"),
			Previous: n.Nodes() * batman.NodeID(n.oneIf("an unknown node")), Seq: batman.Seq(n.Params.SeqRange * int(n.oneIf("a number out of range"))),
		})
		return handled
	case "an unknown slot":
		n.Remember(r)
		n.SetNextHop(m.Originator, r, n.Slots())
		n.Broadcast(batman.OGM{Originator: m.Originator, Flags: batman.Direct})
		return handled
	}
	if m.Sender == m.Originator && m.TTL >= 2 {
		if n.SetNextHop(m.Originator, r, from); n.flaw != "no memory" {
			n.Remember(r)
		}
		n.Broadcast(batman.OGM{Originator: m.Originator, Seq: m.Seq, TTL: 1, Flags: batman.Direct})
	}
	return handled
}

func (n *oneHop) oneIf(flaw string) uint8 {
	if n.flaw == flaw {
		return 1
	}
	return 0
}

func TestEachBreachOfTheContractIsNamed(t *testing.T) {
	for flaw, want := range map[string]string{
		"":                           "",
		"an echo reads a route":      "a rule for a link touched a route",
		"an echo reads another link": "a rule for a link touched a link",
		"another route":              "a rule for a route touched a route",
		"a link":                     "a rule for a route touched a link",
		"the own number":             "touched the node's own state",
		"the own state":              "touched the node's own state",
		"another originator":         "claim to be separable is false",
		"a field":                    "changed a field beside its table",
		"a global":                   "gave two results",
		"no reason":                  "has no reason",
		"no echo":                    "it must echo",
		"a changed message":          "changed its message",
		"a false effect":             "nothing was broadcast",
		"an unknown kind":            "does not exist",
		"an unknown interface":       "does not exist",
		"an unknown node":            "does not exist",
		"a number out of range":      "does not exist",
		"an unknown slot":            "is not among",
		"no memory":                  "call Remember",
	} {
		err := batmantest.Check(batman.Definition{
			Name: "one-hop", Traits: batman.Traits{Separable: true},
			New: func(batman.Params) batman.Protocol { return &oneHop{flaw: flaw} },
		}.Variant())
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", flaw, err, want)
		}
	}
}

// whisperer sends each own OGM to its first neighbour alone, and has no reason for
// one that was meant for another.
type whisperer struct {
	batman.Table[struct{}, struct{}, struct{}, struct{}]
}

func (n *whisperer) Originate()                                        { n.Send(0, n.NextOGM()) }
func (n *whisperer) Reselect(batman.NodeID)                            {}
func (n *whisperer) Ranking(batman.NodeID, batman.Slot) batman.Ranking { return batman.Ranking{} }

func (n *whisperer) Receive(_ batman.Slot, _ uint8, m *batman.OGM) batman.Decision {
	if !m.Reaches(n.ID()) {
		return batman.Decision{}
	}
	return handled
}

func TestOnlyItsAddresseeHearsAMessage(t *testing.T) {
	v := batman.Definition{Name: "whisperer", New: func(batman.Params) batman.Protocol { return new(whisperer) }}.Variant()
	if err := batmantest.Check(v); err != nil {
		t.Error(err)
	}
}
