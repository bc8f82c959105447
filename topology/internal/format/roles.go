package format

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// RoleNames are the attributes that [Builder.Describe] reads.
var RoleNames = append([]string{"clients", "clientcount", "isgateway", "isserver", "gateway", "gateway6", "gatewaynexthop", "domain"}, settingNames()...)

// Describe gives a node the clients, roles, gateway, next hop, domain and settings that its attributes state.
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
	// Some maps use "gateway" to say whether the node is one.
	n.IsGateway = n.IsGateway || isYes(a.First("isgateway")) || a.First("isgateway") == "" && strings.EqualFold(a.First("gateway"), "true")
	n.IsServer = n.IsServer || isYes(a.First("isserver"))
	n.gateways = append(n.gateways, reference("gateway"), reference("gateway6"))
	n.nextHop, n.Domain = cmp.Or(n.nextHop, reference("gatewaynexthop")), cmp.Or(n.Domain, reference("domain"))
	b.readSettings(&n.Settings, a)
}

// isPlaceholder holds for what maps write where a node has no gateway or next
// hop: a dash or other marks alone, an address of zeros, or a word for nothing.
func isPlaceholder(reference string) bool {
	word := AttributeName(reference)
	return strings.Trim(word, "0") == "" || word == "ffffffffffff" ||
		slices.Contains([]string{"none", "null", "nil", "na", "unknown", "undefined", "false", "true"}, word)
}

// byHostname returns the nodes by their labels in lower case. Where several have
// one label, it stands for a gateway that is online, or else for none of them.
func (b *Builder) byHostname() map[string]*Entry {
	owners := map[string][]*Entry{}
	for _, n := range b.nodes {
		name := strings.ToLower(CleanName(n.label))
		owners[name] = append(owners[name], n)
	}
	nodes := map[string]*Entry{}
	for name, list := range owners {
		if len(list) > 1 {
			list = slices.DeleteFunc(list, func(n *Entry) bool { return n.offline || !n.IsGateway })
		}
		if len(list) == 1 && !isPlaceholder(name) {
			nodes[name] = list[0]
		}
	}
	return nodes
}

// resolveGateways finds the nodes that others report, by id, address or hostname.
// A map has a MAC address there if its generator did not know the node.
func (b *Builder) resolveGateways(nodes []*Entry) {
	for _, s := range b.statements {
		for end, n := range s.ends {
			b.AddAddress(n, s.Interfaces[end])
		}
	}
	byHostname := b.byHostname()
	find := func(id string) *Entry {
		// A Freifunk node's id is its MAC address without the colons.
		return cmp.Or(b.Find(id), b.Find(strings.ToLower(strings.ReplaceAll(id, ":", ""))), byHostname[strings.ToLower(id)])
	}
	namesNothing := func(id string) bool { return find(id) == nil && isPlaceholder(id) }
	gateways := map[string]bool{}
	for _, n := range nodes {
		n.Gateway, n.NextHop = NoNode, NoNode
		reported := cmp.Or(slices.DeleteFunc(n.gateways, namesNothing)...)
		if gateway := find(reported); gateway != nil && !gateway.offline {
			n.Gateway = gateway.index
		} else {
			n.MissingGateway = reported
		}
		gateways[reported] = true
	}
	for _, n := range nodes {
		// An offline next hop has left the mesh, and is ignored. The exception is a gateway, which
		// may only have stopped reporting.
		if hop := find(n.nextHop); hop != nil && !hop.offline {
			n.NextHop = hop.index
		} else if !namesNothing(n.nextHop) && (hop == nil || gateways[n.nextHop]) {
			n.MissingNextHop = n.nextHop
		}
	}
}

// RoleFields returns what [Builder.Describe] reads of a node, for a writer.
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
	if node.IsServer {
		f = append(f, Field{"is_server", "true", Boolean})
	}
	f.addText("domain", node.Domain)
	for _, s := range NodeSettings {
		f.addOptional(s.attribute, *s.In(&node.Settings))
	}
	return f
}
