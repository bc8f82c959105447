package sim

import (
	"cmp"
	"math/rand/v2"
)

// Churn makes every link of the topology fail and return at random, each on
// its own and parallel ones together. Both durations are exponentially distributed.
type Churn struct {
	// MeanUp is the mean time for which a link works.
	MeanUp float64 `json:"mean_up"`
	// MeanDown is the mean time for which it is down.
	MeanDown float64 `json:"mean_down"`
	// From is the time until which all links are up.
	From float64 `json:"from"`
}

func (c *Churn) check(s Settings) error {
	if c == nil {
		return nil
	}
	// Far below an OGM interval, churn is only loss, and slow to simulate.
	least := s.Interval() / 100
	return cmp.Or(
		within("churn: mean-up", c.MeanUp, least, maxTime),
		within("churn: mean-down", c.MeanDown, least, maxTime),
		within("churn: from", c.From, 0, s.Until),
	)
}

func (w *world) beginChurn() {
	if c := w.plan.Dynamics.Churn; c != nil {
		for i := range w.plan.merged {
			w.schedule(ticks(c.From)+w.churnTime(c.MeanUp), churnTimer, i)
		}
	}
}

func (w *world) churn(index int) {
	ends, c := w.plan.merged[index].ends, w.plan.Dynamics.Churn
	parallel := w.between(ends[0], ends[1])
	down, mean := parallel[0].blocked&byChurn == 0, c.MeanUp
	if down {
		mean = c.MeanDown
	}
	for _, p := range parallel {
		if w.block(p, byChurn, down); p.router != noNode {
			w.reviewTunnels()
		}
	}
	w.schedule(w.now+w.churnTime(mean), churnTimer, index)
}

func (w *world) churnTime(mean float64) tick {
	return 1 + ticks(mean*rand.New(&w.chance.churn).ExpFloat64())
}
