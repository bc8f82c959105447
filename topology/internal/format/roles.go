package format

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// RoleNames are the attributes that [Builder.Describe] reads.
var RoleNames = []string{"clients", "clientcount", "isgateway", "gateway", "gateway6", "gatewaynexthop"}

// Describe gives a node the clients, role, gateway and next hop that its attributes state.
func (b *Builder) Describe(n *Entry, a Attributes) {
	const mostClients = 1e9
	if text := a.First("clients", "clientcount"); text != "" && n.Clients == 0 {
		if count, ok := ParseNumber(text); ok && count >= 0 && count <= mostClients && count == math.Trunc(count) {
			n.Clients = int(count)
		} else {
			b.Notes.Count("Ignored the clients of %s, which are not a count", "node", b.Line)
		}
	}
	reference := func(names ...string) string {
		if id := CleanName(a.First(names...)); id != NotScalar && len(id) <= MaxName {
			return id
		}
		return ""
	}
	gateway := reference("gateway", "gateway6")
	// Some maps use "gateway" to say whether the node is one.
	if strings.EqualFold(gateway, "true") || strings.EqualFold(gateway, "false") {
		if a.First("isgateway") == "" {
			n.IsGateway, gateway = n.IsGateway || isYes(gateway), ""
		}
	}
	n.IsGateway = n.IsGateway || isYes(a.First("isgateway"))
	n.gateway, n.nextHop = cmp.Or(n.gateway, gateway), cmp.Or(n.nextHop, reference("gatewaynexthop"))
}

// resolveGateways finds the nodes that others report. A map has a MAC address
// there if its generator did not know the node.
func (b *Builder) resolveGateways(nodes []*Entry) {
	gateways := map[string]bool{}
	for _, n := range nodes {
		gateways[n.gateway] = true
	}
	for _, s := range b.statements {
		for end, n := range s.ends {
			b.AddAddress(n, s.Interfaces[end])
		}
	}
	find := func(id string) *Entry {
		// A Freifunk node's id is its MAC address without the colons.
		return cmp.Or(b.Find(id), b.Find(strings.ToLower(strings.ReplaceAll(id, ":", ""))))
	}
	for _, n := range nodes {
		n.Gateway, n.NextHop = NoNode, NoNode
		if gateway := find(n.gateway); gateway != nil && !gateway.offline {
			n.Gateway = gateway.index
		} else {
			n.MissingGateway = n.gateway
		}
		// An offline next hop has left the mesh, and is ignored. The exception is a gateway, which
		// may only have stopped reporting.
		if hop := find(n.nextHop); hop != nil && !hop.offline {
			n.NextHop = hop.index
		} else if hop == nil || gateways[n.nextHop] {
			n.MissingNextHop = n.nextHop
		}
	}
}

// RoleFields returns a node's clients, role, gateway and next hop, for a writer.
func (n *Network) RoleFields(id int) Fields {
	node := n.Nodes[id]
	name := func(id int, missing string) string {
		if id == NoNode {
			return missing
		}
		return n.Nodes[id].Name
	}
	var f Fields
	if node.Clients > 0 {
		f = append(f, Field{"clients", strconv.Itoa(node.Clients), Integer})
	}
	gateway := name(node.Gateway, node.MissingGateway)
	if node.IsGateway || gateway != "" {
		f = append(f, Field{"is_gateway", strconv.FormatBool(node.IsGateway), Boolean})
	}
	f.addText("gateway", gateway)
	f.addText("gateway_nexthop", name(node.NextHop, node.MissingNextHop))
	return f
}
