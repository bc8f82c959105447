package assess

import (
	"cmp"
	"context"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// loads has what each interface sends and hears, by node.
type loads struct {
	*mesh
	byNode    [][]sim.InterfaceTraffic
	estimated bool
}

// traffic measures all interfaces, and fills in the nodes' uplinks.
func (s *simulator) traffic(ctx context.Context, m *mesh, nodes []Node) (loads, error) {
	const budget, watchedRounds = 40_000, 20
	defer s.finish(trafficWork)
	l := loads{mesh: m, byNode: make([][]sim.InterfaceTraffic, m.graph.Len())}
	certain := m.gateways
	if m.usesNearestGateways {
		certain = nil
	}
	followed, standsFor := m.sample(budget, certain)
	if len(followed) == 0 {
		return l, nil
	}
	f, err := s.focus(m, m.connections, followed, standsFor)
	if err != nil {
		return l, err
	}
	f.Settings.Runs, f.Settings.Until, f.Settings.Sample = 1, f.Settings.Warmup+watchedRounds*m.round, watchedRounds*m.round
	var end sim.Snapshot
	f.Watch = func(batman.Variant, int) sim.Observer { return sim.Observer{Sample: func(s sim.Snapshot) { end = s }} }
	if err := s.run(ctx, trafficWork, f.Experiment); err != nil {
		return l, err
	}
	for i := range nodes {
		if id := nodes[i].Node.Index; len(m.adjacency[id]) > 0 {
			l.byNode[id] = end.Traffic(f.place[id])
			nodes[i].UplinkGB = l.uplink(id).GB
		}
	}
	l.estimated = slices.Max(standsFor) > 1
	return l, nil
}

// uplink adds up a node's VPN interfaces.
func (l loads) uplink(id int) Uplink {
	var sent, heard float64
	for _, on := range l.byNode[id] {
		if on.Type == topology.VPN {
			sent, heard = sent+on.Sent, heard+on.Heard
		}
	}
	return Uplink{l.ref(id), stats.Round(sent * stats.KbitPerByte), stats.Round(heard * stats.KbitPerByte), stats.Round((sent + heard) * stats.GBPerMonth)}
}

// sumUp returns the traffic of some nodes.
func (l loads) sumUp(nodes []Node) Traffic {
	t := Traffic{Estimated: l.estimated}
	for _, linkType := range topology.LinkTypes() {
		if part := l.ofType(nodes, linkType); part.Interfaces > 0 {
			t.ByType = append(t.ByType, part)
		}
	}
	var routers, hubs []Uplink
	for _, n := range nodes {
		switch uplink := l.uplink(n.Node.Index); {
		case uplink.GB == 0:
		case l.isHub(n.Node.Index):
			hubs = append(hubs, uplink)
		default:
			routers = append(routers, uplink)
		}
	}
	byGB := func(a, b Uplink) int { return cmp.Or(cmp.Compare(a.GB, b.GB), a.Node.Index-b.Node.Index) }
	if slices.SortFunc(routers, byGB); routers != nil {
		t.TypicalUplink = &routers[len(routers)/2]
		t.MedianUplinkGB, t.MostUplinkGB = t.TypicalUplink.GB, routers[len(routers)-1].GB
	}
	if hubs != nil {
		t.BusiestServer = new(slices.MaxFunc(hubs, byGB))
	}
	return t
}

// ofType takes the median interface among those of routers, or of all nodes if no router has one.
func (l loads) ofType(nodes []Node, linkType topology.LinkType) TypeTraffic {
	var all, ofRouters []sim.InterfaceTraffic
	sent := 0.0
	for _, n := range nodes {
		for _, on := range l.byNode[n.Node.Index] {
			if on.Type != linkType {
				continue
			}
			if all, sent = append(all, on), sent+on.Sent; !l.isHub(n.Node.Index) {
				ofRouters = append(ofRouters, on)
			}
		}
	}
	if ofRouters == nil {
		ofRouters = all
	}
	if all == nil {
		return TypeTraffic{}
	}
	slices.SortStableFunc(ofRouters, func(a, b sim.InterfaceTraffic) int { return cmp.Compare(a.Sent+a.Heard, b.Sent+b.Heard) })
	median := ofRouters[len(ofRouters)/2]
	return TypeTraffic{linkType.String(), len(all), stats.Round(median.Sent * stats.KbitPerByte), stats.Round(median.Heard * stats.KbitPerByte), stats.Round(sent * stats.KbitPerByte)}
}
