package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

// describe gives a node what its attributes state and it does not have yet: position,
// clients, roles, gateway, next hop, domain and settings.
func (b *builder) describe(n *nodeEntry, a format.Attributes) {
	if len(a) == 0 {
		return
	}
	if n.Position == nil && n.Location == nil {
		b.place(n, a)
	}
	const mostClients = 1e9
	if text := a.First("clients", "clientcount"); text != "" && n.Clients == 0 {
		if count, ok := format.ParseNumber(text); ok && count >= 0 && count <= mostClients && count == math.Trunc(count) {
			n.Clients = int(count)
		} else {
			b.Notes.Count("Ignored the clients of %s, which are not a count", "node", b.Line)
		}
	}
	reference := func(names ...string) string {
		if id := format.CleanName(a.First(names...)); id != format.NotScalar && len(id) <= format.MaxName {
			return id
		}
		return ""
	}
	// Some maps use "gateway" to say whether the node is one.
	n.IsGateway = n.IsGateway || format.IsYes(a.First("isgateway")) || a.First("isgateway") == "" && strings.EqualFold(a.First("gateway"), "true")
	n.IsServer = n.IsServer || format.IsYes(a.First("isserver"))
	n.gateways = append(n.gateways, reference("gateway"), reference("gateway6"))
	n.nextHop, n.Domain = cmp.Or(n.nextHop, reference("gatewaynexthop")), cmp.Or(n.Domain, reference("domain"))
	b.readSettings(&n.Settings, a)
}

// readSettings fills in the settings that a node does not have yet.
func (b *builder) readSettings(to *Settings, a format.Attributes) {
	for _, s := range nodeSettings {
		b.readSetting(s.in(to), s, a.First(format.AttributeName(s.attribute)), 1)
	}
	// batctl calls the interval orig_interval, and counts it in milliseconds.
	b.readSetting(&to.Interval, interval, a.First("originterval"), 1000)
}

// readSetting sets a value that is not stated yet to the number in text, over divisor.
func (b *builder) readSetting(to *Optional, s setting, text string, divisor float64) {
	if text == "" || to.Stated {
		return
	}
	value, isNumber := format.ParseNumber(text)
	if stated := (Optional{Value: value / divisor, Stated: true}); isNumber && s.check(stated) == nil {
		*to = stated
		return
	}
	b.Notes.Count(fmt.Sprintf("Ignored %%s of %s, which must be a number from %v to %v", s.attribute, s.least, s.most), "value", b.Line)
}

// isPlaceholder holds for what maps write where a node has no gateway or next
// hop: a dash or other marks alone, an address of zeros, or a word for nothing.
func isPlaceholder(reference string) bool {
	word := format.AttributeName(reference)
	return strings.Trim(word, "0") == "" || word == "ffffffffffff" ||
		slices.Contains([]string{"none", "null", "nil", "na", "unknown", "undefined", "false", "true"}, word)
}

// byHostname returns the nodes by their labels in lower case. A label that several
// nodes share stands for the only online gateway among them, or else for none.
func (b *builder) byHostname() map[string]*nodeEntry {
	owners := map[string][]*nodeEntry{}
	for _, n := range b.nodes {
		name := strings.ToLower(format.CleanName(n.label))
		owners[name] = append(owners[name], n)
	}
	nodes := map[string]*nodeEntry{}
	for name, list := range owners {
		if len(list) > 1 {
			list = slices.DeleteFunc(list, func(n *nodeEntry) bool { return n.offline || !n.IsGateway })
		}
		if len(list) == 1 && !isPlaceholder(name) {
			nodes[name] = list[0]
		}
	}
	return nodes
}

// resolveGateways finds the nodes that others report, by id, address or hostname.
// A map has a MAC address there if its generator did not know the node.
func (b *builder) resolveGateways(nodes []*nodeEntry) {
	for _, s := range b.statements {
		for _, end := range s.ends {
			b.AddAddress(end.node.FileID, end.interfaceName)
		}
	}
	byHostname := b.byHostname()
	find := func(id string) *nodeEntry {
		// A Freifunk node's id is its MAC address without the colons.
		return cmp.Or(b.find(id), b.find(strings.ToLower(strings.ReplaceAll(id, ":", ""))), byHostname[strings.ToLower(id)])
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
