package medium

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/network"
	"github.com/batlab/batlab/topology"
)

// onLine returns a medium for three nodes in a line, whose rebroadcasts take 1 s.
func onLine(t *testing.T, buffer int) Medium {
	g, err := topology.Generate("line:3", 1)
	expect.NoError(t, err)
	variant, err := batman.Lookup("literal")
	expect.NoError(t, err)
	wiring, err := network.NewWiring(network.WiringConfig{Topology: g, Moves: func(batman.NodeID) bool { return false }, InterfaceLimit: 1})
	expect.NoError(t, err)
	n := network.New(network.Config{Wiring: wiring, Variant: variant, Params: batman.MeshParams(), Own: make([]batman.Values, 3), Destinations: 3})
	r := NewRun(n, Config{Buffer: buffer, Delay: clock.Between(1, 1), MostInFlight: 100})
	r.Interrupted = t.Context().Err
	r.Begin(1, 0)
	m := New(r)
	m.Reset()
	return m
}

func TestANodeHoldsAnOGMUntilItHasRelayedOrDiscardedIt(t *testing.T) {
	for _, buffer := range []int{0, 8} {
		for _, end := range []func(Medium){func(m Medium) { m.Advance(clock.Ticks(1)) }, func(m Medium) { m.Discard(1) }} {
			m := onLine(t, buffer)
			m.Fire(0, OwnOGM)
			m.Advance(clock.Ticks(0.9))
			m.Discard(2)
			expect.Equal(t, "who holds one from which slot", []bool{m.Holds(1, 0), m.Holds(1, 1), m.Holds(0, 0), m.Holds(2, 0)}, []bool{true, false, false, false})
			end(m)
			expect.Equal(t, "held at the end", m.Holds(1, 0), false)
		}
	}
}
