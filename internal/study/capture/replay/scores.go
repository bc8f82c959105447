package replay

import (
	"math"
	"slices"
	"sort"

	"github.com/batlab/batlab/batman"
)

// scoreFit finds the penalties and rates that explain the most evidence. Given the
// hop penalty, each interface is a matter of its own, so all choices can be tried.
type scoreFit struct {
	survey *survey
	settings
	rules    batman.Follower
	evidence map[link][]evidence
	// linksOn has the links with evidence, by interface.
	linksOn [][]link
}

// A cost ranks explanations. Evidence that one misses counts most, and then how unusual it is.
const missCost, unusualCost, commonCost = 1000, 3, 1

// fitScores returns settings with other penalties and rates.
func fitScores(v *survey, s settings, sample []event) settings {
	const gluonHopPenalty = 15
	f := scoreFit{v, s.clone(), newModel(v, s).driver.Follower(), gather(v, s, sample), make([][]link, len(v.interfaces))}
	for _, l := range s.links(v) {
		if f.evidence[l] != nil {
			f.linksOn[l.iface] = append(f.linksOn[l.iface], l)
		}
	}
	least := math.MaxInt
	f.isFitted = true
	for i, hopPenalty := range choices(s.options.HopPenalty, kernelHopPenalty, gluonHopPenalty) {
		cost, interfaces := unusualCost*min(i/2, 1), slices.Clone(s.interfaces)
		for iface := 0; iface < len(interfaces) && cost < least; iface++ {
			cost += f.fitInterface(hopPenalty, iface, &interfaces[iface], least-cost)
		}
		if cost < least {
			least, f.hopPenalty, f.interfaces = cost, hopPenalty, interfaces
		}
	}
	for _, l := range slices.Concat(f.linksOn...) {
		f.rates[l], _ = f.fitRate(f.relayingOn(l.iface), l, math.MaxInt)
		f.interfaceRates[l.iface] = f.rates[l]
	}
	return f.settings
}

// choices returns the penalties to try: a given one alone, or else all, with some usual ones first.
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
	const mostLinks = 8
	address, links := f.survey.interfaces[iface], f.linksOn[iface]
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
			for n := 0; n < min(len(links), mostLinks) && cost < limit; n++ {
				_, more := f.fitRate(r, links[n], limit-cost)
				cost += more
			}
			if cost < limit {
				limit, *best = cost, r.Incoming
			}
		}
	}
	return limit
}

// fitRate returns the rate of a link that costs least, unless none costs less than the limit.
func (f *scoreFit) fitRate(r batman.Relaying, l link, limit int) (best uint32, least int) {
	const mostTried = 3
	all := f.evidence[l]
	if r.Rate = f.givenRate(f.survey, l); r.Rate > 0 || !f.survey.isV {
		return r.Rate, f.missed(r, all, limit)
	}
	least = limit
	var tried [2]int
	for _, e := range all {
		// Rivals are counted apart, as they are many and would crowd out the few OGMs that were relayed.
		if tried[rank(e.orLess)]++; tried[rank(e.orLess)] > mostTried {
			continue
		}
		r.Back = e.back
		lowest := lowestRate(f.rules, r, e.score)
		// Rounding lets several rates give the same score, and a whole one is likelier.
		for i, rate := range []uint32{(lowest + kbitPerMbit - 1) / kbitPerMbit * kbitPerMbit, lowest} {
			r.Rate = rate
			if cost := f.missed(r, all, least) + i*commonCost; cost < least || cost == least && rate < best {
				best, least = rate, cost
			}
		}
	}
	return best, least
}

// lowestRate returns the lowest rate of a link with which an OGM can be relayed with a score.
func lowestRate(rules batman.Follower, r batman.Relaying, score uint32) uint32 {
	const mostSteps = 1 << 24
	return kbitPerStep * uint32(1+sort.Search(mostSteps, func(steps int) bool {
		r.Rate = kbitPerStep * uint32(1+steps)
		return rules.Rescore(math.MaxUint32, r) >= score
	}))
}

// missed returns the cost of the evidence that some settings do not explain. It stops once that is over a limit.
func (f *scoreFit) missed(r batman.Relaying, all []evidence, limit int) (cost int) {
	for _, e := range all {
		r.Back = e.back
		if score := f.rules.Rescore(e.offer, r); score > e.score || score < e.score && !e.orLess {
			if cost += missCost * e.weight; cost > limit {
				break
			}
		}
	}
	return cost
}
