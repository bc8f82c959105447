package batman

import (
	"fmt"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

func gatewayRules(v Variant, class float64) GatewayRules {
	p := MeshParams()
	p.Own = p.Own.With("gw-sel-class", class)
	return v.Definition().Gateways(p)
}

func gatewayOf(score, kbit int) Gateway { return Gateway{Routed: true, Score: score, Bandwidth: kbit} }

func TestTheSelectionClassSaysWhenANodeLeavesItsGateway(t *testing.T) {
	const fast = 100_000
	for _, c := range []struct {
		variant         Variant
		class           float64
		rival, selected Gateway
		want            bool
	}{
		{advIV, 20, gatewayOf(220, fast), gatewayOf(200, fast), true},
		{advIV, 20, gatewayOf(219, fast), gatewayOf(200, fast), false},
		{advIV, 20, gatewayOf(1, fast), Gateway{}, true},
		{advIV, 20, Gateway{}, gatewayOf(1, fast), false},
		{advIV, 3, gatewayOf(201, fast), gatewayOf(200, fast), true},
		{advIV, 3, gatewayOf(199, fast), gatewayOf(200, fast), false},
		{advIV, 2, gatewayOf(255, fast), gatewayOf(1, fast), false},
		{advIV, 2, gatewayOf(255, fast), Gateway{}, false},
		{advIV, 1, gatewayOf(255, fast), gatewayOf(1, 1000), false},
		{advV, 5000, gatewayOf(15_000, fast), gatewayOf(10_000, fast), true},
		{advV, 5000, gatewayOf(14_900, fast), gatewayOf(10_000, fast), false},
		{advV, 5000, gatewayOf(fast, 14_900), gatewayOf(10_000, fast), false},
		{advV, 5000, gatewayOf(15_000, fast), gatewayOf(fast, 10_000), true},
		{advV, 5000, gatewayOf(100, fast), Gateway{}, true},
		{advV, 5000, Gateway{}, gatewayOf(100, fast), false},
	} {
		what := fmt.Sprintf("in %s with class %v, leaving %v for %v", c.variant.Name(), c.class, c.selected, c.rival)
		expect.Equal(t, what, gatewayRules(c.variant, c.class).Outbids(c.rival, c.selected), c.want)
	}
}

func TestTheSelectionClassSaysWhichGatewayIsBest(t *testing.T) {
	for _, c := range []struct {
		variant       Variant
		class         float64
		better, worse Gateway
	}{
		{advIV, 20, gatewayOf(201, 1000), gatewayOf(200, 100_000)},
		// Class 1 goes by the bandwidth times the square of the TQ.
		{advIV, 1, gatewayOf(100, 41_000), gatewayOf(200, 10_000)},
		{advIV, 1, gatewayOf(200, 10_000), gatewayOf(100, 39_000)},
		{advIV, 1, gatewayOf(200, 10_000), gatewayOf(100, 40_000)},
		{advV, 5000, gatewayOf(20_000, 20_000), gatewayOf(100_000, 10_000)},
		{advV, 5000, gatewayOf(20_000, 20_000), gatewayOf(10_000, 100_000)},
		{advV, 5000, gatewayOf(100, 100), gatewayOf(0, 100)},
	} {
		if merit := gatewayRules(c.variant, c.class).Merit; merit(c.better) <= merit(c.worse) || merit(c.worse) == 0 {
			t.Errorf("in %s with class %v, %v has the merit %d, and %v has %d", c.variant.Name(), c.class, c.better, merit(c.better), c.worse, merit(c.worse))
		}
	}
}
