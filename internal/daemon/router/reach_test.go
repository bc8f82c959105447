package router

import (
	"flag"
	"testing"
	"time"
)

var mixes = flag.Uint64("mixes", 12, "number of random networks for each variant in the test of reach")

// twoLinks returns two nodes that share two links. It also returns the links' paths from the first node.
func twoLinks(t *testing.T, config Config, seed uint64) (m *mesh, first, second *path) {
	m = newMesh(t, config, seed, 2)
	first, second = m.join(0, 1, 1), m.join(0, 1, 2)
	m.startAll()
	return m, first, second
}

func TestLoopfreeTakesBackANodeThatIsHeardOnlyOnAFurtherInterface(t *testing.T) {
	var longest time.Duration
	for seed := range uint64(50) {
		m, first, second := twoLinks(t, DefaultConfig(variant(t, "loopfree"), time.Second), seed)
		second.loss, second.back.loss = 1, 1
		m.run(time.Duration(10+5*seed) * time.Second)
		first.loss, first.back.loss, second.loss, second.back.loss = 1, 1, 0, 0
		m.start(0)
		longest = max(longest, m.timeToMend(time.Minute, m.allReached))
	}
	if t.Logf("all addresses are reached after at most %v", longest); longest > 5*time.Second {
		t.Error("that is too late")
	}
}

func TestASecondAddressIsReachedAfterItsLinkFailsOneWay(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		m, _, second := twoLinks(t, config, 1)
		m.run(100 * time.Second)
		second.loss = 1
		t.Logf("reached after %v", m.timeToMend(100*time.Second, m.allReached))
		if m.run(10 * time.Second); !m.allReached() {
			t.Errorf("no route from %v", m.unreached())
		}
	})
}

// randomMesh has up to six nodes, on up to three channels that several may share.
func randomMesh(t *testing.T, config Config, seed uint64) *mesh {
	size := 2 + int(seed%5)
	m := newMesh(t, config, seed, size)
	for a := 1; a < size; a++ {
		sure, channel := m.chance.IntN(a), byte(1+m.chance.IntN(3))
		for b := range a {
			for network := byte(1); network <= 3; network++ {
				if b == sure && network == channel || m.chance.IntN(4) == 0 {
					m.join(a, b, network)
				}
			}
		}
	}
	m.startAll()
	return m
}

// disturb restarts a node, or makes a link fail one way, fail both ways or work.
func (m *mesh) disturb() {
	switch p := m.paths[m.chance.IntN(len(m.paths))]; m.chance.IntN(5) {
	case 0, 1:
		m.start(m.chance.IntN(len(m.nodes)))
	case 2:
		p.loss = 1
	case 3:
		p.loss, p.back.loss = 1, 1
	case 4:
		p.loss, p.back.loss = 0, 0
	}
}

func TestEveryAddressThatCanBeReachedBecomesSo(t *testing.T) {
	eachVariant(t, func(t *testing.T, config Config) {
		if config.Variant.Name() == "alternative-verbatim" {
			t.Skip("it loops for good on any network")
		}
		// These seeds have iv keep a dead hop, to a further interface and to a node.
		seeds := []uint64{33, 84, 299}
		// Further networks take too long for -short, where other variants play only the first.
		for seed := uint64(0); seed < *mixes && !testing.Short(); seed++ {
			seeds = append(seeds, seed)
		}
		if testing.Short() && config.Variant.Name() != "iv" {
			seeds = seeds[:1]
		}
		for _, seed := range seeds {
			m := randomMesh(t, config, seed)
			for range 8 {
				m.run(time.Duration(m.chance.IntN(3)*m.chance.IntN(20_000)) * time.Millisecond)
				m.disturb()
			}
			// The windows have then turned over, and nothing is mended by being forgotten.
			m.run(90 * time.Second)
			for range 10 {
				if m.run(time.Second); !m.allReached() {
					t.Errorf("seed %d: no route from %v", seed, m.unreached())
					break
				}
			}
		}
	})
}
