package sim

import (
	"cmp"
	"fmt"

	"github.com/batlab/batlab/internal/base/bounds"
	"github.com/batlab/batlab/sim/internal/mobility"
)

// Dynamics are the ways in which a network changes during a run.
type Dynamics struct {
	Events   []Event   `json:"events,omitempty"`
	Churn    *Churn    `json:"churn,omitempty"`
	Movement *Movement `json:"movement,omitempty"`
}

// Static reports whether the network never changes.
func (d Dynamics) Static() bool { return len(d.Events) == 0 && d.Churn == nil && d.Movement == nil }

// Churn makes every link of the topology fail and return at random, each on
// its own and parallel ones together. Both durations are exponentially distributed.
type Churn struct {
	// MeanUp is the mean time for which a link works.
	MeanUp float64 `json:"mean_up"`
	// MeanDown is the mean time for which it is down.
	MeanDown float64 `json:"mean_down"`
	// From is the time until which all links are up.
	From float64 `json:"from"`
}

func (c *Churn) check(s Settings) error {
	if c == nil {
		return nil
	}
	// Far below an OGM interval, churn is only loss, and slow to simulate.
	least := s.Interval() / 100
	return cmp.Or(
		bounds.Check("churn: mean-up", c.MeanUp, least, maxTime),
		bounds.Check("churn: mean-down", c.MeanDown, least, maxTime),
		bounds.Check("churn: from", c.From, 0, s.Until),
	)
}

// Movement is the random-waypoint model. A moving node starts at a random
// point of the area, walks straight to another, pauses, and goes on. It has a
// perfect link to every node within range, and none of the topology's links.
// The other nodes keep their positions, and their links to each other.
type Movement struct {
	// Nodes names those that move. If it is empty, all do.
	Nodes []string `json:"nodes,omitempty"`
	// The area extends by Width and Height from the least coordinates of the
	// fixed nodes, or from 0 if there are none. It is shifted to include the
	// latitude and longitude of the first of Nodes, if that has them.
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	// Range is how far a radio reaches.
	Range float64 `json:"range"`
	// The speed of each leg is uniform between these.
	SpeedMin float64 `json:"speed_min"`
	SpeedMax float64 `json:"speed_max"`
	// Pause is the time spent at each waypoint.
	Pause float64 `json:"pause"`
}

func (p *plan) planMovement() (err error) {
	m := p.Dynamics.Movement
	if m == nil {
		return nil
	}
	if err = m.check(p.Settings); err == nil {
		p.movement, err = mobility.NewPlan(mobility.Model(*m), p.Topology, p.Settings.Until)
	}
	if err != nil {
		return fmt.Errorf("movement: %w", err)
	}
	return nil
}

func (m *Movement) check(s Settings) error {
	const least, most = 1e-6, 1e9
	// A node must take a hundredth of an OGM interval to cross the range or the area.
	fastest := 100 * min(m.Range, max(m.Width, m.Height)) / s.Interval()
	return cmp.Or(
		bounds.Check("width", m.Width, least, most), bounds.Check("height", m.Height, 0, most), bounds.Check("range", m.Range, least, most),
		span("speed", m.SpeedMin, m.SpeedMax, least, fastest), bounds.Check("pause", m.Pause, 0, maxTime),
	)
}
