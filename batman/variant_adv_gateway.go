package batman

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
			// Above the low byte is the kernel's factor, bandwidth times the square of the
			// quality. The quality in the low byte breaks ties.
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
