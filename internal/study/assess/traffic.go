package assess

import (
	"context"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

const (
	kbitPerByte = 8.0 / 1000
	// gbPerMonth is what one byte a second comes to in 30 days.
	gbPerMonth = 30 * 24 * 3600 / 1e9
)

// traffic measures what each interface sends and hears, and fills in the nodes' uplinks.
func (s *simulator) traffic(ctx context.Context, m *mesh, nodes []Node) (t Traffic, err error) {
	const budget, watchedRounds = 40_000, 20
	followed, standsFor := m.sample(budget, m.gateways)
	if len(followed) == 0 {
		return t, nil
	}
	f, err := s.focus(m, followed, standsFor)
	if err != nil {
		return t, err
	}
	f.Settings.Runs, f.Settings.Until = 1, f.Settings.Warmup+watchedRounds*f.Settings.Interval()
	f.Settings.Sample = watchedRounds * f.Settings.Interval()
	var end sim.Snapshot
	f.Watch = func(batman.Variant, int) sim.Observer { return sim.Observer{Sample: func(s sim.Snapshot) { end = s }} }
	if err := s.run(ctx, f.Experiment); err != nil {
		return t, err
	}

	sums, uplinks := map[topology.LinkType]TypeTraffic{}, []float64{}
	for i := range nodes {
		node := &nodes[i]
		if len(m.adjacency[node.Node.Index]) == 0 {
			continue
		}
		for _, on := range end.Traffic(f.place[node.Node.Index]) {
			sum := sums[on.Type]
			sums[on.Type] = TypeTraffic{on.Type.String(), sum.Interfaces + 1, sum.SentKbit + on.Sent*kbitPerByte, sum.HeardKbit + on.Heard*kbitPerByte}
			if on.Type == topology.VPN {
				node.UplinkGB = rounded(node.UplinkGB + (on.Sent+on.Heard)*gbPerMonth)
			}
		}
		if node.UplinkGB > 0 && !node.IsGateway {
			uplinks = append(uplinks, node.UplinkGB)
		}
	}
	for _, linkType := range topology.LinkTypes() {
		if sum, count := sums[linkType], float64(sums[linkType].Interfaces); count > 0 {
			t.ByType = append(t.ByType, TypeTraffic{sum.Type, sum.Interfaces, rounded(sum.SentKbit / count), rounded(sum.HeardKbit / count)})
		}
	}
	if slices.Sort(uplinks); len(uplinks) > 0 {
		t.MedianUplinkGB, t.MostUplinkGB = uplinks[len(uplinks)/2], uplinks[len(uplinks)-1]
	}
	t.Estimated = len(followed) < m.source.Len()
	return t, nil
}
