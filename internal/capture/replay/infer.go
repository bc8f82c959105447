package replay

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/capture/packet"
)

// fitter searches for the settings under which the model gives the most of a node's
// rebroadcasts. It changes one thing at a time, and keeps a change only if it is better.
type fitter struct {
	*survey
	sample []event
	best   settings
	hits   int
	misses int
	// budget is how many more messages may be played.
	budget int
}

func infer(s *survey, events []event, o Options) (settings, error) {
	const gluonHopPenalty, budget, mostPasses = 15, 40_000_000, 4
	start, err := defaults(s, o)
	f := &fitter{survey: s, sample: sample(s, events), hits: math.MinInt, misses: 1, budget: budget}
	if err != nil || !slices.ContainsFunc(f.sample, s.isRebroadcast) {
		return start, err
	}
	f.best, start.isFitted = start, true
	f.try(start)
	f.tryHopPenalty(gluonHopPenalty)
	for pass, before := 0, math.MinInt; pass < mostPasses && f.hits > before; pass++ {
		before = f.hits
		for _, step := range []func(){f.fitRates, f.fitDuplex, f.fitHopPenalty, f.fitPenalties, f.shiftPenalties, f.fitPurgePhase} {
			step()
		}
	}
	// Settings that explain only a few rebroadcasts may do so by chance.
	if f.hits < f.misses {
		start.isFitted = false
		return start, nil
	}
	return f.best, nil
}

func (s *survey) isRebroadcast(e event) bool {
	return !e.IsFresh() && !e.isCopy && slices.Contains(s.interfaces, e.source)
}

// sample returns the messages that the fit is made on. Floods hardly bear on each
// other, so it has those of some neighbours and of a few further originators.
func sample(s *survey, events []event) (kept []event) {
	const mostSenders, mostOriginators, mostEvents = 24, 24, 30_000
	senders, originators := map[packet.Address]bool{}, map[packet.Address]bool{s.primary: true}
	for _, address := range s.interfaces {
		senders[address], originators[address] = true, true
	}
	for _, address := range sorted(s.neighbours)[:min(len(s.neighbours), mostSenders)] {
		senders[address], originators[address], originators[s.neighbours[address].primary] = true, true, true
	}
	room := len(originators) + mostOriginators
	for _, e := range events {
		if len(originators) < room && senders[e.source] && !e.IsSecondary() {
			originators[e.Originator] = true
		}
		if senders[e.source] && originators[e.Originator] && !e.isCopy && len(kept) < mostEvents {
			kept = append(kept, e)
		}
	}
	return kept
}

func (f *fitter) isDone() bool { return f.misses == 0 || f.budget <= 0 }

func (f *fitter) try(s settings) {
	if f.isDone() {
		return
	}
	p := newPlayer(f.survey, s, Options{Warmup: s.options.Warmup})
	for i := range f.sample {
		p.play(&f.sample[i])
	}
	f.budget -= len(f.sample)
	if hits, misses := p.score(); hits > f.hits {
		if f.best, f.hits, f.misses = s, hits, misses; p.warming {
			// The sample ends within the warm-up, where agreement says little.
			f.misses = max(f.misses, 1)
		}
	}
}

// change tries the best settings with a change.
func (f *fitter) change(edit func(*settings)) {
	if !f.isDone() {
		s := f.best.clone()
		edit(&s)
		f.try(s)
	}
}

// left returns the share of a score that is left after a hop from an interface, to another.
func (s *settings) left(iface int) float64 {
	return (1 - float64(s.hopPenalty)/batman.MaxQuality) * (1 - float64(s.interfaces[iface].Penalty)/batman.MaxQuality)
}

// rateBefore returns the lowest rate of which a share is at least some kbit/s.
func rateBefore(kbit float64, share float64) uint32 {
	return kbitPerStep * uint32(min(math.Ceil(kbit/kbitPerStep/max(share, 0.001)-1e-9), math.MaxUint32/kbitPerStep))
}

// changePenalties is change for an edit of penalties. It lets V's rates follow, so
// that the node still announces the same for its neighbours.
func (f *fitter) changePenalties(edit func(*settings)) {
	before := f.best
	f.change(edit)
	if !f.isV {
		return
	}
	f.change(func(s *settings) {
		*s = before.clone()
		edit(s)
		follow := func(rate uint32, iface int) uint32 {
			return rateBefore(kbitPerStep*math.Floor(float64(rate/kbitPerStep)*before.left(iface)+1e-9), s.left(iface))
		}
		for i, address := range f.interfaces {
			s.interfaceRates[i] = cmp.Or(s.options.Rates[address], follow(s.interfaceRates[i], i))
		}
		for address, rate := range s.rates {
			if n := f.neighbours[address]; n != nil {
				s.rates[address] = cmp.Or(s.options.Rates[address], follow(rate, s.place(f.survey, address)))
			}
		}
	})
}

func (f *fitter) tryHopPenalty(penalty uint8) {
	if f.best.options.HopPenalty == nil {
		f.changePenalties(func(s *settings) { s.hopPenalty = penalty })
	}
}

