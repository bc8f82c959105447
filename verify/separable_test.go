package verify

import (
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
)

// quirk is one way in which a test variant departs from plain flooding.
type quirk int

const (
	noQuirk quirk = iota
	deafByID
	deafBySlot
	deafByDegree
	qualityByID
	silentFirstOGM
	dropsRouteIfQualityFalls
	routeReadsRoute
	routeWritesRoute
	failedLinkSetsRoute
	linksShareOwnState
	echoesCountInOwnState
	echoOnlyWithoutRoute
	echoOnlyWithRoute
	countsInField
	countsInParams
	broadcastsTwice
	usesSecondInterface
	namesNoNode
	changesMessage
	trustsLinks
	renumbers
	simplifyDropsHop
	simplifyTouchesLink
	skipsANumber
	relayedOGMReadsRoute
	relaysEveryCopy
	ownOGMReadsRoute
)

// flooding confirms a link by an echo, and routes through the neighbour that
// brings the newest OGM. It claims to be separable, whatever its quirk.
type flooding struct {
	quirk quirk
	count int
	batman.Table[uint8, floodingLink, uint8, struct{}]
}

type floodingLink struct {
	unanswered uint8
	blocked    bool
}

var flooded = batman.Because("flood", "handled")

func (n *flooding) Originate() {
	m := n.NextOGM()
	switch n.quirk {
	case silentFirstOGM:
		if m.Seq == 1 && n.ID() == 0 {
			return
		}
	case ownOGMReadsRoute:
		n.Route(0)
	case skipsANumber:
		m = n.NextOGM()
	case usesSecondInterface:
		m.Interface = 1
	case namesNoNode:
		m.Originator = 9
	}
	n.Broadcast(m)
}

func (n *flooding) Sent(to batman.Slot) {
	l := n.Link(to)
	l.unanswered++
	switch n.quirk {
	case failedLinkSetsRoute:
		if l.unanswered == 2 && n.LinkQuality(to) > 0 {
			n.SetNextHop(0, n.Route(0), to)
		}
	case linksShareOwnState:
		// The own state is zero again after the last link.
		if l.blocked = *n.Own() > 0; to == n.Slots()-1 {
			*n.Own() = 0
		} else {
			*n.Own() = n.LinkQuality(to)
		}
	case echoOnlyWithoutRoute:
		n.SetLinkQuality(to, 0)
	case dropsRouteIfQualityFalls:
		n.SetLinkQuality(to, 1)
	}
}

func (n *flooding) Echoed(from batman.Slot, seq batman.Seq) batman.Decision {
	l, quality := n.Link(from), uint8(batman.MaxQuality)
	*l = floodingLink{blocked: l.blocked}
	switch n.quirk {
	case deafByID:
		l.blocked = n.ID() == 3
	case deafBySlot:
		l.blocked = from == 1 && n.ID() == 2
	case deafByDegree:
		l.blocked = n.Slots() == 2
	case qualityByID:
		quality = uint8(n.ID()) + 1
	case echoesCountInOwnState:
		*n.Own()++
		l.blocked = *n.Own() > uint8(seq)
	case echoOnlyWithRoute:
		l.blocked = seq == 2
	}
	if l.blocked {
		quality = 0
	}
	n.SetLinkQuality(from, quality)
	return flooded
}

func (n *flooding) Heard(batman.Slot, *batman.OGM) {}

func (n *flooding) Receive(from batman.Slot, link uint8, m *batman.OGM) batman.Decision {
	if n.quirk == trustsLinks {
		link = batman.MaxQuality
	}
	r, direct := n.Route(m.Originator), m.Sender == m.Originator
	ranks, echoes := link > 0 && m.Seq > r.Seq, direct
	out := batman.OGM{Originator: m.Originator, Seq: m.Seq, TTL: m.TTL - 1}
	switch n.quirk {
	case routeReadsRoute:
		ranks = ranks && (m.Originator != 0 || !n.Route(2).Known())
	case relayedOGMReadsRoute:
		ranks = ranks && (direct || !n.Route(m.Sender).Known())
	case routeWritesRoute:
		if n.ID() == 1 && m.Originator == 2 && direct {
			n.SetNextHop(0, n.Route(0), from)
		}
	case echoOnlyWithoutRoute:
		echoes = direct && r.State == 0
	case echoOnlyWithRoute:
		echoes = direct && (r.State > 0 || m.Seq == 1)
	case dropsRouteIfQualityFalls:
		if ranks = link != 1 || r.State != batman.MaxQuality; !ranks {
			n.SetNextHop(m.Originator, r, batman.NoSlot)
		}
	case countsInField:
		n.count++
	case countsInParams:
		n.Params.Window++
	case renumbers:
		if !direct {
			out.Seq = 1
		}
	case changesMessage:
		m.TTL--
	case broadcastsTwice:
		n.Broadcast(out)
	}
	if r.State = max(link, 1); ranks {
		n.Remember(r)
		n.SetNextHop(m.Originator, r, from)
		r.Seq = m.Seq
	}
	if echoes && link == 0 {
		out.Flags = batman.Direct | batman.Unidirectional
	} else if echoes {
		out.Flags = batman.Direct
	}
	if m.TTL >= 2 && (echoes || ranks && !direct || n.quirk == relaysEveryCopy) {
		n.Broadcast(out)
	}
	return flooded
}

