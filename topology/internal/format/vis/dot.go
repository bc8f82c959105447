package vis

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/dot"
)

// clusterPrefix stands before the primary address in the name of a router's subgraph.
const clusterPrefix = "cluster_"

// olsrStatement tells olsrd's graph from batmand's, which looks the same but has another
// kind of cost. Only olsrd ends its statements with a semicolon, or writes "INFINITE".
var olsrStatement = regexp.MustCompile(`\]\s*;|"INFINITE"`)

// RecogniseDOT returns the format of a graph that a routing daemon wrote, and
// nothing for any other graph.
func RecogniseDOT(g *dot.Graph, text string) string {
	macs, ips, labelled, announces := true, true, len(g.Edges) > 0, false
	for _, e := range g.Edges {
		if e.Attributes.First("quality", "tq", "etx", "loss") != "" {
			return ""
		}
		label := e.Attributes.First("label")
		isLink := entry{label: label}.isLink()
		cost, isNumber := format.ParseNumber(label)
		macs, ips, announces = macs && isMAC(e.Tail.Name), ips && isIP(e.Tail.Name), announces || !isLink
		labelled = labelled && (!isLink || isNumber && (cost >= 1 || g.Name == "topology") || format.IsInfinite(label))
	}
	// batadv-vis draws a cluster for each router. It names the router by its MAC address, or by
	// a host name if it knows one; then only a client or network shows that this is no drawing.
	routers := clusters(g)
	ownClusters := len(routers) > 0 && (announces || !slices.ContainsFunc(routers, func(r router) bool { return !isMAC(r.primary) }))
	layer3 := ips && announces || g.Name == "topology" && (announces || ips && labelled)
	switch {
	case !g.Directed:
		return ""
	case ownClusters && (labelled || announces || len(g.Edges) == 0), macs && labelled:
		return format.BatadvVis
	case !layer3:
		return ""
	case olsrStatement.MatchString(text):
		return format.OLSRDOT
	}
	return format.BatmandVis
}

// clusters returns the routers whose subgraphs are named after one of their nodes.
func clusters(g *dot.Graph) (routers []router) {
	for name, members := range g.Subgraphs {
		primary, isCluster := strings.CutPrefix(name, clusterPrefix)
		r := router{primary: primary}
		for node := range members {
			if node.Name == primary {
				r.line = node.Line
			} else {
				r.secondary = append(r.secondary, node.Name)
			}
		}
		if isCluster && r.line > 0 {
			routers = append(routers, r)
		}
	}
	slices.SortFunc(routers, func(p, q router) int { return cmp.Or(p.line-q.line, strings.Compare(p.primary, q.primary)) })
	return routers
}

// ReadDOT reads a graph in the builder's format.
func ReadDOT(b *format.Builder, g *dot.Graph) error {
	s := reports{routers: clusters(g)}
	for _, e := range g.Edges {
		s.entries = append(s.entries, entry{e.Line, e.Tail.Name, e.Head.Name, e.Attributes.First("label")})
	}
	return s.addTo(b)
}