func (f *fitter) fitHopPenalty() {
	for penalty := range batman.MaxQuality {
		f.tryHopPenalty(uint8(penalty))
	}
}

// free returns the interfaces that have neighbours, and no setting among some that are given.
func (f *fitter) free(isGiven func(packet.Address) bool) (free []int) {
	for address := range f.neighbours {
		if iface := f.best.place(f.survey, address); !isGiven(f.interfaces[iface]) {
			free = append(free, iface)
		}
	}
	slices.Sort(free)
	return slices.Compact(free)
}

func (f *fitter) hasPenalty(address packet.Address) bool {
	_, given := f.best.options.Penalties[address]
	return given
}

func (f *fitter) fitPenalties() {
	for _, iface := range f.free(f.hasPenalty) {
		for penalty := range batman.MaxQuality {
			f.changePenalties(func(s *settings) { s.interfaces[iface].Penalty = uint8(penalty) })
		}
	}
}

// shiftPenalties moves some of the hop penalty to the interfaces, or back. Only
// rounding tells the two apart, so no change of one alone can find that.
func (f *fitter) shiftPenalties() {
	before, free := f.best, f.free(f.hasPenalty)
	for penalty := 0; penalty < batman.MaxQuality && before.options.HopPenalty == nil; penalty++ {
		for _, round := range []func(float64) float64{math.Floor, math.Ceil} {
			f.change(func(s *settings) {
				*s = before.clone()
				s.hopPenalty = uint8(penalty)
				for _, iface := range free {
					left := before.left(iface) / (1 - float64(penalty)/batman.MaxQuality)
					s.interfaces[iface].Penalty = uint8(max(0, round(batman.MaxQuality*(1-left))))
				}
			})
		}
	}
}

// fitDuplex also tries the hop penalties under which a change of duplex would have looked right.
func (f *fitter) fitDuplex() {
	for _, iface := range f.free(func(address packet.Address) bool { return f.best.options.HalfDuplex[address] }) {
		before := f.best
		toggle := func(s *settings) {
			*s = before.clone()
			s.interfaces[iface].Medium ^= batman.Wifi
		}
		f.change(toggle)
		once := batman.MaxQuality * (1 - math.Sqrt(1-float64(before.hopPenalty)/batman.MaxQuality))
		for _, penalty := range []float64{math.Floor(once), math.Ceil(once), 15, 30} {
			f.change(func(s *settings) {
				if toggle(s); s.options.HopPenalty == nil {
					s.hopPenalty = uint8(penalty)
				}
			})
		}
	}
}

// announced returns the throughputs that the node relays most often.
func (f *fitter) announced() []int64 {
	const most = 12
	counts := map[int64]int{}
	for i := range f.sample {
		if e := &f.sample[i]; f.isRebroadcast(*e) && e.Metric > 0 {
			counts[scoreOf(e)]++
		}
	}
	scores := slices.SortedFunc(maps.Keys(counts), func(a, b int64) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(b, a)) })
	return scores[:min(len(scores), most)]
}

// rateChoices returns the rates on an interface that could give what the node
// announces. Rounding lets several give the same, and the roundest come first.
func (f *fitter) rateChoices(iface int) (rates []uint32) {
	halved := f.best.left(iface) / (1 - float64(f.best.hopPenalty)/batman.MaxQuality) / 2
	for _, score := range f.announced() {
		for _, share := range []float64{f.best.left(iface), halved} {
			for step := range uint32(3) {
				rates = append(rates, rateBefore(float64(score), share)+step*kbitPerStep)
			}
		}
	}
	slices.SortFunc(rates, func(a, b uint32) int { return cmp.Or(cmp.Compare(min(a%1000, 1), min(b%1000, 1)), cmp.Compare(b, a)) })
	return slices.Compact(rates)
}

// fitRates gives a rate first to all neighbours on an interface, and then to each.
func (f *fitter) fitRates() {
	if !f.isV {
		return
	}
	given := f.best.options.Rates
	for _, iface := range f.free(func(address packet.Address) bool { return given[address] > 0 }) {
		for _, rate := range f.rateChoices(iface) {
			f.change(func(s *settings) { s.interfaceRates[iface] = rate })
			f.change(func(s *settings) { s.interfaceRates[iface], s.interfaces[iface].Medium = rate, batman.Wifi })
		}
	}
	for _, address := range sorted(f.neighbours) {
		_, known := f.interfaceOf(f.neighbours[address])
		for iface := 0; !known && iface < len(f.interfaces); iface++ {
			f.change(func(s *settings) { s.places[address] = iface })
		}
		if iface := f.best.place(f.survey, address); given[address]+given[f.interfaces[iface]] == 0 {
			for _, rate := range f.rateChoices(iface) {
				f.change(func(s *settings) { s.rates[address] = rate })
			}
		}
	}
}

// fitPurgePhase decides whether an OGM came just before a purge, or just after.
func (f *fitter) fitPurgePhase() {
	const phases = 10
	for phase := 1; phase < phases && f.sample[len(f.sample)-1].time > batman.ForgetAges; phase++ {
		f.change(func(s *settings) { s.purgePhase = float64(phase) / phases })
	}
}