func (n *flooding) Reselect(batman.NodeID) {}

func (n *flooding) Ranking(batman.NodeID, batman.Slot) batman.Ranking { return batman.Ranking{} }

func separable(protocol func() batman.Protocol) batman.Variant {
	return batman.Definition{
		Name: "flooding", Traits: batman.Traits{Separable: true},
		New: func(batman.Params) batman.Protocol { return protocol() },
	}.Variant()
}

func floodingModel(t *testing.T, spec string, q quirk, changes ...func(*Settings)) Model {
	m := model(t, spec, "literal", changes...)
	m.Variant = separable(func() batman.Protocol { return &flooding{quirk: q} })
	return m
}

// expectVerdict requires a verdict with and without the reduction. The note is
// part of the first one that the reduction must give, or empty if it must decide alone.
func expectVerdict(t *testing.T, m Model, p Property, want Verdict, note string) {
	t.Helper()
	if r := check(t, m, Options{Properties: []Property{p}, Unreduced: true}); r.Properties[0].Verdict != want {
		t.Errorf("the full search gives %s, want %s", r.Properties[0].Verdict, want)
	}
	r := check(t, m, Options{Properties: []Property{p}})
	if r.Properties[0].Verdict != want || (note == "") != (r.Notes == nil) || note != "" && !strings.Contains(r.Notes[0], note) {
		t.Errorf("the reduction gives %s with the notes %q, want %s and %q", r.Properties[0].Verdict, r.Notes, want, note)
	}
}

// Each quirk violates a property that plain flooding has on the same network,
// in a way that a reduction which believed the variant would miss.
func TestAFalseClaimToBeSeparableGivesNoFalseVerdict(t *testing.T) {
	twoEach := func(s *Settings) { s.OGMs = 2 }
	for name, c := range map[string]struct {
		quirk    quirk
		spec     string
		changes  []func(*Settings)
		property Property
		note     string
	}{
		"a link rule reads the id":      {deafByID, "line:4", nil, LinksDiscovered(), ""},
		"a link rule reads the slot":    {deafBySlot, "line:4", nil, LinksDiscovered(), ""},
		"a link rule reads the degree":  {deafByDegree, "line:4", nil, LinksDiscovered(), ""},
		"a route reads another":         {routeReadsRoute, "line:3", nil, RoutesDiscovered(), "a rule for a route touched a route"},
		"a relayed OGM reads a route":   {relayedOGMReadsRoute, "line:3", nil, RoutesDiscovered(), "a rule for a route touched a route"},
		"a route writes another":        {routeWritesRoute, "line:3", []func(*Settings){twoEach}, LoopFree(), "a rule for a route touched a route"},
		"a failed link sets a route":    {failedLinkSetsRoute, "line:2", []func(*Settings){targetOGMs(3), withFaults(0, 1)}, LoopFree(), "a rule for a link touched a route"},
		"links share the own state":     {linksShareOwnState, "line:3", []func(*Settings){twoEach}, LinksDiscovered(), "touched the node's own state"},
		"echoes count in the own state": {echoesCountInOwnState, "line:3", nil, LinksDiscovered(), "depend on what it hears"},
		"a route stops the echo":        {echoOnlyWithoutRoute, "line:2", nil, LinksDiscovered(), "does not echo exactly"},
		"only a route brings the echo":  {echoOnlyWithRoute, "line:2", nil, LinksDiscovered(), "does not echo exactly"},
	} {
		t.Run(name, func(t *testing.T) {
			expectVerdict(t, floodingModel(t, c.spec, noQuirk, c.changes...), c.property, Holds, "")
			expectVerdict(t, floodingModel(t, c.spec, c.quirk, c.changes...), c.property, Violated, c.note)
		})
	}
}

func TestTheReductionTakesLinksThatDifferAndSilentTimers(t *testing.T) {
	expectVerdict(t, floodingModel(t, "ring:3", qualityByID), RoutesDiscovered(), Holds, "")
	expectVerdict(t, floodingModel(t, "ring:3", silentFirstOGM), RoutesDiscovered(), Holds, "")
	expectVerdict(t, floodingModel(t, "ring:3", silentFirstOGM, targetOGMs(1), withFaults(1, 0)), RoutesDiscovered(), Violated, "")
}

func TestAStepMaySendSeveralMessages(t *testing.T) {
	m := floodingModel(t, "line:2", broadcastsTwice)
	expectVerdict(t, m, RoutesDiscovered(), Holds, "several messages in one call")
	trace := check(t, m, Options{Properties: []Property{Finally("never", func(State) bool { return false })}}).Properties[0].Trace
	if !slices.ContainsFunc(trace.Steps, func(s Step) bool { return s.Action == Send }) {
		t.Error("no step of a whole run sends the second message")
	}
}

