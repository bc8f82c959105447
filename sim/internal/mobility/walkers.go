package mobility

import (
	"math/rand/v2"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/medium"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/topology"
)

// walker is a node's position, and the leg that it is on.
type walker struct {
	at, from, to topology.Point
	left, due    float64
	inRange      []bool // by node
}

// Walkers moves the nodes of one run.
type Walkers struct {
	run  *medium.Run
	plan *Plan
	list []walker // by node
}

// NewWalkers puts each node where it starts. The first call of Move makes the links.
func NewWalkers(run *medium.Run, m *Plan) *Walkers {
	w, rng := &Walkers{run: run, plan: m, list: make([]walker, len(run.Nodes))}, rand.New(&run.Chance.Movement)
	for id := range w.list {
		k := &w.list[id]
		k.at, _ = run.Wiring.Topology.Position(id)
		if m.moving[id] {
			k.to, k.due, k.inRange = m.anywhere(rng), -m.Pause, make([]bool, len(w.run.Nodes))
		}
	}
	return w
}

// Positions returns where each node is.
func (w *Walkers) Positions() (points []topology.Point) {
	for _, k := range w.list {
		points = append(points, k.at)
	}
	return points
}

func (m *Plan) anywhere(rng *rand.Rand) topology.Point {
	return topology.Point{X: lerp(m.corner.X, m.corner.X+m.Width, rng.Float64()), Y: lerp(m.corner.Y, m.corner.Y+m.Height, rng.Float64())}
}

// lerp's conversion forbids fused multiply-add, which differs by processor.
func lerp(from, to, share float64) float64 { return from + float64((to-from)*share) }

func (k *walker) walk(m *Plan, now float64, rng *rand.Rand) {
	for now >= k.due+m.Pause {
		k.from, k.to, k.left = k.to, m.anywhere(rng), k.due+m.Pause
		k.due = k.left + max(k.from.Distance(k.to)/lerp(m.SpeedMin, m.SpeedMax, rng.Float64()), clock.Tick(1).Time())
	}
	share := min(1, (now-k.left)/(k.due-k.left))
	k.at = topology.Point{X: lerp(k.from.X, k.to.X, share), Y: lerp(k.from.Y, k.to.Y, share)}
}

// Move updates the positions, and makes or cuts the links that distance decides.
func (w *Walkers) Move() {
	m, rng := w.plan, rand.New(&w.run.Chance.Movement)
	for id := range w.list {
		if m.moving[id] {
			w.list[id].walk(m, w.run.Now.Time(), rng)
		}
	}
	for a := range w.list {
		k := &w.list[a]
		for b, was := range k.inRange {
			if m.moving[b] && b <= a || was == (k.at.Distance(w.list[b].at) <= m.Range) {
				continue
			}
			k.inRange[b] = !was
			p := w.run.Between(batman.NodeID(a), batman.NodeID(b))[0]
			p.Quality = [2]float64{1, 1}
			w.run.Block(p, network.ByDistance, was)
		}
	}
}

// FreeForgottenSlots frees the slots of nodes that have moved apart and forgotten
// each other. Otherwise each node would end with a slot for every other.
func (w *Walkers) FreeForgottenSlots(m medium.Medium) {
	for _, p := range w.run.Pairs {
		if p.Blocked&network.ByDistance == 0 || p.Slots[0] == batman.NoSlot ||
			!w.run.Nodes[p.Ends[0]].Silent(p.Slots[0]) || !w.run.Nodes[p.Ends[1]].Silent(p.Slots[1]) ||
			m.Holds(p.Ends[0], p.Slots[0]) || m.Holds(p.Ends[1], p.Slots[1]) {
			continue
		}
		for end, id := range p.Ends {
			w.run.Nodes[id].RemoveNeighbour(p.Slots[end])
			w.run.NoteChanges(id)
			w.run.Ports[id][p.Slots[end]], p.Slots[end] = network.Port{}, batman.NoSlot
		}
	}
}
