//go:build linux

package daemon_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/topology"
)

var (
	contest     = flag.String("contest", "", "`network`, such as ring:9, on which to set loopfree against babeld")
	contestCuts = flag.Int("cuts", 4, "number of cuts for each figure of the contest")
	hellos      = []time.Duration{time.Second / 2, time.Second, 2 * time.Second}
)

// entrant is a program with its interval.
type entrant struct {
	name             string
	interval, warmup time.Duration
	start            func(t *testing.T, h *testbed.Host)
}

func babeldAt(hello time.Duration) entrant {
	return entrant{"babeld", hello, 24 * hello, func(_ *testing.T, h *testbed.Host) { h.StartBabeld(hello) }}
}

// loopfreeAt has its window of 64 numbers full by the time of the cut.
func loopfreeAt(interval time.Duration) entrant {
	return entrant{"loopfree", interval, 54 * interval, func(t *testing.T, h *testbed.Host) {
		start(t, h, testbed.Radio, "--variant", "loopfree", "--interval", interval.String())
	}}
}

// TestContest prints the measured rows of docs/outage.csv. All of loopfree's
// times scale with its interval, so one trial tells which matches babeld's bytes.
func TestContest(t *testing.T) {
	if *contest == "" {
		t.Skip("it takes some minutes: ask for it with -contest ring:9")
	}
	g := generate(t, *contest)
	entrants := []entrant{loopfreeAt(time.Second)}
	for _, hello := range hellos {
		entrants = append(entrants, babeldAt(hello))
	}
	bytes := compete(t, g, entrants)
	if t.Failed() {
		return
	}
	entrants = nil
	for _, budget := range bytes[1:] {
		// The margin is for the error of that trial.
		entrants = append(entrants, loopfreeAt(time.Duration(1.03*bytes[0]/budget*1000)*time.Millisecond))
	}
	compete(t, g, entrants)
}

// compete gives each entrant a new mesh for each cut, all at once. It returns
// their bytes for each node and second.
func compete(t *testing.T, g *topology.Graph, entrants []entrant) (bytes []float64) {
	bytes, outages := make([]float64, len(entrants)), make([][]float64, len(entrants))
	var lock sync.Mutex
	var trials sync.WaitGroup
	for i, e := range entrants {
		for cut := range *contestCuts {
			trials.Go(func() {
				t.Run(fmt.Sprint(e.name, ",", e.interval, ",", cut), func(t *testing.T) {
					rate, outage := trial(t, g, e, g.Links()[cut*len(g.Links()) / *contestCuts])
					lock.Lock()
					defer lock.Unlock()
					bytes[i], outages[i] = bytes[i]+rate/float64(*contestCuts), append(outages[i], outage.Seconds())
				})
			})
		}
	}
	trials.Wait()
	for i, e := range entrants {
		if sum := 0.0; len(outages[i]) == *contestCuts {
			for _, outage := range outages[i] {
				sum += outage
			}
			fmt.Printf("%s,%s,measured,%v,%.0f,%.2f,%.2f,%.2f\n", *contest, e.name, e.interval.Seconds(), bytes[i],
				sum/float64(*contestCuts), slices.Min(outages[i]), slices.Max(outages[i]))
		}
	}
	return bytes
}

// trial counts bytes while nothing changes, which leaves out babeld's triggered
// updates, and then cuts a link. The outage lasts until all pairs work, and stay
// so for five intervals.
func trial(t *testing.T, g *topology.Graph, e entrant, cut topology.Link) (bytes float64, outage time.Duration) {
	mesh := testbed.NewMesh(t, g)
	for _, h := range mesh.Hosts {
		e.start(t, h)
	}
	testbed.Eventually(t, "all pairs work", func() bool { time.Sleep(e.interval); return mesh.Connected(g) })
	time.Sleep(e.warmup)
	began, before := time.Now(), mesh.SentBytes()
	// babeld's updates and IHUs repeat within 12 hellos.
	time.Sleep(12 * e.interval)
	bytes = float64(mesh.SentBytes()-before) / time.Since(began).Seconds() / float64(g.Len())

	nodes := make([]topology.Node, g.Len())
	for id := range nodes {
		nodes[id].Name = g.Name(id)
	}
	left, err := topology.New(nodes, slices.DeleteFunc(slices.Clone(g.Links()), func(l topology.Link) bool {
		return l.From == cut.From && l.To == cut.To || l.From == cut.To && l.To == cut.From
	}))
	must(t, err)
	time.Sleep(rand.N(e.interval))
	mesh.SetLinks(left.Links())
	const poll = 100 * time.Millisecond
	for began = time.Now(); time.Since(began) < outage+5*e.interval; time.Sleep(poll) {
		if at := time.Since(began); !mesh.Connected(left) {
			outage = at + poll/2
		}
		if outage > 50*e.interval {
			t.Fatal("the mesh has not recovered")
		}
	}
	return bytes, outage
}
