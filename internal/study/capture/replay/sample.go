package replay

import (
	"slices"

	"github.com/batlab/batlab/internal/study/capture/packet"
)

// sampler keeps the messages that settings are inferred from. Floods hardly bear on
// each other, so it takes those of some neighbours and of a few further originators.
type sampler struct {
	*survey
	senders, originators map[packet.Address]bool
	room                 int
	// floodsFrom is when floods begin to matter. Until then, the model only measures its links.
	floodsFrom float64
	kept       []event
}

const mostSampled = 50_000

func newSampler(v *survey) *sampler {
	const mostSenders, mostOriginators = 24, 24
	s := &sampler{survey: v, senders: map[packet.Address]bool{}, originators: map[packet.Address]bool{v.primary: true}}
	for _, address := range v.interfaces {
		s.senders[address], s.originators[address] = true, true
	}
	for _, address := range sorted(v.neighbours)[:min(len(v.neighbours), mostSenders)] {
		s.senders[address], s.originators[address], s.originators[v.neighbours[address].primary] = true, true, true
	}
	if s.room = len(s.originators) + mostOriginators; v.knewLinks {
		s.floodsFrom = v.warmup() - v.probation()
	}
	return s
}

func (s *sampler) add(e *event) {
	switch {
	case e.isCopy || !s.senders[e.source] || len(s.kept) == mostSampled:
	case e.Type == packet.OGMIV && s.isRebroadcast(*e) && !s.senders[e.Previous]:
	case e.time < s.floodsFrom && !e.IsFresh() && !slices.Contains(s.interfaces, e.Originator):
	case s.originators[e.Originator] || len(s.originators) < s.room && !e.IsSecondary():
		s.originators[e.Originator], s.kept = true, append(s.kept, *e)
	}
}

// isEnough reports whether the sample reaches well beyond any warm-up that IV needs.
func (s *sampler) isEnough(now float64) bool {
	return !s.knewLinks || len(s.kept) == mostSampled || now > s.warmup()+s.probation()
}
