package sim

import (
	"errors"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
)

// greeter sends two messages on a timer of its own, and routes to whoever it hears.
type greeter struct {
	flaw   string
	hidden int
	batman.Table[struct{}, struct{}, struct{}, struct{}]
}

func (*greeter) Originate()                                        {}
func (*greeter) Reselect(batman.NodeID)                            {}
func (*greeter) Ranking(batman.NodeID, batman.Slot) batman.Ranking { return batman.Ranking{} }

func (g *greeter) Receive(from batman.Slot, _ uint8, m *batman.OGM) batman.Decision {
	g.SetNextHop(m.Originator, g.Route(m.Originator), from)
	switch g.flaw {
	case "hidden":
		g.hidden++
	case "link":
		g.SetLinkQuality(from, 1)
	case "flag":
		if m.TTL > 8 {
			g.Broadcast(batman.OGM{Originator: m.Originator, TTL: m.TTL - 1, Flags: batman.Direct})
		}
	}
	return batman.Decision{}
}

type tickingGreeter struct{ greeter }

func (g *tickingGreeter) Tick(int) {
	g.Broadcast(batman.OGM{Originator: g.ID(), Kind: 1})
	g.Broadcast(batman.OGM{Originator: g.ID(), Kind: 1})
}

func ticking(period float64, flaw string) batman.Variant {
	return batman.Definition{
		Name: "greeter", Kinds: []string{"hello"},
		Timers: []batman.Timer{{Name: "hello", Period: func(_ batman.Params, interval float64) float64 { return period * interval }}},
		New:    func(batman.Params) batman.Protocol { return &tickingGreeter{greeter{flaw: flaw}} },
	}.Variant()
}

func TestAVariantsTimerFiresWithItsPeriodInBothModels(t *testing.T) {
	for _, s := range []Settings{Paper(), Mesh()} {
		e := experiment(t, "ring:3", s)
		e.Variants, e.Settings.Runs, e.Settings.Until = []batman.Variant{ticking(0.25, "")}, 5, 100*s.Interval()
		r := run(t, e).Results[0]
		expectMean(t, r, "ogms_sent", 3*400*2, 10)
		expectMean(t, r, "missing_routes", 0, 0)
	}
}

type claimingGreeter struct{ greeter }

func (g *claimingGreeter) Originate()                                   { g.Broadcast(g.NextOGM()) }
func (*claimingGreeter) Sent(batman.Slot)                               {}
func (*claimingGreeter) Heard(batman.Slot, *batman.OGM)                 {}
func (*claimingGreeter) Echoed(batman.Slot, batman.Seq) batman.Decision { return batman.Decision{} }

func TestAVariantThatBreaksItsContractGivesNoReport(t *testing.T) {
	claiming := func(flaw string) batman.Variant {
		return batman.Definition{
			Name: "claimer", Traits: batman.Traits{Separable: true},
			New: func(batman.Params) batman.Protocol { return &claimingGreeter{greeter{flaw: flaw}} },
		}.Variant()
	}
	for want, v := range map[string]batman.Variant{
		"the period of the timer hello": ticking(0, ""), "a field beside its table": ticking(1, "hidden"),
		"touched a link": claiming("link"), "that is no echo": claiming("flag"),
	} {
		e := experiment(t, "ring:4", Mesh())
		e.Variants, e.Settings.TTL = []batman.Variant{v}, 10
		report, err := Run(t.Context(), e)
		if report != nil || err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, batman.ErrNotSeparable) != v.Traits().Separable {
			t.Errorf("got a report (%t) and %v, want %q", report != nil, err, want)
		}
	}
}
