package batman

import (
	"errors"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// probe lets a test call a table's methods. It sends each OGM back to its sender.
type probe struct {
	before int
	Table[int, int, int, int]
	after int
}

func (*probe) Originate()                   {}
func (*probe) Reselect(NodeID)              {}
func (*probe) Ranking(NodeID, Slot) Ranking { return Ranking{} }
func (*probe) Echoed(Slot, Seq) Decision    { return Decision{} }
func (*probe) Heard(Slot, *OGM)             {}
func (p *probe) Sent(Slot)                  { *p.Own() += p.after }

func (p *probe) Receive(from Slot, _ uint8, m *OGM) Decision {
	p.Send(from, *m)
	return Decision{}
}

// newProbe returns node C. It hears B on its interface 0, and A on 1.
func newProbe(separable bool) (*Driver, *probe) {
	v := Definition{Name: "probe", Traits: Traits{Separable: separable}, New: func(Params) Protocol { return new(probe) }}.Variant()
	d := v.NewDriver(PaperParams(), C, testNodes, Wiring{Neighbours: []Neighbour{{ID: B}, {ID: A, Interface: 1}}}, new(Output))
	return d, d.rules.(*probe)
}

func reached(m OGM) (ids []NodeID) {
	for id := range NodeID(testNodes) {
		if m.Reaches(id) {
			ids = append(ids, id)
		}
	}
	return ids
}

func TestSendReachesOnlyItsAddresseeOnThatLinksInterface(t *testing.T) {
	d, _ := newProbe(false)
	for slot, want := range []NodeID{B, A} {
		decision := d.Receive(Slot(slot), &OGM{Originator: X, Sender: want, Interface: 7})
		m := d.out.Sent[0]
		to, addressed := m.Addressee()
		expect.Equal(t, "it is relayed and addressed", decision.Relayed() && addressed, true)
		expect.Equal(t, "the sender and the addressee", []NodeID{m.Sender, to}, []NodeID{C, want})
		expect.Equal(t, "who hears it", reached(m), []NodeID{want})
		expect.Equal(t, "the interface", int(m.Interface), slot)
	}
	expect.NoError(t, d.Err())
}

func TestABroadcastReachesAllEvenIfItCameWithAnAddressee(t *testing.T) {
	d, p := newProbe(false)
	p.Broadcast(OGM{})
	p.Send(0, OGM{})
	p.Broadcast(d.out.Sent[1])
	for i, want := range []bool{false, true, false} {
		_, addressed := d.out.Sent[i].Addressee()
		expect.Equal(t, "it is addressed", addressed, want)
	}
	expect.Equal(t, "who hears the last", reached(d.out.Sent[2]), []NodeID{A, B, C, D, X})
}

func TestNothingIsSentToAFreeSlot(t *testing.T) {
	d, p := newProbe(false)
	d.RemoveNeighbour(0)
	p.Send(0, OGM{})
	expect.Equal(t, "messages", len(d.out.Sent), 0)
}

func TestASeparableProtocolMayNotSendToAnAddressee(t *testing.T) {
	d, _ := newProbe(true)
	d.Receive(0, &OGM{Originator: X, Sender: B})
	expect.Error(t, d.Err(), "a rule for a route sent a message to an addressee")
	expect.Equal(t, "it is ErrNotSeparable", errors.Is(d.Err(), ErrNotSeparable), true)
}

func TestARuleForARouteMayTouchNothingElse(t *testing.T) {
	for name, c := range map[string]struct {
		touch func(*probe)
		want  string
	}{
		"Boot":           {func(p *probe) { p.Boot() }, "the node's own state"},
		"Own":            {func(p *probe) { p.Own() }, "the node's own state"},
		"OwnOn":          {func(p *probe) { p.OwnOn(0) }, "the node's own state"},
		"Seq":            {func(p *probe) { p.Seq() }, "the node's own state"},
		"SetSeq":         {func(p *probe) { p.SetSeq(1) }, "the node's own state"},
		"an own OGM":     {func(p *probe) { p.Broadcast(OGM{Originator: C}) }, "the node's own state"},
		"Link":           {func(p *probe) { p.Link(0) }, "a link"},
		"LinkQuality":    {func(p *probe) { p.LinkQuality(1) }, "a link"},
		"SetLinkQuality": {func(p *probe) { p.SetLinkQuality(0, 1) }, "a link"},
		"Route":          {func(p *probe) { p.Route(B) }, "a route"},
		"Hops":           {func(p *probe) { p.Hops(B) }, "a route"},
		"RouteOn":        {func(p *probe) { p.RouteOn(B, Local) }, "a route"},
		"another's OGM":  {func(p *probe) { p.Broadcast(OGM{Originator: B}) }, "a route"},
	} {
		t.Run(name, func(t *testing.T) {
			d, p := newProbe(true)
			d.Ranking(A, 0)
			p.Route(A)
			expect.NoError(t, d.Err())
			c.touch(p)
			expect.Error(t, d.Err(), "a rule for a route touched "+c.want)
		})
	}
}

func TestALinkRuleMayReadTheOwnStateButNotChangeIt(t *testing.T) {
	d, _ := newProbe(true)
	d.Originate()
	expect.NoError(t, d.Err())
	v := Definition{Name: "counting", Traits: Traits{Separable: true}, New: func(Params) Protocol { return &probe{after: 1} }}.Variant()
	d = v.NewDriver(PaperParams(), A, testNodes, OneInterface(B), new(Output))
	d.Originate()
	expect.Error(t, d.Err(), "a rule for a link touched the node's own state")
}

func TestAChangedFieldOnEitherSideOfTheTableIsReported(t *testing.T) {
	for _, change := range []func(*probe){func(p *probe) { p.before++ }, func(p *probe) { p.after++ }, func(p *probe) { p.Params.TTL++ }} {
		d, p := newProbe(false)
		change(p)
		expect.Error(t, d.Err(), "changed a field beside its table")
	}
}

func TestATableTellsTheEnginesTime(t *testing.T) {
	d, p := newProbe(false)
	d.SetTime(1299)
	d.Age()
	expect.Equal(t, "seconds, hundredths and ages", []uint32{p.Now(), p.Hundredths(), uint32(p.Ages())}, []uint32{12, 1299, 1})
}

func TestADecisionWithNoWordsNamesNoRule(t *testing.T) { expectWords(t, Decision{}, "none: ") }

func TestARegisteredVariantIsFoundInAnyLetterCase(t *testing.T) {
	builtIn := Variants()
	t.Cleanup(func() { variants = builtIn })
	expect.NoError(t, Register(Definition{Name: "probe", Summary: "mine", New: func(Params) Protocol { return new(probe) }}.Variant()))
	v, err := Lookup("PROBE")
	expect.NoError(t, err)
	expect.Equal(t, "its summary", v.Summary(), "mine")
	_, err = Lookup("other")
	expect.Error(t, err, "choose from literal, alternative, alternative-verbatim, iv, loopfree, adv-iv, adv-v, probe")
}
