package replay

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/capture/packet"
)

// scoreFit finds the penalties and rates that explain the most evidence. Given the
// hop penalty, each interface is a matter of its own, so all choices can be tried.
type scoreFit struct {
	*survey
	settings
	rules    batman.Follower
	evidence map[packet.Address][]evidence
	// heardOn has the neighbours with evidence, by interface.
	heardOn [][]packet.Address
}

// A cost ranks explanations. Evidence that one misses counts most, and then how unusual it is.
const missCost, unusualCost, commonCost = 1000, 3, 1

// fitScores returns settings with other penalties and rates.
func fitScores(v *survey, s settings, sample []event) settings {
	const gluonHopPenalty = 15
	f := scoreFit{v, s.clone(), newModel(v, s).driver.Follower(), gather(v, s, sample), make([][]packet.Address, len(v.interfaces))}
	for _, address := range sorted(f.evidence) {
		f.heardOn[s.place(v, address)] = append(f.heardOn[s.place(v, address)], address)
	}
	least := math.MaxInt
	for i, hopPenalty := range choices(s.options.HopPenalty, kernelHopPenalty, gluonHopPenalty) {
		cost, interfaces := unusualCost*min(i/2, 1), slices.Clone(s.interfaces)
		for iface := 0; iface < len(interfaces) && cost < least; iface++ {
			cost += f.fitInterface(hopPenalty, iface, &interfaces[iface], least-cost)
		}
		if cost < least {
			least, f.hopPenalty, f.settings.interfaces = cost, hopPenalty, interfaces
		}
	}
	for iface, neighbours := range f.heardOn {
		for _, address := range slices.Backward(neighbours) {
			if rate, _ := f.fitRate(f.relayingOn(iface), address); v.isV {
				f.rates[address], f.interfaceRates[iface] = rate, cmp.Or(s.options.Rates[v.interfaces[iface]], rate)
			}
		}
	}
	return f.settings
}

// choices returns a given value alone, or else all with some usual ones first.
func choices(given *uint8, usual ...uint8) []uint8 {
	if given != nil {
		return []uint8{*given}
	}
	for value := range uint8(batman.MaxQuality) {
		usual = append(usual, value)
	}
	return usual
}

// fitInterface returns the least cost of an interface, or the limit if that is less.
func (f *scoreFit) fitInterface(hopPenalty uint8, iface int, best *batman.Interface, limit int) int {
	const mostNeighbours = 8
	address, neighbours := f.survey.interfaces[iface], f.heardOn[iface]
	var given *uint8
	if penalty, isGiven := f.options.Penalties[address]; isGiven {
		given = &penalty
	}
	for i, penalty := range choices(given) {
		for _, medium := range []batman.Medium{0, batman.Wifi} {
			r, cost := batman.Relaying{Incoming: batman.Interface{Medium: medium, Penalty: penalty}, HopPenalty: hopPenalty}, unusualCost*min(i, 1)
			switch isWifi := medium == batman.Wifi; {
			case f.options.HalfDuplex[address] && !isWifi:
				continue
			case !f.options.HalfDuplex[address] && isWifi:
				cost += 2 * commonCost
			}
			for n := 0; n < min(len(neighbours), mostNeighbours) && cost < limit; n++ {
				_, more := f.fitRate(r, neighbours[n])
				cost += more
			}
			if cost < limit {
				limit, *best = cost, r.Incoming
			}
		}
	}
	return limit
}

// fitRate returns the rate to a neighbour that costs least.
func (f *scoreFit) fitRate(r batman.Relaying, neighbour packet.Address) (best uint32, least int) {
	const mostTried, kbitPerMbit = 4, 1000
	all := f.evidence[neighbour]
	if r.Rate = f.givenRate(f.survey, neighbour); r.Rate > 0 || !f.isV {
		return r.Rate, f.missed(r, all)
	}
	least = math.MaxInt
	for _, e := range all[:min(len(all), mostTried)] {
		r.Back = e.back
		lowest := lowestRate(f.rules, r, e.score)
		// Rounding lets several rates give the same score, and a whole one is likelier.
		for i, rate := range []uint32{(lowest + kbitPerMbit - 1) / kbitPerMbit * kbitPerMbit, lowest} {
			r.Rate = rate
			if cost := f.missed(r, all) + i*commonCost; cost < least || cost == least && rate < best {
				best, least = rate, cost
			}
		}
	}
	return best, least
}

// lowestRate returns that of a link over which a score can be relayed.
func lowestRate(rules batman.Follower, r batman.Relaying, score uint32) uint32 {
	const mostSteps = 1 << 24
	return kbitPerStep * uint32(1+sort.Search(mostSteps, func(steps int) bool {
		r.Rate = kbitPerStep * uint32(1+steps)
		return rules.Rescore(math.MaxUint32, r) >= score
	}))
}

func (f *scoreFit) missed(r batman.Relaying, all []evidence) (cost int) {
	for _, e := range all {
		if r.Back = e.back; f.rules.Rescore(e.offer, r) != e.score {
			cost += missCost * e.weight
		}
	}
	return cost
}
