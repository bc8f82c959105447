package assess

import "slices"

// trust compares the prediction with the next hops that nodes report. No other
// part of an assessment reads those.
func (m *mesh) trust(nodes []Node) *Trust {
	t := &Trust{Differing: []Ref{}}
	for _, n := range nodes {
		// A next hop means nothing without the gateway that it leads to.
		if n.ReportedNextHop == (Ref{}) || n.Gateway == (Ref{}) || n.GatewayChosen {
			continue
		}
		agrees, neighbours := n.NextHop == n.ReportedNextHop, m.adjacency[n.Node.Index]
		if t.All.count(agrees); len(neighbours) > 1 && !slices.Contains(neighbours, n.Gateway.Index) {
			t.WithChoice.count(agrees)
		}
		if !agrees {
			t.Differing = append(t.Differing, n.Node)
		}
	}
	if t.All.Reported == 0 {
		return nil
	}
	return t
}

func (a *Agreement) count(agrees bool) {
	if a.Reported++; agrees {
		a.Predicted++
	}
}
