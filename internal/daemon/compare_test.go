//go:build linux

package daemon_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/daemon"
	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

var compare = flag.Bool("compare", false, "run the long comparison of the simulator with batmand")

// sampling says when routes are read, in OGM intervals.
type sampling struct {
	interval             time.Duration
	warmup, step, points int
}

// routeReader returns one node's routes, by destination.
type routeReader func() (map[string]testbed.Route, error)

// contender is a program whose routes are set beside the simulator's.
type contender struct {
	name  string
	start func(t *testing.T, h *testbed.Host, interval time.Duration) routeReader
}

func batmandWith(name string, args ...string) contender {
	return contender{name, func(_ *testing.T, h *testbed.Host, interval time.Duration) routeReader {
		return h.StartBatmand(append(args, "-o", strconv.Itoa(int(interval.Milliseconds())), testbed.Radio)...).Routes
	}}
}

var plainBatmand = batmandWith("batmand --disable-aggregation", "--disable-aggregation")

var ourDaemon = contender{"batlab daemon", func(t *testing.T, h *testbed.Host, interval time.Duration) routeReader {
	socket := filepath.Join(shortDir(t), "status.sock")
	start(t, h, testbed.Radio, "--interval", interval.String(), "--socket", socket)
	return func() (map[string]testbed.Route, error) {
		status, err := daemon.ReadStatus(t.Context(), socket)
		routes := map[string]testbed.Route{}
		for _, o := range status.Originators {
			if o.NextHop.IsValid() {
				routes[o.Address.String()] = testbed.Route{Via: o.NextHop.String(), Quality: o.Score}
			}
		}
		return routes, err
	}
}}

func TestSimulatorPredictsBatmand(t *testing.T) {
	t.Parallel()
	when := sampling{interval: 300 * time.Millisecond, warmup: 70, step: 6, points: 12}
	for _, name := range []string{"lossy", "one-way"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := readNetwork(t, name)
			measured := measure(t, g, when, plainBatmand)[0]
			// So few readings need wide bounds, for chance and load.
			simulated(t, g, when, 1, 100).compare(measured).expectWithin(t, plainBatmand.name, 0.8, 40)
		})
	}
}

// TestComparison holds batmand and the daemon closely to the simulator's routes, over
// a long run. It prints the figures of docs/findings/batmand.md.
func TestComparison(t *testing.T) {
	if !*compare {
		t.Skip("it takes six minutes: ask for it with -compare")
	}
	when := sampling{interval: time.Second, warmup: 80, step: 5, points: 48}
	contenders := []contender{plainBatmand, batmandWith("batmand"), ourDaemon}
	for name, g := range map[string]*topology.Graph{"paper": generate(t, "paper"), "lossy": readNetwork(t, "lossy")} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			measured, predicted := measure(t, g, when, contenders...), simulated(t, g, when, 1, 200)
			table := layout.NewTable("lrrrrr")
			table.Add(name, "routes differ", "likeliest hop", "likely hop", "quality error", "quality bias")
			for i, c := range contenders {
				got := predicted.compare(measured[i])
				got.expectWithin(t, c.name, 0.95, 15)
				table.Add(got.row(c.name)...)
			}
			for seed := uint64(2); seed <= 4; seed++ {
				table.Add(predicted.compare(simulated(t, g, when, seed, 1)).row(fmt.Sprint("one simulated run, seed ", seed))...)
			}
			fmt.Print("\n", table)
		})
	}
}

func readNetwork(t *testing.T, name string) *topology.Graph {
	file, err := os.Open("testdata/" + name + ".txt")
	expect.NoError(t, err)
	defer file.Close()
	g, _, err := topology.Read(file, topology.ReadOptions{Directed: true})
	expect.NoError(t, err)
	return g
}

// measure runs each contender on a copy of the network, all at once.
func measure(t *testing.T, g *topology.Graph, when sampling, contenders ...contender) []*tally {
	readers, tallies := make([][]routeReader, len(contenders)), make([]*tally, len(contenders))
	for i, c := range contenders {
		for _, h := range testbed.NewMesh(t, g).Hosts {
			readers[i] = append(readers[i], c.start(t, h, when.interval))
		}
		tallies[i] = newTally(g.Len())
	}
	began := time.Now()
	var nodes errgroup.Group
	for i := range contenders {
		for id, read := range readers[i] {
			nodes.Go(func() error {
				for point := range when.points {
					time.Sleep(time.Until(began.Add(time.Duration(when.warmup+point*when.step) * when.interval)))
					routes, err := read()
					if err != nil {
						return err
					}
					tallies[i].add(id, routes)
				}
				return nil
			})
		}
	}
	expect.NoError(t, nodes.Wait())
	return tallies
}

// simulated tallies runs of `simulate --variant iv --preset mesh`.
func simulated(t *testing.T, g *topology.Graph, when sampling, seed uint64, runs int) *tally {
	iv, err := batman.Lookup("iv")
	expect.NoError(t, err)
	s, seen := sim.Mesh(), newTally(g.Len())
	s.Seed, s.Runs, s.Sample, s.Until = seed, runs, float64(when.step), float64(when.warmup+(when.points-1)*when.step)
	observer := sim.Observer{Sample: func(now sim.Snapshot) {
		for id, node := range now.Nodes {
			if now.Time >= float64(when.warmup) {
				seen.add(id, routesOf(node, g.Len()))
			}
		}
	}}
	for run := range runs {
		expect.NoError(t, sim.Observe(t.Context(), sim.Experiment{Topology: g, Settings: s}, iv, run, observer))
	}
	return seen
}

func routesOf(node batman.Node, nodes int) map[string]testbed.Route { //nolint:staticcheck // sim.Snapshot.Nodes has this type
	routes := map[string]testbed.Route{}
	for destination := range batman.NodeID(nodes) {
		if slot := node.NextHop(destination); slot != batman.NoSlot {
			via, _ := node.Neighbour(slot)
			routes[testbed.Address(int(destination))] = testbed.Route{Via: testbed.Address(int(via)), Quality: node.Ranking(destination, slot).Score}
		}
	}
	return routes
}
