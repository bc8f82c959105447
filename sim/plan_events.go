package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/bounds"
	"github.com/batlab/batlab/sim/internal/network"
)

type plannedEvent struct {
	Event
	index      int
	node, peer batman.NodeID
	// after has all links between the two nodes, as an event on some of them leaves them.
	after []linkState
}

func (p *plan) planEvents() error {
	for i, e := range p.Dynamics.Events {
		p.events = append(p.events, plannedEvent{Event: e, index: i})
	}
	slices.SortStableFunc(p.events, func(a, b plannedEvent) int { return cmp.Compare(a.At, b.At) })
	states := linkStates{}
	for i := range p.events {
		if err := p.resolve(&p.events[i], states); err != nil {
			return &EventError{p.events[i].index, err}
		}
	}
	return nil
}

// resolve checks an event, given how earlier ones have left the links.
func (p *plan) resolve(e *plannedEvent, states linkStates) error {
	if !(e.At >= 0 && e.At <= p.Settings.Until) {
		return fmt.Errorf("its time %v lies outside the run: use 0 to %v, or raise until", e.At, p.Settings.Until)
	}
	node, err := p.Topology.ID(e.Node)
	if err != nil {
		return err
	}
	e.node = batman.NodeID(node)
	switch e.Kind {
	case LinkDown, LinkUp, LinkQuality:
		return p.resolveLink(e, states)
	case UplinkDown, UplinkUp:
		if !slices.ContainsFunc(p.wiring.Physical, func(w network.Wire) bool { return w.VPN && slices.Contains(w.Ends[:], e.node) }) {
			return fmt.Errorf("%q has no link of the type vpn, and so no uplink", e.Node)
		}
	case NodeStop, NodeStart, NodeRestart:
	default:
		return fmt.Errorf("unknown kind %q: choose from %s, %s, %s, %s, %s, %s, %s, %s",
			e.Kind, LinkDown, LinkUp, LinkQuality, NodeStop, NodeStart, NodeRestart, UplinkDown, UplinkUp)
	}
	if e.Event != (Event{At: e.At, Kind: e.Kind, Node: e.Node}) {
		return fmt.Errorf("%s takes one node, and no quality, interfaces or type", e.Kind)
	}
	return nil
}

// endangers reports whether the dynamics can make a router give up a tunnel.
func (p *plan) endangers(link network.Wire) bool {
	return p.Dynamics.Churn != nil || slices.ContainsFunc(p.events, func(e plannedEvent) bool {
		onEnd := e.node == link.Ends[0] || e.node == link.Ends[1]
		return e.after != nil && e.ends() == link.Ends || onEnd && (e.Kind == UplinkDown || e.Kind == NodeStop && e.node != link.Router)
	})
}

// linkState is a physical link as the events so far have left it.
type linkState struct {
	network.Wire
	down bool
}

// linkStates has those of the pairs of nodes that events have named.
type linkStates map[[2]batman.NodeID][]linkState

func (e *plannedEvent) ends() [2]batman.NodeID { return network.NewWire(e.node, e.peer).Ends }

// resolveLink checks an event on links, and works out how it leaves them.
func (p *plan) resolveLink(e *plannedEvent, states linkStates) error {
	peer, err := p.Topology.ID(e.Peer)
	if err != nil {
		return err
	}
	e.peer = batman.NodeID(peer)
	if e.after = slices.Clone(states[e.ends()]); e.after == nil {
		for _, w := range p.wiring.Physical {
			if w.Ends == e.ends() {
				e.after = append(e.after, linkState{Wire: w})
			}
		}
	}
	if e.after == nil && e.Kind == LinkUp {
		e.after = []linkState{{Wire: network.NewWire(e.node, e.peer)}}
	}
	if err := p.checkLinkEvent(e); err != nil {
		return err
	}
	named := false
	for i := range e.after {
		if link := &e.after[i]; e.Names(p.wiring.ConnectionFrom(e.node, link.Connection)) {
			named = true
			link.take(e)
		}
	}
	if states[e.ends()] = e.after; named {
		return nil
	}
	var links []string
	for _, link := range e.after {
		c := p.wiring.ConnectionFrom(e.node, link.Connection)
		links = append(links, fmt.Sprintf("type %s with interfaces [%q, %q]", c.Type, c.InterfaceA, c.InterfaceB))
	}
	return fmt.Errorf("%q and %q have no such link: choose from %s", e.Node, e.Peer, strings.Join(links, ", and "))
}

func (p *plan) checkLinkEvent(e *plannedEvent) error {
	switch {
	case e.node == e.peer:
		return fmt.Errorf("both ends are %q: name two nodes", e.Node)
	case p.movement.Moves(e.node) || p.movement.Moves(e.peer):
		return fmt.Errorf("distance decides the link between %q and %q, as one of them moves: name two fixed nodes", e.Node, e.Peer)
	case e.after == nil:
		return fmt.Errorf("%q and %q have no link: make one first with %s", e.Node, e.Peer, LinkUp)
	case e.Kind == LinkDown && e.Quality != nil:
		return errors.New("link-down takes no quality")
	case e.Kind == LinkQuality && e.Quality == nil:
		return errors.New("link-quality needs a quality")
	case e.Quality != nil:
		return cmp.Or(bounds.Check("quality", e.Quality[0], 0, 1), bounds.Check("quality", e.Quality[1], 0, 1))
	}
	return nil
}

func (l *linkState) take(e *plannedEvent) {
	if q, end := e.Quality, l.End(e.node); q != nil {
		l.Quality[end], l.Quality[1-end] = q[0], q[1]
	} else if e.Kind == LinkUp && l.Quality == [2]float64{} {
		l.Quality = [2]float64{1, 1}
	}
	l.down = e.Kind == LinkDown || e.Kind == LinkQuality && l.down
}

// mergeStates returns parallel links as a variant with one interface sees them.
func mergeStates(links []linkState) linkState {
	merged := links[0]
	for _, l := range links[1:] {
		if merged.down {
			merged = l
		} else if !l.down {
			merged.Wire = merged.Merge(l.Wire)
		}
	}
	return merged
}
