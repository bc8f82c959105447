package batman

// GatewayRules are how a node selects one of the gateways that it has heard of.
// It does so when it has none, and when a rival has outbid the one that it has.
type GatewayRules struct {
	// Merit orders the gateways that have a route. The highest is selected, unless that is 0.
	Merit func(Gateway) uint64
	// Outbids is asked when an OGM of the rival has come.
	Outbids func(rival, selected Gateway) bool
}

// Gateway is what a node knows of one gateway.
type Gateway struct {
	// Routed says that the node has a next hop to it, of the given [Ranking.Score].
	Routed bool
	Score  int
	// Bandwidth is the kbit/s that the gateway announces.
	Bandwidth int
}
