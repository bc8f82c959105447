package testbed

import (
	"fmt"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

// The hosts are a triangle with routes set by hand, in a table of their own as batmand's are.
func TestAMeshIsConnectedWhileItsRoutesFollowItsLinks(t *testing.T) {
	g, err := topology.Generate("ring:3", 1)
	expect.NoError(t, err)
	m := NewMesh(t, g)
	route := func(from, to, via int) {
		m.Hosts[from].IP(fmt.Sprintf("route replace %s via %s table 66", Address(to), Address(via)))
	}
	expect.Equal(t, "connected with no routes", m.Connected(), false)
	for _, l := range g.Links() {
		route(l.From, l.To, l.To)
	}
	expect.Equal(t, "connected directly", m.Connected(), true)
	m.Cut(1, 0)
	route(0, 1, 2)
	expect.Equal(t, "connected while 1 still takes the cut link", m.Connected(), false)
	route(1, 0, 2)
	route(2, 1, 0)
	expect.Equal(t, "connected with a loop of 0 and 2", m.Connected(), false)
	route(2, 1, 1)

	const interval = 200 * time.Millisecond
	began := time.Now()
	if took := m.TimeRecovery(interval, time.Minute); took > time.Since(began)-4*interval {
		t.Errorf("routes that work at once were mended after %v, and watched for %v", took, time.Since(began))
	}
}
