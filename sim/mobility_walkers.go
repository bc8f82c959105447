package sim

import (
	"math/rand/v2"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// walker is a node's position, and the leg that it is on.
type walker struct {
	at, from, to topology.Point
	left, due    float64
	inRange      []bool // by node
}

// walkers moves the nodes of one run.
type walkers struct {
	run  *liveRun
	plan *plannedMovement
	list []walker // by node
}

// newWalkers puts each node where it starts. The first call of Move makes the links.
func newWalkers(run *liveRun, m *plannedMovement) *walkers {
	w, rng := &walkers{run: run, plan: m, list: make([]walker, len(run.nodes))}, rand.New(&run.chance.movement)
	for id := range w.list {
		k := &w.list[id]
		k.at, _ = run.wiring.topology.Position(id)
		if m.moving[id] {
			k.to, k.due, k.inRange = m.anywhere(rng), -m.Pause, make([]bool, len(w.run.nodes))
		}
	}
	return w
}

// positions returns where each node is.
func (w *walkers) positions() (points []topology.Point) {
	for _, k := range w.list {
		points = append(points, k.at)
	}
	return points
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

func (w *walkers) move() {
	m, rng := w.plan, rand.New(&w.run.chance.movement)
	for id := range w.list {
		if m.moving[id] {
			w.list[id].walk(m, w.run.now.time(), rng)
		}
	}
	for a := range w.list {
		k := &w.list[a]
		for b, was := range k.inRange {
			if m.moving[b] && b <= a || was == (k.at.Distance(w.list[b].at) <= m.Range) {
				continue
			}
			k.inRange[b] = !was
			p := w.run.between(batman.NodeID(a), batman.NodeID(b))[0]
			p.quality = [2]float64{1, 1}
			w.run.block(p, byDistance, was)
		}
	}
}

// partStrangers frees the slots of nodes that have moved apart and forgotten
// each other. Otherwise each node would end with a slot for every other.
func (w *walkers) partStrangers(m medium) {
	for _, p := range w.run.pairs {
		if p.blocked&byDistance == 0 || p.slots[0] == batman.NoSlot ||
			!w.run.nodes[p.ends[0]].Silent(p.slots[0]) || !w.run.nodes[p.ends[1]].Silent(p.slots[1]) ||
			m.holds(p.ends[0], p.slots[0]) || m.holds(p.ends[1], p.slots[1]) {
			continue
		}
		for end, id := range p.ends {
			w.run.nodes[id].RemoveNeighbour(p.slots[end])
			w.run.noteChanges(id)
			w.run.ports[id][p.slots[end]], p.slots[end] = port{}, batman.NoSlot
		}
	}
}
