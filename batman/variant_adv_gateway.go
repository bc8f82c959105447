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

const selectionClassHelp = "gateway selection class: in IV, 1 and 2 keep a gateway, 3 changes to any better one, " +
	"and more is the TQ that another must be ahead by; in V, the kbit/s that it must be ahead by"

var (
	advIVSelectionClass = Setting{Name: "gw-sel-class", Help: selectionClassHelp, Default: 20, Min: 1, Max: MaxQuality, Whole: true}
	advVSelectionClass  = Setting{Name: "gw-sel-class", Help: selectionClassHelp, Default: 5000, Min: throughputStep, Max: 1e8, Whole: true}
)

func advIVGateways(p Params) GatewayRules {
	const byBandwidth, stable, fastSwitch = 1, 2, 3
	class := int(advIVSelectionClass.In(p))
	return GatewayRules{
		Merit: func(g Gateway) uint64 {
			quality := uint64(g.Score)
			if class != byBandwidth {
				return quality
			}
			// The quality only breaks ties.
			return quality*quality*uint64(g.Bandwidth/throughputStep)*10000>>18<<8 | quality
		},
		Outbids: func(rival, selected Gateway) bool {
			lead := int(when(class > fastSwitch, uint8(class)))
			return class > stable && (!selected.Routed || rival.Routed && rival.Score >= selected.Score+lead)
		},
	}
}

func advVGateways(p Params) GatewayRules {
	lead := int(advVSelectionClass.In(p)) / throughputStep
	throughput := func(g Gateway) int { return min(g.Score, g.Bandwidth) / throughputStep }
	return GatewayRules{
		Merit: func(g Gateway) uint64 { return 1 + uint64(throughput(g)) },
		Outbids: func(rival, selected Gateway) bool {
			return !selected.Routed || rival.Routed && throughput(rival) >= throughput(selected)+lead
		},
	}
}
