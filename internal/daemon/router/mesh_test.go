package router

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/batlab/batlab/internal/base/stopwatch"
	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
)

// mesh is routers that hear each other in virtual time.
type mesh struct {
	tb     testing.TB
	config Config
	chance *rand.Rand
	now    time.Duration
	nodes  []*meshNode
	paths  []*path
	// datagrams and bytes count what was sent, with all headers down to Ethernet.
	datagrams, bytes int
}

type meshNode struct {
	*subject
	ports        []Interface
	started, due time.Duration
}

// path is one direction of a link.
type path struct {
	from, to    *meshNode
	leaves, end Interface
	back        *path
	loss        float64
}

func (p *path) worksBothWays() bool { return p.loss < 1 && p.back.loss < 1 }

func newMesh(tb testing.TB, config Config, seed uint64, size int) *mesh {
	config.Originators, config.Neighbours = 100, 20
	m := &mesh{tb: tb, config: config, chance: rand.New(rand.NewPCG(seed, 0))}
	for range size {
		m.nodes = append(m.nodes, &meshNode{})
	}
	return m
}

// radioMesh returns running routers with one interface each.
func radioMesh(tb testing.TB, config Config, seed uint64, g *topology.Graph, loss float64) *mesh {
	m := newMesh(tb, config, seed, g.Len())
	for _, l := range g.Links() {
		if l.From < l.To {
			p := m.join(l.From, l.To, 1)
			p.loss, p.back.loss = loss, loss
		}
	}
	m.startAll()
	return m
}

func generate(tb testing.TB, spec string) *topology.Graph {
	g, err := topology.Generate(spec, 1)
	expect.NoError(tb, err)
	return g
}

// join links two nodes by their interfaces in a network, which it adds if need be.
func (m *mesh) join(a, b int, network byte) *path {
	port := func(id int) Interface {
		on := Interface{fmt.Sprint("net", network), int(network), address(network, byte(1+id)), address(network, 255), true}
		if n := m.nodes[id]; !slices.Contains(n.ports, on) {
			n.ports = append(n.ports, on)
		}
		return on
	}
	forth := &path{from: m.nodes[a], to: m.nodes[b], leaves: port(a), end: port(b)}
	forth.back = &path{from: forth.to, to: forth.from, leaves: forth.end, end: forth.leaves, back: forth}
	m.paths = append(m.paths, forth, forth.back)
	return forth
}

func (m *mesh) startAll() {
	for id := range m.nodes {
		m.start(id)
	}
}

// start also restarts a node. It then announces the given networks.
func (m *mesh) start(id int, announce ...netip.Prefix) {
	n, config := m.nodes[id], m.config
	config.Announce = announce
	n.subject, n.started, n.due = seededSubject(m.tb, config, m.chance.Uint64(), n.ports), m.now, m.now
}

func (m *mesh) run(d time.Duration) {
	for end := m.now + d; ; {
		n := slices.MinFunc(m.nodes, func(a, b *meshNode) int { return int(a.due - b.due) })
		if m.now = min(n.due, end); n.due > end {
			return
		}
		n.due = n.started + n.Advance(m.now-n.started)
		for _, datagram := range n.sent {
			m.deliver(n, datagram)
		}
		n.sent = nil
	}
}

func (m *mesh) deliver(from *meshNode, datagram sent) {
	const headers = 14 + 20 + 8
	m.datagrams, m.bytes = m.datagrams+1, m.bytes+headers
	for _, ogm := range datagram.ogms {
		m.bytes += from.format.Size(&ogm)
	}
	for _, p := range m.paths {
		if p.from == from && p.leaves == datagram.on && m.chance.Float64() >= p.loss {
			p.to.clock, p.to.due = m.now-p.to.started, m.now
			p.to.hear(p.end, p.leaves.Address, datagram.ogms...)
		}
	}
}

// timeToMend returns the time that passes until routes are mended, as the stopwatch
// decides that. It returns the limit if they do not work by then.
func (m *mesh) timeToMend(limit time.Duration, work func() bool) time.Duration {
	step := m.config.Interval / stopwatch.PollsPerInterval
	var watch stopwatch.Route
	for poll := uint32(1); watch.Works() || time.Duration(poll)*step < limit; poll++ {
		m.run(step)
		if watch.Poll(poll, work()); watch.Mended(poll) {
			return time.Duration(watch) * step
		}
	}
	return limit
}

// arrives follows a packet along the installed routes, over links that work both ways.
func (m *mesh) arrives(at *meshNode, to netip.Addr) bool {
	for range m.nodes {
		if at.isOwn(to) || at.leadsTo(hostRoute(to)) {
			return true
		}
		hop := at.routes[hostRoute(to)]
		i := slices.IndexFunc(m.paths, func(p *path) bool {
			return p.from == at && p.leaves.Index == hop.Interface && p.end.Address == hop.Via && p.worksBothWays()
		})
		if i < 0 {
			return false
		}
		at = m.paths[i].to
	}
	return false
}

// unreached names the addresses that nodes could reach and do not.
func (m *mesh) unreached() (pairs []string) {
	for _, from := range m.nodes {
		for _, to := range m.island(from) {
			for _, on := range to.ports {
				if !m.arrives(from, on.Address) {
					pairs = append(pairs, fmt.Sprint(from.identity(), " to ", on.Address))
				}
			}
		}
	}
	return pairs
}

func (m *mesh) allReached() bool { return len(m.unreached()) == 0 }

func (m *mesh) island(of *meshNode) []*meshNode {
	island := []*meshNode{of}
	for i := 0; i < len(island); i++ {
		for _, p := range m.paths {
			if p.from == island[i] && p.worksBothWays() && !slices.Contains(island, p.to) {
				island = append(island, p.to)
			}
		}
	}
	return island
}
