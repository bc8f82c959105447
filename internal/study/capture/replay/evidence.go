package replay

import (
	"cmp"
	"slices"

	"github.com/batlab/batlab/internal/study/capture/packet"
)

// relaying is an offer over a link, and the score with which the node seems to have relayed it.
type relaying struct {
	offer, score uint32
	// back says that it was relayed on the interface on which it was heard.
	back bool
	// orLess marks a rival of the offer that was relayed. It can have given that score at most.
	orLess bool
}

// evidence is how much speaks for a relaying.
type evidence struct {
	relaying
	weight int
}

// V's rebroadcasts do not name the sender, so one that several neighbours have offered says little of each link.
const sureWeight, rivalWeight, unsureWeight = 100, 10, 1

// gatherer collects the evidence in the messages of a capture.
type gatherer struct {
	*survey
	// heard has the offers of each OGM, whatever their TTL and sender.
	heard   map[offer][]cause
	weights map[link]map[relaying]int
}

type cause struct {
	offer
	over  link
	worth uint32
}

// gather plays a sample, and returns the evidence on each link, the weightiest first.
func gather(v *survey, s settings, sample []event) map[link][]evidence {
	const mostKept = 64
	p, g := newPlayer(v, s, Options{Warmup: new(0.0)}), gatherer{v, map[offer][]cause{}, map[link]map[relaying]int{}}
	p.onOffer = func(e *event, over link, worth uint32) {
		ogm := offer{originator: e.Originator, seq: e.Seq}
		g.heard[ogm] = append(g.heard[ogm], cause{offerOf(e), over, worth})
	}
	for i := range sample {
		p.play(&sample[i])
		// The qualities of IV's links are not known until the windows are full.
		if v.isRebroadcast(sample[i]) && (!v.knewLinks || sample[i].time >= v.warmup()) {
			g.note(&sample[i])
		}
	}
	gathered := map[link][]evidence{}
	for over, weights := range g.weights {
		var all []evidence
		for r, weight := range weights {
			all = append(all, evidence{r, weight})
		}
		slices.SortFunc(all, weightiestFirst)
		gathered[over] = all[:min(len(all), mostKept)]
	}
	return gathered
}

func (g *gatherer) note(sent *event) {
	add := func(causes []cause, orLess bool, weight int) {
		for _, c := range causes {
			if g.weights[c.over] == nil {
				g.weights[c.over] = map[relaying]int{}
			}
			g.weights[c.over][relaying{c.worth, uint32(scoreOf(sent)), g.interfaces[c.over.iface] == sent.source, orLess}] += weight
		}
	}
	possible := slices.Clone(g.heard[offer{originator: sent.Originator, seq: sent.Seq}])
	if possible = slices.DeleteFunc(possible, func(c cause) bool { return c.offer != causeOf(sent) }); len(possible) == 1 {
		add(possible, false, sureWeight)
	} else {
		add(possible, false, unsureWeight)
	}
	if sent.Type == packet.OGMV && sent.Metric > 0 {
		add(g.heard[offer{originator: sent.Originator, seq: sent.Seq - 1}], true, rivalWeight)
	}
}

func weightiestFirst(a, b evidence) int {
	return cmp.Or(b.weight-a.weight, cmp.Compare(b.score, a.score), cmp.Compare(b.offer, a.offer), rank(a.back)-rank(b.back), rank(a.orLess)-rank(b.orLess))
}

// rank puts false before true.
func rank(b bool) int {
	if b {
		return 1
	}
	return 0
}
