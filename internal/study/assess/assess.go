// Package assess answers an operator's questions about a map: who is badly
// connected, what breaks when a node dies, what the mesh's own messages cost, and
// what a change would do. docs/assess.md gives the method.
package assess

import (
	"context"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/topology"
)

// Options say what to assess.
type Options struct {
	Map     *topology.Graph
	Variant batman.Variant
	// Values override the preset gluon. Only those of [Settings] may be set.
	Values settings.Values
	// TQ says that the map's qualities are batman's TQ, and not plain chances.
	TQ bool
	// Gateways are named beside those of the map.
	Gateways []string
	// Tries are changes such as hop-penalty=30, each set against the present state.
	Tries []string
	// Outages is the most elements whose failure is simulated.
	Outages   int
	Jobs      int
	MaxMemory int64
	// Progress, if set, is told which share of the work is done.
	Progress func(done float64)
}

// Run carries out an assessment.
func Run(ctx context.Context, o Options) (*Assessment, error) {
	present, notes, err := newMesh(o)
	if err != nil {
		return nil, err
	}
	changed := make([]*mesh, len(o.Tries))
	for i, change := range o.Tries {
		if changed[i], err = present.after(change); err != nil {
			return nil, fmt.Errorf("--try %s: %w", change, err)
		}
	}
	sims := &simulator{Options: o, steps: (1 + len(changed)) * (2 + o.Outages)}
	a := &Assessment{
		Variant: o.Variant.Name(), Settings: present.settings, ScoreUnit: o.Variant.Traits().Metric, QualitiesAreTQ: o.TQ,
		Gateways: present.refs(present.gateways), Destinations: len(present.destinations()), WeakPoints: present.weakPoints(),
		Notes: slices.Concat(notes, sims.notes(present)),
	}
	if a.ScoreUnit == "" {
		a.ScoreUnit = "TQ"
	}
	ways, err := sims.ways(ctx, present)
	if err != nil {
		return nil, err
	}
	busiest := present.busiest(ways.load, o.Outages)
	if a.State, err = sims.state(ctx, present, ways, busiest); err != nil {
		return nil, err
	}
	a.Trust = present.trust(a.Nodes)
	for i, m := range changed {
		trial := Trial{Change: o.Tries[i], CutOff: m.newlyCutOff()}
		if ways, err = sims.ways(ctx, m); err == nil {
			trial.State, err = sims.state(ctx, m, ways, busiest)
		}
		if err != nil {
			return nil, err
		}
		trial.Gains, trial.Losses = shifts(a.Nodes, trial.Nodes)
		trial.Nodes = nil
		a.Tries = append(a.Tries, trial)
	}
	return a, nil
}

// state completes the nodes' ways with the traffic and the outages.
func (s *simulator) state(ctx context.Context, m *mesh, w ways, busiest []busyElement) (state State, err error) {
	state.Nodes, state.Summary, state.Outages = w.nodes, summarise(w.nodes), []Outage{}
	if state.Traffic, err = s.traffic(ctx, m, state.Nodes); err != nil {
		return state, err
	}
	for _, busy := range busiest {
		if !m.has(busy.element) {
			continue
		}
		outage, err := s.outage(ctx, m, busy)
		if err != nil {
			return state, err
		}
		state.Outages = append(state.Outages, outage)
	}
	s.done += s.Outages - len(state.Outages)
	return state, nil
}
