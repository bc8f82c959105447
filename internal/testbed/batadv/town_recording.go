package batadv

// TownRecording is what a recording has only for a town.
type TownRecording struct {
	// Map is read from the nodes' tables at the end of the watch.
	Map Map `json:"map"`
	// Traffic covers the watch, for each interface but the dummies.
	Traffic []InterfaceTraffic `json:"traffic"`
	// TVLVBytes has, by node, the sizes of TVLVs in the OGMs of its primary
	// interface during the watch. The OGMs of other interfaces have none.
	TVLVBytes map[string][]int `json:"tvlv_bytes"`
	// Failure is there if the case has an event.
	Failure *Failure `json:"failure,omitempty"`
}

// InterfaceTraffic is what an interface sent and heard. What a tap sent is
// counted as it leaves the far end of each tunnel, so a server's broadcast counts
// once for each of its routers.
type InterfaceTraffic struct {
	End
	Sent  Rate `json:"sent"`
	Heard Rate `json:"heard"`
}

// Rate is traffic per second, with Ethernet headers and without those of a tunnel.
type Rate struct {
	// Bytes and Frames are those of OGMs and ELP.
	Bytes  float64 `json:"bytes"`
	Frames float64 `json:"frames"`
	// OtherBytes are those of batman-adv's other frames.
	OtherBytes float64 `json:"other_bytes,omitempty"`
}

// Failure is what followed a town's event. Its times are seconds after that, in
// steps of a tenth of an interval.
type Failure struct {
	// Delay is the random time by which the event came later than the case says.
	Delay float64 `json:"delay"`
	// Watched ends once all broken round trips are steady again, but lasts ten
	// intervals at least, and at most to the end of the case.
	Watched float64 `json:"watched"`
	// Routers has each node that still runs and is no server.
	Routers []RouterOutage `json:"routers"`
}

// RouterOutage follows a router's round trip: its route to the gateway that it has
// selected at the time, and the route back. Both are followed as in a [Recovery].
type RouterOutage struct {
	Node string `json:"node"`
	// Before is the round trip just before the event, or nil if it did not work.
	Before *RoundTrip `json:"before"`
	// Broken says that it worked before the event, and not just after.
	Broken bool `json:"broken"`
	// Time is when a broken round trip began to work for five intervals, or to the
	// end. It is nil if it never did, and 0 if it was not broken.
	Time *float64 `json:"time"`
	// Down is all the time in which it did not work. If that differs from Time, the
	// round trip came and went.
	Down float64 `json:"down,omitempty"`
	// Servers are the changes of the router's tunnel, and Gateways of its selection.
	Servers  []Change `json:"servers,omitempty"`
	Gateways []Change `json:"gateways,omitempty"`
}

// RoundTrip lists the nodes that packets pass between a router and its gateway.
type RoundTrip struct {
	Gateway string   `json:"gateway"`
	Out     []string `json:"out,omitempty"`
	Back    []string `json:"back,omitempty"`
}

// Change is a router's turn to another server. To is empty if it has none left.
type Change struct {
	At float64 `json:"at"`
	To string  `json:"to,omitempty"`
}
