package batmantest_test

import (
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/batman/batmantest"
)

func TestTheBuiltInVariantsKeepTheContract(t *testing.T) {
	for _, v := range batman.Variants() {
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
	}
	if m.Sender == m.Originator && m.TTL >= 2 {
		if n.SetNextHop(m.Originator, r, from); n.flaw != "no memory" {
			n.Remember(r)
		}
		n.Broadcast(batman.OGM{Originator: m.Originator, Seq: m.Seq, TTL: 1, Flags: batman.Direct})
	}
	return handled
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
