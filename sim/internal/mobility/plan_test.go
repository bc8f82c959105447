package mobility

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

func place(t *testing.T, model Model, nodes ...topology.Node) *Plan {
	g, err := topology.New(nodes, nil)
	expect.NoError(t, err)
	m, err := NewPlan(model, g, 100)
	expect.NoError(t, err)
	return m
}

func TestTheAreaStartsAtTheLeastCoordinatesOfTheFixedNodes(t *testing.T) {
	m := place(t, Model{Nodes: []string{"c"}, Range: 100, SpeedMax: 4},
		topology.Node{Name: "a", Position: &topology.Point{X: 30, Y: 5}}, topology.Node{Name: "b", Position: &topology.Point{X: 10, Y: 20}},
		topology.Node{Name: "c", Position: &topology.Point{X: 1, Y: 1}})
	expect.Equal(t, "corner", m.corner, topology.Point{X: 10, Y: 5})
	expect.Equal(t, "who moves", []bool{m.Moves(0), m.Moves(1), m.Moves(2)}, []bool{false, false, true})
	expect.Equal(t, "the time for a fiftieth of the range", m.Step.Time(), 0.5)
}

func TestSlotsGrowWithTheAreaThatARadioSweeps(t *testing.T) {
	m := &Plan{Model: Model{Width: 1000, Height: 100, Range: 10, SpeedMax: 2}, moving: make([]bool, 100)}
	// In 50 s that is 314 + 4000 of 100,000, at twice the mean density.
	expect.Equal(t, "slots if all move", m.Slots(50), 862)
	expect.Equal(t, "slots once all have met", m.Slots(1e6), 100*100)
	m.Nodes = []string{"a"}
	expect.Equal(t, "slots if one moves", m.Slots(1e6), 2*100)
}

func TestAWalkerKeepsItsSpeedAndPausesAtEachWaypoint(t *testing.T) {
	m := &Plan{Model: Model{Width: 100, Height: 50, SpeedMin: 2, SpeedMax: 2, Pause: 3}, corner: topology.Point{X: 1000, Y: 500}}
	rng := rand.New(rand.NewPCG(1, 1))
	k := walker{from: m.corner, to: topology.Point{X: 1020, Y: 500}, left: 10, due: 20}
	for _, c := range [][2]float64{{15, 1010}, {20, 1020}, {22.9, 1020}} {
		k.walk(m, c[0], rng)
		expect.Equal(t, fmt.Sprint("the position at ", c[0]), k.at, topology.Point{X: c[1], Y: 500})
	}
	k.walk(m, 24, rng)
	expect.Near(t, "the way after the pause", k.at.Distance(topology.Point{X: 1020, Y: 500}), 2, 1e-9)
	var sum topology.Point
	for range 1000 {
		p := m.anywhere(rng)
		sum.X, sum.Y = sum.X+p.X/1000, sum.Y+p.Y/1000
	}
	expect.Near(t, "the mean waypoint's distance from the middle", sum.Distance(topology.Point{X: 1050, Y: 525}), 0, 3)
}

func TestTheAreaIsShiftedNoFurtherThanToTheMovingNodesPlaceOnTheMap(t *testing.T) {
	g, _, err := topology.Read(strings.NewReader("graph {a [lat=53.0 lon=8.0]; b [lat=53.1 lon=8.1]; c [lat=53.05 lon=8.05]}"), topology.ReadOptions{})
	expect.NoError(t, err)
	home, _ := g.Position(2)
	corner := func(width, height float64) topology.Point {
		m, err := NewPlan(Model{Nodes: []string{"c"}, Width: width, Height: height, Range: 1, SpeedMax: 1}, g, 100)
		expect.NoError(t, err)
		return m.corner
	}
	a, _ := g.Position(0)
	b, _ := g.Position(1)
	expect.Equal(t, "a small area", corner(100, 50), topology.Point{X: home.X - 100, Y: home.Y - 50})
	expect.Equal(t, "one that includes it anyway", corner(1e5, 1e5), topology.Point{X: min(a.X, b.X), Y: min(a.Y, b.Y)})
}
