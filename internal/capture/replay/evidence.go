package replay

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/internal/capture/packet"
)

// relaying is an offer from a neighbour, and the score with which the node seems to have relayed it.
type relaying struct {
	offer, score uint32
	back         bool
}

// evidence is how much speaks for a relaying.
type evidence struct {
	relaying
	weight int
}

// sureWeight is that of a rebroadcast that can have come from one neighbour only.
// V does not name the sender, so one that several have offered counts 1 for each.
const sureWeight = 100

// gather plays a sample, and returns the evidence on each neighbour, the weightiest first.
func gather(v *survey, s settings, sample []event) map[packet.Address][]evidence {
	const mostKept = 64
	type cause struct {
		sender packet.Address
		offer  uint32
	}
	p, causes, weights := newPlayer(v, s, Options{Warmup: new(0.0)}), map[offer][]cause{}, map[packet.Address]map[relaying]int{}
	p.onOffer = func(e *event, worth uint32) {
		causes[offerOf(e)] = append(causes[offerOf(e)], cause{e.source, worth})
	}
	for i := range sample {
		e := &sample[i]
		// The qualities of IV's links are not known until the windows are full.
		if p.play(e); !v.isRebroadcast(*e) || v.knewLinks && e.time < v.warmup() {
			continue
		}
		possible, weight := causes[causeOf(e)], 1
		if len(possible) == 1 {
			weight = sureWeight
		}
		for _, c := range possible {
			if weights[c.sender] == nil {
				weights[c.sender] = map[relaying]int{}
			}
			weights[c.sender][relaying{c.offer, uint32(scoreOf(e)), v.interfaces[s.place(v, c.sender)] == e.source}] += weight
		}
	}
	gathered := map[packet.Address][]evidence{}
	for sender, byRelaying := range weights {
		var all []evidence
		for r, weight := range byRelaying {
			all = append(all, evidence{r, weight})
		}
		slices.SortFunc(all, weightiestFirst)
		gathered[sender] = all[:min(len(all), mostKept)]
	}
	return gathered
}

func weightiestFirst(a, b evidence) int {
	order := cmp.Or(b.weight-a.weight, cmp.Compare(b.score, a.score), cmp.Compare(b.offer, a.offer))
	if order == 0 && a.back != b.back {
		return map[bool]int{true: -1, false: 1}[a.back]
	}
	return order
}