// The reduction tries a round's qualities in any order, but here they only rise.
func TestTheFullSearchDecidesAViolationThatNoRunShows(t *testing.T) {
	r := check(t, floodingModel(t, "line:2", dropsRouteIfQualityFalls, free), Options{Properties: []Property{RoutesDiscovered()}})
	if last := r.Searches[len(r.Searches)-1]; named(r, Holds) == "" || last.Destination != "" || !strings.Contains(strings.Join(r.Notes, ""), "no run") {
		t.Errorf("%q hold after the searches %+v, with the notes %q", named(r, Holds), r.Searches, r.Notes)
	}
}

// No link of this ring is confirmed, so a queue gets two own OGMs and two
// unidirectional echoes.
func TestUnidirectionalEchoesCanOverflowAQueue(t *testing.T) {
	m := floodingModel(t, "ring:3", deafByDegree, func(s *Settings) { s.Buffer = 3 })
	if r := check(t, m, Options{Properties: []Property{LoopFree()}}); !r.Overflow {
		t.Errorf("no overflow is reported, and the notes are %q", r.Notes)
	}
}

// defaultRoute sends the packets for node 2 to its first neighbour.
type defaultRoute struct{ flooding }

func (n *defaultRoute) BestHops(buf []batman.Slot, destination batman.NodeID) []batman.Slot {
	if destination == 2 {
		return append(buf, 0)
	}
	return buf
}

func TestARouteToANodeThatSendsNothingIsJudged(t *testing.T) {
	m := model(t, "line:3", "literal", func(s *Settings) { s.OGMs = 0 })
	m.Variant = separable(func() batman.Protocol { return new(defaultRoute) })
	expectVerdict(t, m, LoopFree(), Violated, "a next hop before it has heard an OGM")
}

func TestWhatTheModelCannotHoldIsRefused(t *testing.T) {
	for q, want := range map[quirk]string{
		countsInField:       "keep all state in the table",
		countsInParams:      "keep all state in the table",
		usesSecondInterface: "only interface 0",
		namesNoNode:         "no node of the network",
		changesMessage:      "changed a message",
	} {
		m := floodingModel(t, "line:2", q)
		_, reducedErr := Check(t.Context(), m, Options{})
		_, fullErr := Check(t.Context(), m, Options{Unreduced: true})
		_, replayErr := Replay(t.Context(), m, LoopFree(), []Move{{Action: Originate, Node: "0"}})
		m.Settings.WarmRounds = 1
		_, warmErr := Check(t.Context(), m, Options{})
		_, warmReplayErr := Replay(t.Context(), m, never, nil)
		for _, err := range []error{reducedErr, fullErr, replayErr, warmErr, warmReplayErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got the error %v, want %q", err, want)
			}
		}
	}
}

// simplifying is flooding that claims to simplify its routes.
type simplifying struct{ flooding }

func (n *simplifying) Simplify(originator batman.NodeID, _ batman.Seq, _ int) {
	switch n.quirk {
	case simplifyTouchesLink:
		n.Link(0)
	case simplifyDropsHop, skipsANumber, silentFirstOGM:
		n.SetNextHop(originator, n.Route(originator), batman.NoSlot)
	}
}

// A variant that skips a number or sends none is not asked to simplify at all.
func TestRoutesAreMergedOnlyAsTheVariantHasPromised(t *testing.T) {
	for q, note := range map[quirk]string{
		noQuirk: "", skipsANumber: "", silentFirstOGM: "",
		renumbers: "under another number", simplifyDropsHop: "changes next hops", simplifyTouchesLink: "touched a link",
	} {
		m := model(t, "line:3", "literal", targetOGMs(3))
		m.Variant = separable(func() batman.Protocol { return &simplifying{flooding{quirk: q}} })
		expectVerdict(t, m, RoutesDiscovered(), Holds, note)
	}
}

// linkReader lets the first link decide its next hops.
type linkReader struct{ flooding }

func (n *linkReader) BestHops(buf []batman.Slot, _ batman.NodeID) []batman.Slot {
	n.LinkQuality(0)
	return buf
}

func TestTheClaimIsCheckedBeforeAnyOGMIsHeard(t *testing.T) {
	m := floodingModel(t, "line:2", ownOGMReadsRoute)
	expectVerdict(t, m, LoopFree(), Holds, "own state touched a route")
	m.Variant = separable(func() batman.Protocol { return new(linkReader) })
	expectVerdict(t, m, LoopFree(), Holds, "a route touched a link")
}

// The argument for a single OGM bounds queues by one rebroadcast from each node.
func TestASingleOGMThatIsRelayedTwiceIsSearched(t *testing.T) {
	for q, want := range map[quirk]int{noQuirk: 1, relaysEveryCopy: 3} {
		r := check(t, floodingModel(t, "ring:3", q, func(s *Settings) { s.TTL = 3 }), loopsOnly())
		if len(r.Searches) != want || r.Notes != nil {
			t.Errorf("the searches are %+v with the notes %q, want %d and none", r.Searches, r.Notes, want)
		}
	}
}
