package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Replay plays moves through the protocol code. It returns the trace that they
// make, or an error if the model does not allow one of them, or if the last
// state does not violate the property.
func Replay(ctx context.Context, m Model, p Property, moves []Move) (*Trace, error) {
	n, err := newNetwork(m)
	if err = errors.Join(err, p.validate()); err != nil {
		return nil, err
	}
	parsed := make([]move, len(moves))
	for i, named := range moves {
		if parsed[i], err = n.parse(named); err != nil {
			return nil, fmt.Errorf("step %d: %w", i+1, err)
		}
	}
	return n.replay(p, parsed, ctx.Err)
}

func (n *network) parse(named Move) (m move, err error) {
	m.action = named.Action
	if m.node, err = n.graph.ID(named.Node); err != nil {
		return m, err
	}
	switch m.action {
	case Originate, Relay:
		m.lost = make([]int, len(named.Lost))
		for i, name := range named.Lost {
			if m.lost[i], err = n.graph.ID(name); err != nil {
				return m, err
			}
		}
		return m, nil
	case FailLink:
		peer, err := n.graph.ID(named.Peer)
		if m.pair = n.pair(m.node, peer); err == nil && m.pair < 0 {
			err = fmt.Errorf("there is no link between %q and %q", named.Node, named.Peer)
		}
		return m, err
	}
	return m, fmt.Errorf("unknown action %q: use %s, %s or %s", m.action, Originate, Relay, FailLink)
}

// replay is [Replay]. It gives up when halted returns an error.
func (n *network) replay(p Property, moves []move, halted func() error) (*Trace, error) {
	w, trace := newWorld(n), &Trace{Steps: make([]Step, len(moves))}
	for i, m := range moves {
		if err := halted(); err != nil {
			return nil, err
		}
		w.step = &trace.Steps[i]
		w.step.Move, w.step.Events = Move{Action: m.action, Node: n.graph.Name(m.node)}, []Event{}
		if m.action == FailLink {
			w.step.Node, w.step.Peer = n.graph.Name(n.pairs[m.pair].A), n.graph.Name(n.pairs[m.pair].B)
		} else if len(m.lost) > 0 {
			w.step.Lost = n.names(m.lost)
		}
		if err := w.play(m); err != nil {
			return nil, fmt.Errorf("step %d (%s at %s) is not possible: %w", i+1, m.action, w.step.Node, err)
		}
		w.snapshot()
	}
	f := w.flaw(p)
	if f == nil {
		return nil, fmt.Errorf("every step is possible, but the last state does not violate %s", p.name)
	}
	trace.Violation = n.describe(p, f)
	return trace, nil
}

// snapshot records the network in the current step.
func (w *world) snapshot() {
	step, state := w.step, State{w.network, w}
	step.Queues, step.NextHops, step.Bidirectional = map[string][]OGM{}, map[string]map[string][]string{}, map[string][]string{}
	for node, name := range w.graph.Names() {
		for _, a := range w.queues[node] {
			step.Queues[name] = append(step.Queues[name], w.named(a.OGM))
		}
		for _, neighbour := range w.heard[node] {
			if state.LinkQuality(node, int(neighbour)) > 0 {
				step.Bidirectional[name] = append(step.Bidirectional[name], w.graph.Name(int(neighbour)))
			}
		}
		for destination := range w.size {
			hops := w.hops(node, destination)
			if len(hops) == 0 {
				continue
			}
			if i := slices.Index(hops, state.NextHop(node, destination)); i > 0 {
				hops[0], hops[i] = hops[i], hops[0]
			}
			if step.NextHops[name] == nil {
				step.NextHops[name] = map[string][]string{}
			}
			step.NextHops[name][w.graph.Name(destination)] = w.names(hops)
		}
	}
}
