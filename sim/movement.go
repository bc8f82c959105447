package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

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

// stepsPerRange is the number of position updates while the fastest node
// covers the radio range.
const stepsPerRange = 50

type plannedMovement struct {
	Movement
	moving []bool
	corner topology.Point
	step   tick
}

func (m *plannedMovement) moves(id batman.NodeID) bool { return m != nil && m.moving[id] }

func (p *plan) planMovement() error {
	if p.Dynamics.Movement == nil {
		return nil
	}
	m := &plannedMovement{Movement: *p.Dynamics.Movement, moving: make([]bool, p.Topology.Len())}
	if err := cmp.Or(m.check(p.Settings), m.place(p.Topology)); err != nil {
		return fmt.Errorf("movement: %w", err)
	}
	m.step = max(1, ticks(min(m.Range/m.SpeedMax/stepsPerRange, p.Settings.Until)))
	p.movement = m
	return nil
}

func (m *plannedMovement) check(s Settings) error {
	const least, most = 1e-6, 1e9
	// A node must take a hundredth of an OGM interval to cross the range or the area.
	fastest := 100 * min(m.Range, max(m.Width, m.Height)) / s.Interval()
	return cmp.Or(
		within("width", m.Width, least, most), within("height", m.Height, 0, most), within("range", m.Range, least, most),
		span("speed", m.SpeedMin, m.SpeedMax, least, fastest), within("pause", m.Pause, 0, maxTime),
	)
}

func (m *plannedMovement) place(g *topology.Graph) error {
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
func (m *plannedMovement) includeHome(g *topology.Graph) {
	if len(m.Nodes) == 0 {
		return
	}
	if id, err := g.ID(m.Nodes[0]); err == nil && g.Details(id).Location != nil {
		home, _ := g.Position(id)
		m.corner = topology.Point{X: min(max(m.corner.X, home.X-m.Width), home.X), Y: min(max(m.corner.Y, home.Y-m.Height), home.Y)}
	}
}

// slots estimates the slots that movement adds: a node keeps one for each that
// has come within its range and is not yet forgotten.
func (m *plannedMovement) slots(p *plan) int {
	if m == nil {
		return 0
	}
	memory := min(cmp.Or(p.Settings.Forget, p.Settings.Until), p.Settings.Until)
	swept := math.Pi*m.Range*m.Range + 4*m.Range*m.SpeedMax*memory
	// Waypoints crowd the middle of the area, to about twice the mean density.
	share := min(1, 2*swept/(m.Width*m.Height))
	nodes, movers := len(m.moving), cmp.Or(len(m.Nodes), len(m.moving))
	return int(share * float64(nodes*min(2*movers, nodes)))
}

// walker is a node's position, and the leg that it is on.
type walker struct {
	at, from, to topology.Point
	left, due    float64
	inRange      []bool // by node
}

func (w *world) beginMovement() {
	m := w.plan.movement
	if m == nil {
		return
	}
	rng := rand.New(&w.chance.movement)
	w.walkers = make([]walker, len(w.nodes))
	for id := range w.walkers {
		k := &w.walkers[id]
		k.at, _ = w.plan.Topology.Position(id)
		if m.moving[id] {
			k.to, k.due, k.inRange = m.anywhere(rng), -m.Pause, make([]bool, len(w.nodes))
		}
	}
	w.move()
}

func (m *plannedMovement) anywhere(rng *rand.Rand) topology.Point {
	return topology.Point{X: lerp(m.corner.X, m.corner.X+m.Width, rng.Float64()), Y: lerp(m.corner.Y, m.corner.Y+m.Height, rng.Float64())}
}

// lerp's conversion forbids fused multiply-add, which differs by processor.
func lerp(from, to, share float64) float64 { return from + float64((to-from)*share) }

func (k *walker) walk(m *plannedMovement, now float64, rng *rand.Rand) {
	for now >= k.due+m.Pause {
		k.from, k.to, k.left = k.to, m.anywhere(rng), k.due+m.Pause
		k.due = k.left + max(k.from.Distance(k.to)/lerp(m.SpeedMin, m.SpeedMax, rng.Float64()), tick(1).time())
	}
	share := min(1, (now-k.left)/(k.due-k.left))
	k.at = topology.Point{X: lerp(k.from.X, k.to.X, share), Y: lerp(k.from.Y, k.to.Y, share)}
}

func (w *world) move() {
	m, rng := w.plan.movement, rand.New(&w.chance.movement)
	w.schedule(w.now+m.step, movementTimer, 0)
	for id := range w.walkers {
		if m.moving[id] {
			w.walkers[id].walk(m, w.now.time(), rng)
		}
	}
	for a := range w.walkers {
		k := &w.walkers[a]
		for b, was := range k.inRange {
			if m.moving[b] && b <= a || was == (k.at.Distance(w.walkers[b].at) <= m.Range) {
				continue
			}
			k.inRange[b] = !was
			p := w.between(batman.NodeID(a), batman.NodeID(b))[0]
			p.quality = [2]float64{1, 1}
			w.block(p, byDistance, was)
		}
	}
}

// partStrangers frees the slots of nodes that have moved apart and forgotten
// each other. Otherwise each node would end with a slot for every other.
func (w *world) partStrangers() {
	if w.plan.movement == nil {
		return
	}
	for _, p := range w.pairs {
		if p.blocked&byDistance == 0 || p.slots[0] == batman.NoSlot ||
			!w.nodes[p.ends[0]].Silent(p.slots[0]) || !w.nodes[p.ends[1]].Silent(p.slots[1]) ||
			w.medium.holds(p.ends[0], p.slots[0]) || w.medium.holds(p.ends[1], p.slots[1]) {
			continue
		}
		for end, id := range p.ends {
			w.nodes[id].RemoveNeighbour(p.slots[end])
			w.noteChanges(id)
			w.ports[id][p.slots[end]], p.slots[end] = port{}, batman.NoSlot
		}
	}
}
