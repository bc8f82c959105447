// Package mobility moves nodes by the random-waypoint model, and links those that are
// in range of each other.
package mobility

import (
	"cmp"
	"fmt"
	"math"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/topology"
)

// stepsPerRange is the number of position updates while the fastest node
// covers the radio range.
const stepsPerRange = 50

// Model has the fields of sim.Movement, which documents them.
type Model struct {
	Nodes                                           []string
	Width, Height, Range, SpeedMin, SpeedMax, Pause float64
}

// Plan is a model, placed in a topology. It is nil if no node moves.
type Plan struct {
	Model
	moving []bool
	corner topology.Point
	// Step is the time between two updates of the positions.
	Step clock.Tick
}

// NewPlan places a model in a topology, for runs that end at some time.
func NewPlan(model Model, g *topology.Graph, until float64) (*Plan, error) {
	m := &Plan{Model: model, moving: make([]bool, g.Len())}
	m.Step = max(1, clock.Ticks(min(m.Range/m.SpeedMax/stepsPerRange, until)))
	return m, m.place(g)
}

// Moves reports whether a node moves.
func (m *Plan) Moves(id batman.NodeID) bool { return m != nil && m.moving[id] }

func (m *Plan) place(g *topology.Graph) error {
	for _, name := range m.Nodes {
		id, err := g.ID(name)
		if err != nil {
			return err
		}
		m.moving[id] = true
	}
	fixed := 0
	for id := range m.moving {
		if m.moving[id] = m.moving[id] || len(m.Nodes) == 0; m.moving[id] {
			continue
		}
		at, ok := g.Position(id)
		if !ok {
			return fmt.Errorf("node %q neither moves nor has a position: give it one, or let it move", g.Name(id))
		}
		if fixed++; fixed == 1 {
			m.corner = at
		}
		m.corner = topology.Point{X: min(m.corner.X, at.X), Y: min(m.corner.Y, at.Y)}
	}
	m.includeHome(g)
	return nil
}

// includeHome shifts the area, if need be, until it has the place where a map
// puts the first of the named nodes. The corner of a town may be miles from it.
func (m *Plan) includeHome(g *topology.Graph) {
	if len(m.Nodes) == 0 {
		return
	}
	if id, err := g.ID(m.Nodes[0]); err == nil && g.Details(id).Location != nil {
		home, _ := g.Position(id)
		m.corner = topology.Point{X: min(max(m.corner.X, home.X-m.Width), home.X), Y: min(max(m.corner.Y, home.Y-m.Height), home.Y)}
	}
}

// Slots estimates the slots that movement adds: a node keeps one for each that
// has come within its range and is not yet forgotten.
func (m *Plan) Slots(memory float64) int {
	if m == nil {
		return 0
	}
	swept := math.Pi*m.Range*m.Range + 4*m.Range*m.SpeedMax*memory
	// Waypoints crowd the middle of the area, to about twice the mean density.
	share := min(1, 2*swept/(m.Width*m.Height))
	nodes, movers := len(m.moving), cmp.Or(len(m.Nodes), len(m.moving))
	return int(share * float64(nodes*min(2*movers, nodes)))
}
