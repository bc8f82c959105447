package topology

import (
	"fmt"
	"maps"
	"slices"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// missingGateways returns the gateways that nodes name and the map lacks, and
// the number of those nodes.
func (g *Graph) missingGateways() (gateways []string, naming int) {
	for _, d := range g.details {
		if d.MissingGateway != "" {
			gateways = append(gateways, d.MissingGateway)
		}
	}
	naming = len(gateways)
	slices.Sort(gateways)
	return slices.Compact(gateways), naming
}

// withoutUplink returns the nodes that have no way to their gateway, and whose
// first link towards it is not in the map.
func (g *Graph) withoutUplink() (nodes []int) {
	if !slices.ContainsFunc(g.details, func(d Details) bool { return d.MissingGateway+d.MissingNextHop != "" }) {
		return nil
	}
	adjacency, islandOf := g.Adjacency(), make([]int, g.Len())
	for index, island := range adjacency.Islands() {
		for _, id := range island {
			islandOf[id] = index
		}
	}
	// If the map reports no next hops at all, a node that names a gateway but has no link is
	// taken to reach it through a tunnel.
	noNextHops := !slices.ContainsFunc(g.details, func(d Details) bool { return d.NextHop != NoNode || d.MissingNextHop != "" })
	for id, d := range g.details {
		cutOff := d.MissingGateway != "" || d.Gateway != NoNode && islandOf[d.Gateway] != islandOf[id]
		if cutOff && (d.MissingNextHop != "" || noNextHops && len(adjacency[id]) == 0) {
			nodes = append(nodes, id)
		}
	}
	return nodes
}

// MissingUplinks says in a sentence that the map lacks gateways, or links to
// them, which its nodes report. It is empty if the map lacks neither.
func (g *Graph) MissingUplinks() string {
	if gateways, naming := g.missingGateways(); naming > 0 {
		return fmt.Sprintf("The map lacks %s, named by %s: --add-gateways adds what is missing, with VPN links.",
			words.Count(len(gateways), "gateway"), words.Count(naming, "node"))
	}
	if nodes := g.withoutUplink(); nodes != nil {
		return fmt.Sprintf("The map lacks the link from %s to the gateway: --add-gateways adds it as a VPN link.", words.Count(len(nodes), "node"))
	}
	return ""
}

// withGateways adds the missing gateways, and gives each node without an uplink
// a perfect tunnel. Where that ends at another gateway than the node's own, a
// cable joins the two. Gateways get no other links, because a map does not say
// which of them belong to one mesh.
func (g *Graph) withGateways() (*Graph, string, error) {
	gateways, _ := g.missingGateways()
	nodes, details, connections := slices.Clone(g.nodes), g.AllDetails(), g.Connections()
	added := map[string]int{}
	for _, id := range gateways {
		name := id
		if _, taken := g.ids[name]; taken {
			name = "gateway " + id
		}
		added[id] = len(nodes)
		nodes, details = append(nodes, Node{Name: name}), append(details, Details{FileID: id, IsGateway: true, Gateway: NoNode, NextHop: NoNode})
	}
	for id := range details {
		if d := &details[id]; d.MissingGateway != "" {
			d.Gateway, d.MissingGateway = added[d.MissingGateway], ""
		}
	}
	cutOff := g.withoutUplink()
	owners, joined := tunnelOwners(details, cutOff), map[[2]int]bool{}
	maps.Copy(owners, added)
	join := func(a, b int, t LinkType) {
		if pair := [2]int{min(a, b), max(a, b)}; a != b && !joined[pair] {
			joined[pair], connections = true, append(connections, Connection{A: a, B: b, AToB: 1, BToA: 1, Type: t})
		}
	}
	for _, id := range cutOff {
		d := &details[id]
		end := d.Gateway
		if d.MissingNextHop != "" {
			// The reported next hop is forgotten. The link is made from it, so a simulation that
			// chooses this link must not be credited with having predicted the report.
			end, d.MissingNextHop = owners[d.MissingNextHop], ""
		}
		join(id, end, VPN)
		join(end, d.Gateway, Wired)
	}
	if len(gateways)+len(joined) == 0 {
		return g, "Added no gateway, since the map lacks none that its nodes name.", nil
	}
	adjusted, err := inOrderOfNames(nodes, details, connections)
	return adjusted, fmt.Sprintf("Added %s and %s of quality 1, from the gateways and next hops that nodes report.",
		words.Count(len(gateways), "gateway"), words.Count(len(joined), "link")), err
}

// tunnelOwners assigns each missing next hop to a gateway: the one that most nodes report
// together with that hop.
func tunnelOwners(details []Details, nodes []int) map[string]int {
	type route struct {
		nextHop string
		gateway int
	}
	owners, uses, most := map[string]int{}, map[route]int{}, map[string]int{}
	for _, id := range nodes {
		r := route{details[id].MissingNextHop, details[id].Gateway}
		if uses[r]++; uses[r] > most[r.nextHop] {
			owners[r.nextHop], most[r.nextHop] = r.gateway, uses[r]
		}
	}
	return owners
}

// inOrderOfNames builds a graph whose nodes are numbered as [Read] numbers them.
func inOrderOfNames(nodes []Node, details []Details, connections []Connection) (*Graph, error) {
	order := make([]int, len(nodes))
	for id := range order {
		order[id] = id
	}
	slices.SortFunc(order, func(a, b int) int { return format.CompareNames(nodes[a].Name, nodes[b].Name) })
	newID := map[int]int{NoNode: NoNode}
	for id, old := range order {
		newID[old] = id
	}
	sortedNodes, sortedDetails := make([]Node, len(nodes)), make([]Details, len(nodes))
	for old, d := range details {
		d.Gateway, d.NextHop = newID[d.Gateway], newID[d.NextHop]
		sortedNodes[newID[old]], sortedDetails[newID[old]] = nodes[old], d
	}
	for i, c := range connections {
		connections[i].A, connections[i].B = newID[c.A], newID[c.B]
	}
	return assemble(sortedNodes, sortedDetails, connections)
}
