package batadv

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"slices"

	"github.com/batlab/batlab/internal/base/stats"
)

// Map marshals to a meshviewer.json, as yanic writes it.
type Map struct {
	Nodes []MapNode `json:"nodes"`
	Links []MapLink `json:"links"`
}

// MapNode is a node of a [Map]. Hostname is its name in the case.
type MapNode struct {
	ID        string `json:"node_id"`
	Hostname  string `json:"hostname"`
	IsOnline  bool   `json:"is_online"`
	IsGateway bool   `json:"is_gateway"`
	Clients   int    `json:"clients"`
	// Gateway and GatewayNextHop are the IDs of nodes.
	Gateway        string `json:"gateway,omitempty"`
	GatewayNextHop string `json:"gateway_nexthop,omitempty"`
}

// MapLink joins two interfaces, of which one at least lists the other.
type MapLink struct {
	// Type is vpn for a tunnel, and otherwise other.
	Type   string `json:"type"`
	Source string `json:"source"`
	Target string `json:"target"`
	// SourceTQ is the source's TQ for the target's interface, from 0 to 1.
	SourceTQ      float64 `json:"source_tq"`
	TargetTQ      float64 `json:"target_tq"`
	SourceAddress string  `json:"source_addr"`
	TargetAddress string  `json:"target_addr"`
}

// selection is the gateway that a router has selected, and its next hop there.
type selection struct{ gateway, next int }

func nodeID(node int) string { return hex.EncodeToString(port{node: node}.address()) }

// newMap takes each interface's TQs for its neighbours, of 255.
func newMap(c Case, selections map[int]selection, tqs map[hop]float64) Map {
	var m Map
	for node, n := range c.Nodes {
		entry := MapNode{ID: nodeID(node), Hostname: n.Name, IsOnline: true, IsGateway: n.Server, Clients: n.Clients}
		if s, selected := selections[node]; selected {
			entry.Gateway, entry.GatewayNextHop = nodeID(s.gateway), nodeID(s.next)
		}
		m.Nodes = append(m.Nodes, entry)
	}
	for h := range tqs {
		// The source is the end with the lower address.
		if bytes.Compare(h.from.address(), h.to.address()) > 0 {
			h = hop{h.to, h.from}
		}
		link := MapLink{
			Type: "other", Source: nodeID(h.from.node), Target: nodeID(h.to.node),
			SourceTQ: stats.Round(tqs[h] / 255), TargetTQ: stats.Round(tqs[hop{h.to, h.from}] / 255),
			SourceAddress: h.from.address().String(), TargetAddress: h.to.address().String(),
		}
		if c.isTap(h.from) {
			link.Type = "vpn"
		}
		m.Links = append(m.Links, link)
	}
	slices.SortFunc(m.Links, func(a, b MapLink) int {
		return cmp.Or(cmp.Compare(a.SourceAddress, b.SourceAddress), cmp.Compare(a.TargetAddress, b.TargetAddress))
	})
	m.Links = slices.Compact(m.Links)
	return m
}
