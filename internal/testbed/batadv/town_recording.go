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

// Failure is what followed a town's event. It is watched until all broken round trips are
// steady again, or the case ends. Times are seconds after the event, in steps of a tenth of an interval.
type Failure struct {
	// Routers has each node that still runs and is no server.
	Routers []RouterOutage `json:"routers"`
}

// RouterOutage follows a router's round trip: its route to the gateway that it has
// selected at the time, and the route back. Both are followed as in a [Recovery].
type RouterOutage struct {
	Node string `json:"node"`
	// FailedBefore says that it did not work just before the event, and Broken that
	// it did, but not just after.
	FailedBefore bool `json:"failed_before,omitempty"`
	Broken       bool `json:"broken"`
	// Time is when a broken round trip began to work for five intervals, or to the
	// end. It is nil if it never did, and 0 if it was not broken.
	Time *float64 `json:"time"`
}
