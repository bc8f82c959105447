package router

// Counters are totals since the start.
type Counters struct {
	DatagramsReceived uint64 `json:"datagrams_received"`
	DatagramsSent     uint64 `json:"datagrams_sent"`
	OGMsReceived      uint64 `json:"ogms_received"`
	OGMsSent          uint64 `json:"ogms_sent"`
	// Restarts counts the restarts of originators that were noticed.
	Restarts uint64 `json:"restarts"`
}

// dropReason says why a datagram, an OGM or an announced network was dropped.
type dropReason int

const (
	kept dropReason = iota
	otherInterface
	notBroadcast
	ownFrame
	badSender
	foreignVersion
	malformed
	badSequence
	badOriginator
	unidirectional
	badNetwork
	defaultRoute
	neighbourLimit
	originatorLimit
	networkLimit
	pendingLimit
	sendFailed
	dropReasons
)

// dropNames are the keys in the status. docs/reference/status.md explains each.
var dropNames = map[dropReason]string{
	otherInterface:  "other_interface",
	notBroadcast:    "not_broadcast",
	ownFrame:        "own_frame",
	badSender:       "bad_sender",
	foreignVersion:  "foreign_version",
	malformed:       "malformed",
	badSequence:     "bad_sequence",
	badOriginator:   "bad_originator",
	unidirectional:  "unidirectional",
	badNetwork:      "bad_network",
	defaultRoute:    "default_route",
	neighbourLimit:  "neighbour_limit",
	originatorLimit: "originator_limit",
	networkLimit:    "network_limit",
	pendingLimit:    "pending_limit",
	sendFailed:      "send_failed",
}
