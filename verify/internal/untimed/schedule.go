package untimed

// OGMTimer is the timer that sends own OGMs. A variant's further timers follow it.
const OGMTimer = 0

// Budget returns how often each timer of a node fires.
func (m *Model) Budget(node int) int {
	if node == m.Target {
		return m.TargetOGMs
	}
	return m.OGMs
}

// RoundsFor returns the number of rounds in which a number of OGMs is sent. The
// free schedule is one round.
func (m *Model) RoundsFor(ogms int) int {
	if m.Free {
		return min(ogms, 1)
	}
	return ogms
}

// Rounds returns the number of rounds in a complete run.
func (m *Model) Rounds() int { return m.RoundsFor(max(m.TargetOGMs, m.OGMs)) }

// OthersSend reports whether a node other than the destination sends in a
// round, counted from 1.
func (m *Model) OthersSend(destination, round int) bool {
	return m.Unbounded || round <= m.RoundsFor(m.OGMs) || destination != m.Target && round <= m.RoundsFor(m.TargetOGMs)
}

// Progress sums up how often the timers of a state have fired, which decides
// which may fire next.
type Progress struct {
	// least is the lowest count of a timer that has some firings left, and most
	// is the highest of any.
	least, most int
	// queued says that some queue holds an OGM.
	queued bool
}

// allFired is above every budget.
const allFired = 1 << 30

// NewProgress returns the sum of no timers.
func NewProgress() Progress { return Progress{least: allFired} }

// Add counts in a node, given the lowest and the highest count of its timers.
func (p *Progress) Add(least, most, budget int, queued bool) {
	if least < budget {
		p.least = min(p.least, least)
	}
	p.most, p.queued = max(p.most, most), p.queued || queued
}

// Final reports whether all timers are done and all queues are empty.
func (p Progress) Final() bool { return p.least == allFired && !p.queued }

// Renews reports whether all counts go back to 0, which is how an unbounded
// model sends for ever. That happens as the last timer of a round fires, and
// under the free schedule after each.
func (m *Model) Renews(p Progress) bool { return m.Unbounded && (m.Free || p.least == allFired) }

// MayFire reports whether a timer of a node may fire, given how often it has.
func (m *Model) MayFire(p Progress, node, fired int) bool {
	return fired < m.Budget(node) && (m.Free || fired == p.least && (p.most > p.least || !p.queued))
}
