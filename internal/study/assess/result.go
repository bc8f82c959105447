package assess

import (
	"encoding/json"

	"github.com/batlab/batlab/sim"
)

// Assessment answers an operator's questions about one map.
type Assessment struct {
	Variant  string       `json:"variant"`
	Settings sim.Settings `json:"settings"`
	// ScoreUnit is TQ, which is out of 255, or kbit/s.
	ScoreUnit string `json:"score_unit"`
	// QualitiesAreTQ says that the map's qualities were taken as batman's TQ, and not as chances.
	QualitiesAreTQ bool `json:"qualities_are_tq"`
	// Gateways is empty if the map has none. Routes are then judged toward
	// Destinations many nodes, which are all of them unless the map is large.
	Gateways     []Ref `json:"gateways"`
	Destinations int   `json:"destinations"`
	// Notes say what was assumed.
	Notes []string `json:"notes,omitempty"`
	State
	// WeakPoints are ordered by the nodes, and then the clients, that they cut off.
	WeakPoints []WeakPoint `json:"weak_points"`
	// Trust is nil if no node reports its next hop.
	Trust *Trust  `json:"trust,omitempty"`
	Tries []Trial `json:"tries,omitempty"`
}

// State is how the mesh fares under one set of links and settings.
type State struct {
	// Nodes has the worst connected first, and the gateways last.
	Nodes   []Node   `json:"nodes,omitempty"`
	Summary Summary  `json:"summary"`
	Traffic Traffic  `json:"traffic"`
	Outages []Outage `json:"outages"`
}

// Ref refers to a node. In JSON it is the id that the map's file gave the node,
// or null for the zero Ref.
type Ref struct {
	// Index is the node's id in the topology.
	Index    int
	ID, Name string
}

// MarshalJSON writes the id.
func (r Ref) MarshalJSON() ([]byte, error) {
	if r.ID == "" {
		return []byte("null"), nil
	}
	return json.Marshal(r.ID)
}

// Node is a node's way to its gateway. With no gateways, it has no hop and no
// path, and its figures are means over the destinations that it is connected to.
type Node struct {
	Node      Ref    `json:"id"`
	Name      string `json:"name"`
	Clients   int    `json:"clients"`
	IsGateway bool   `json:"is_gateway"`
	Gateway   Ref    `json:"gateway"`
	// GatewayChosen says that the map gave the node no gateway.
	GatewayChosen bool `json:"gateway_chosen"`
	// NextHop is the likeliest, and has NextHopShare of the time with a route.
	NextHop      Ref     `json:"next_hop"`
	NextHopShare float64 `json:"next_hop_share"`
	// Path is the likeliest through that hop. It ends with the gateway.
	Path []Ref `json:"path"`
	Figures
	ByRun []Figures `json:"-"`
	// UplinkGB is the routing messages of a month on its VPN links, in both directions.
	UplinkGB        float64 `json:"uplink_gb_per_month"`
	ReportedNextHop Ref     `json:"reported_next_hop"`
}

// Figures are means over time. A route that does not work counts as 0, except in Hops.
type Figures struct {
	// Working is the share of the time in which the route works.
	Working float64 `json:"working"`
	Score   float64 `json:"score"`
	Hops    float64 `json:"hops"`
	// FirstTry is the chance that a packet arrives with no retry, and Delivery with retries.
	FirstTry float64 `json:"first_try"`
	Delivery float64 `json:"delivery"`
	// Throughput is in Mbit/s, and is set for a variant that routes by it.
	Throughput     float64 `json:"throughput_mbit,omitempty"`
	ChangesPerHour float64 `json:"changes_per_hour"`
}

// Poor reports whether a route works, and yet most packets need a retry on it.
func (f Figures) Poor() bool { return f.Working > 0 && f.FirstTry < 0.5 }

// Summary counts the nodes other than gateways.
type Summary struct {
	Nodes int `json:"nodes"`
	// Unreachable have no working route, and Poor lose most packets at the first try.
	Unreachable int `json:"unreachable"`
	Poor        int `json:"poor"`
	// Mean is over those that have a route.
	Mean Figures `json:"mean"`
}

// Element is a node, or with a peer the link between two.
type Element struct {
	Node Ref `json:"node"`
	Peer Ref `json:"peer,omitzero"`
}

// String names the element.
func (e Element) String() string {
	if e.Peer == (Ref{}) {
		return e.Node.Name
	}
	return "the link " + e.Node.Name + " to " + e.Peer.Name
}

// WeakPoint is an element whose loss cuts other nodes off from every gateway,
// or with no gateways from the largest part of their island.
type WeakPoint struct {
	Element
	NodesLost   int   `json:"nodes_lost"`
	ClientsLost int   `json:"clients_lost"`
	CutOff      []Ref `json:"cut_off"`
}

// Outage is how long routes are broken when a busy element fails.
type Outage struct {
	Element
	// Routes counts those through it that have a way round, in the present state.
	Routes int `json:"routes"`
	// Seconds is how long a broken route stays so, until it works for five
	// intervals. Longest is the same for the last of a run to come back. Both
	// are nil if none broke and came back.
	Seconds *sim.Summary `json:"seconds"`
	Longest *sim.Summary `json:"longest"`
	// NotBack is the share of broken routes that were not back after Limit
	// seconds, as their way round is too poor. They count in neither time.
	NotBack float64 `json:"not_back"`
	Limit   float64 `json:"limit"`
	Runs    int     `json:"runs"`
}

// Traffic covers routing messages only, without the headers of tunnels and wifi.
type Traffic struct {
	// Estimated says that only a sample of the floods was played.
	Estimated bool          `json:"estimated"`
	ByType    []TypeTraffic `json:"by_type"`
	// The median and the most of [Node.UplinkGB], over the nodes that have VPN
	// links and are no gateways.
	MedianUplinkGB float64 `json:"median_uplink_gb_per_month"`
	MostUplinkGB   float64 `json:"most_uplink_gb_per_month"`
}

// TypeTraffic has the means over the interfaces of one type.
type TypeTraffic struct {
	Type       string  `json:"type"`
	Interfaces int     `json:"interfaces"`
	SentKbit   float64 `json:"sent_kbit_per_second"`
	HeardKbit  float64 `json:"heard_kbit_per_second"`
}

// Trust sets the predicted next hops against those that the map reports.
type Trust struct {
	All Agreement `json:"all"`
	// WithChoice covers the nodes with several neighbours, of which their
	// gateway is none. The others are easy to predict.
	WithChoice Agreement `json:"with_choice"`
	Differing  []Ref     `json:"differing"`
}

// Agreement counts nodes.
type Agreement struct {
	Reported  int `json:"reported"`
	Predicted int `json:"predicted"`
}

// Trial is the state after one change.
type Trial struct {
	Change string `json:"change"`
	State
	// CutOff counts the nodes that lose every gateway, or with no gateways the
	// largest part of their island.
	CutOff int `json:"cut_off"`
	// Gains and Losses have the largest first.
	Gains  []Shift `json:"gains"`
	Losses []Shift `json:"losses"`
}

// Shift is a clear change in a node's way.
type Shift struct {
	Node Ref `json:"id"`
	// In is the JSON key of the figure that decided.
	In      string  `json:"in"`
	Before  float64 `json:"before"`
	After   float64 `json:"after"`
	NextHop Ref     `json:"next_hop"`
}
