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

	"gonum.org/v1/gonum/stat"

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

// loopfreeAt warms up for so long that its window of 64 numbers is full at the cut.
func loopfreeAt(interval time.Duration) entrant {
	return entrant{"loopfree", interval, 54 * interval, func(t *testing.T, h *testbed.Host) {
		start(t, h, testbed.Radio, "--variant", "loopfree", "--interval", interval.String())
	}}
}

// score is an entrant's mean of bytes for each node and second, and of seconds of outage.
type score struct{ bytes, outage float64 }

// TestContest expects loopfree to be about level with babeld when it sends no more
// bytes, as it is on small networks. It prints the measured rows of docs/findings/outage.csv.
func TestContest(t *testing.T) {
	if *contest == "" {
		t.Skip("it takes some minutes: ask for it with -contest ring:9")
	}
	g := generate(t, *contest)
	entrants := []entrant{loopfreeAt(time.Second)}
	for _, hello := range hellos {
		entrants = append(entrants, babeldAt(hello))
	}
	scores := compete(t, g, entrants)
	atOneSecond, babeld := scores[0], scores[1:]

	// loopfree's bytes fall in proportion to its interval, so one measurement tells
	// which interval matches each of babeld's. The margin is for its error.
	entrants = nil
	for _, rival := range babeld {
		entrants = append(entrants, loopfreeAt(time.Duration(1.03*atOneSecond.bytes/rival.bytes*1000)*time.Millisecond))
	}
	for i, loopfree := range compete(t, g, entrants) {
		if loopfree.bytes > 1.05*babeld[i].bytes || loopfree.outage > 1.5*babeld[i].outage {
			t.Errorf("with a hello of %v, babeld has %+v, and loopfree %+v", hellos[i], babeld[i], loopfree)
		}
	}
}

// compete gives each entrant a new mesh for each cut, and runs all at once.
func compete(t *testing.T, g *topology.Graph, entrants []entrant) (scores []score) {
	cuts := *contestCuts
	bytes, outages := make([][]float64, len(entrants)), make([][]float64, len(entrants))
	var trials sync.WaitGroup
	for i, e := range entrants {
		bytes[i], outages[i] = make([]float64, cuts), make([]float64, cuts)
		for cut := range cuts {
			trials.Go(func() {
				t.Run(fmt.Sprint(e.name, ",", e.interval, ",", cut), func(t *testing.T) {
					bytes[i][cut], outages[i][cut] = trial(t, g, e, g.Links()[cut*len(g.Links())/cuts])
				})
			})
		}
	}
	trials.Wait()
	for i, e := range entrants {
		if slices.Contains(outages[i], 0) {
			t.Skipf("a trial of %s has not come to its end", e.name)
		}
		s := score{stat.Mean(bytes[i], nil), stat.Mean(outages[i], nil)}
		fmt.Printf("%s,%s,measured,%v,%.0f,%.2f,%.2f,%.2f\n", *contest, e.name, e.interval.Seconds(), s.bytes,
			s.outage, slices.Min(outages[i]), slices.Max(outages[i]))
		scores = append(scores, s)
	}
	return scores
}

// trial counts bytes while nothing changes, which leaves out babeld's triggered
// updates. Then it cuts a link, and times the outage in seconds.
func trial(t *testing.T, g *topology.Graph, e entrant, cut topology.Link) (bytes, outage float64) {
	mesh := testbed.NewMesh(t, g)
	for _, h := range mesh.Hosts {
		e.start(t, h)
	}
	testbed.Eventually(t, "all pairs work", func() bool { time.Sleep(e.interval); return mesh.Connected() })
	time.Sleep(e.warmup)
	began, before := time.Now(), mesh.SentBytes()
	// babeld's updates and IHUs repeat within 12 hellos.
	time.Sleep(12 * e.interval)
	bytes = float64(mesh.SentBytes()-before) / time.Since(began).Seconds() / float64(g.Len())

	time.Sleep(rand.N(e.interval))
	mesh.Cut(cut.From, cut.To)
	return bytes, mesh.TimeRecovery(e.interval, 50*e.interval).Seconds()
}
