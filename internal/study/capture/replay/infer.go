package replay

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/batlab/batlab/batman"
)

// fitter searches for the settings under which the model gives the most of a node's
// rebroadcasts. It plays each change on a sample, and keeps it only if it is better.
type fitter struct {
	*survey
	sample []event
	best   settings
	// errors counts where the model differs under the best settings.
	errors int
	// judged is how the model does after its warm-up, under the best settings.
	judged Tally
	// budget is how many more messages may be played.
	budget int
}

func infer(s *survey, sample []event, o Options) (settings, error) {
	const budget, mostPasses = 10_000_000, 4
	start, err := defaults(s, o)
	f := &fitter{survey: s, sample: sample, best: start, errors: math.MaxInt, budget: budget}
	if err != nil || !slices.ContainsFunc(f.sample, s.isRebroadcast) {
		return start, err
	}
	for pass, before := 0, -1; pass < mostPasses && f.errors != before && f.errors > 0; pass++ {
		before = f.errors
		f.try(fitScores(s, f.best, f.sample))
		f.change(func(s *settings) { s.ranBefore = f.mayBeMidRun() && !s.ranBefore })
		f.fitStarts()
		f.fitLinks()
		f.fitPurgePhase()
	}
	// Settings that explain only a few rebroadcasts may do so by chance.
	if 4*f.judged.Predicted < f.judged.Sent {
		return start, nil
	}
	return f.best, nil
}

func (s *survey) isRebroadcast(e event) bool {
	return !e.IsFresh() && !e.isCopy && slices.Contains(s.interfaces, e.source)
}

func (f *fitter) try(s settings) {
	p := newPlayer(f.survey, s, Options{Warmup: s.options.Warmup})
	for i := 0; i < len(f.sample) && p.errors() < f.errors; i++ {
		p.play(&f.sample[i])
		f.budget--
	}
	if p.errors() < f.errors {
		f.best, f.errors, f.judged = s, p.errors(), p.judge.Tally
	}
}

// change tries the best settings with a change.
func (f *fitter) change(edit func(*settings)) {
	if f.errors > 0 && f.budget > 0 {
		s := f.best.clone()
		edit(&s)
		f.try(s)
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

// fitLinks settles for V what no score tells: the interface on which a neighbour
// is heard, and the rate to one whose OGMs are relayed rarely, or along with others'.
func (f *fitter) fitLinks() {
	if !f.isV || f.errors == 0 {
		return
	}
	rules, scores := newModel(f.survey, f.best).driver.Follower(), f.announced()
	for _, address := range sorted(f.neighbours) {
		for iface := 0; f.heardOn(f.neighbours[address]) == nil && iface < len(f.interfaces); iface++ {
			f.change(func(s *settings) { s.places[address] = iface })
		}
	}
	for _, l := range f.best.links(f.survey) {
		r := f.best.relayingOn(l.iface)
		for _, score := range append(scores, 0) {
			for _, r.Back = range []bool{false, true} {
				f.change(func(s *settings) { s.rates[l] = lowestRate(rules, r, uint32(score)) })
			}
		}
	}
}

// fitStarts finds when each interface came up, which was before it first sent. Only the
// order against the messages matters, so the times of the messages before that are tried.
func (f *fitter) fitStarts() {
	const mostTried = 40
	for life, start := range f.starts {
		first, _ := slices.BinarySearchFunc(f.sample, start, func(e event, time float64) int { return cmp.Compare(e.time, time) })
		for iface, address := range f.interfaces {
			before := f.sample[first:][:1+slices.IndexFunc(f.sample[first:], func(e event) bool { return e.source == address })]
			for _, e := range before[max(0, len(before)-mostTried):] {
				f.change(func(s *settings) { s.upFrom[upKey{life + 1, iface}] = e.time })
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
