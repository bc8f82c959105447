package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// linkState is a physical link as the events so far have left it.
type linkState struct {
	wire
	down bool
}

// linkStates has those of the pairs of nodes that events have named.
type linkStates map[[2]batman.NodeID][]linkState

func (e *plannedEvent) ends() [2]batman.NodeID { return newWire(e.node, e.peer).ends }

// resolveLink checks an event on links, and works out how it leaves them.
func (p *plan) resolveLink(e *plannedEvent, states linkStates) error {
	peer, err := p.Topology.ID(e.Peer)
	if err != nil {
		return err
	}
	e.peer = batman.NodeID(peer)
	if e.after = slices.Clone(states[e.ends()]); e.after == nil {
		for _, w := range p.physical {
			if w.ends == e.ends() {
				e.after = append(e.after, linkState{wire: w})
			}
		}
	}
	if e.after == nil && e.Kind == LinkUp {
		e.after = []linkState{{wire: newWire(e.node, e.peer)}}
	}
	if err := p.checkLinkEvent(e); err != nil {
		return err
	}
	named := false
	for i := range e.after {
		if link := &e.after[i]; e.Names(p.connectionFrom(e.node, link.connection)) {
			named = true
			link.take(e)
		}
	}
	if states[e.ends()] = e.after; named {
		return nil
	}
	var links []string
	for _, link := range e.after {
		c := p.connectionFrom(e.node, link.connection)
		links = append(links, fmt.Sprintf("type %s with interfaces [%q, %q]", c.Type, c.InterfaceA, c.InterfaceB))
	}
	return fmt.Errorf("%q and %q have no such link: choose from %s", e.Node, e.Peer, strings.Join(links, ", and "))
}

func (p *plan) checkLinkEvent(e *plannedEvent) error {
	switch {
	case e.node == e.peer:
		return fmt.Errorf("both ends are %q: name two nodes", e.Node)
	case p.movement.moves(e.node) || p.movement.moves(e.peer):
		return fmt.Errorf("distance decides the link between %q and %q, as one of them moves: name two fixed nodes", e.Node, e.Peer)
	case e.after == nil:
		return fmt.Errorf("%q and %q have no link: make one first with %s", e.Node, e.Peer, LinkUp)
	case e.Kind == LinkDown && e.Quality != nil:
		return errors.New("link-down takes no quality")
	case e.Kind == LinkQuality && e.Quality == nil:
		return errors.New("link-quality needs a quality")
	case e.Quality != nil:
		return cmp.Or(within("quality", e.Quality[0], 0, 1), within("quality", e.Quality[1], 0, 1))
	}
	return nil
}

// connectionFrom returns what the topology says of a link, with a node as its first end.
func (p *plan) connectionFrom(id batman.NodeID, index int) topology.Connection {
	if index < 0 {
		return topology.Connection{}
	}
	c := p.connections[index]
	if c.A != int(id) {
		return c.Reversed()
	}
	return c
}

// Names reports whether an event applies to a link between its two nodes, whose end A is at its Node.
func (e Event) Names(c topology.Connection) bool {
	if e.Type != "" && e.Type != c.Type {
		return false
	}
	names := e.Interfaces
	return names == [2]string{} || names == [2]string{c.InterfaceA, c.InterfaceB} ||
		names[0] == names[1] && (names[0] == c.InterfaceA || names[0] == c.InterfaceB)
}

func (l *linkState) take(e *plannedEvent) {
	if q, end := e.Quality, l.end(e.node); q != nil {
		l.quality[end], l.quality[1-end] = q[0], q[1]
	} else if e.Kind == LinkUp && l.quality == [2]float64{} {
		l.quality = [2]float64{1, 1}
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
			merged.wire = merged.merge(l.wire)
		}
	}
	return merged
}

func (w *world) applyToLinks(e *plannedEvent) {
	after, pairs := e.after, w.between(e.node, e.peer)
	if !w.variant.Traits().Interfaces {
		after = []linkState{mergeStates(after)}
	}
	for i, link := range after {
		pairs[i].quality, pairs[i].rate = link.quality, link.rate
		w.block(pairs[i], byEvent, link.down)
	}
}
