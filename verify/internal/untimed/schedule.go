package untimed

// Budget returns the number of own OGMs that a node sends.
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
	return round <= m.RoundsFor(m.OGMs) || destination != m.Target && round <= m.RoundsFor(m.TargetOGMs)
}

// Progress sums up how far the nodes of a state are with their own OGMs, which
// decides who may send the next.
type Progress struct {
	// least is the fewest OGMs sent by a node that has some left, and most is
	// the most sent by any.
	least, most int
	// queued says that some queue holds an OGM.
	queued bool
}

// allSent is above every budget.
const allSent = 1 << 30

// NewProgress returns the sum of no nodes.
func NewProgress() Progress { return Progress{least: allSent} }

// Add counts a node in.
func (p *Progress) Add(sent, budget int, queued bool) {
	if sent < budget {
		p.least = min(p.least, sent)
	}
	p.most, p.queued = max(p.most, sent), p.queued || queued
}

// Final reports whether all OGMs are sent and all queues are empty.
func (p Progress) Final() bool { return p.least == allSent && !p.queued }

// MayOriginate reports whether a node that has sent some own OGMs may send the next.
func (m *Model) MayOriginate(p Progress, node, sent int) bool {
	return sent < m.Budget(node) && (m.Free || sent == p.least && (p.most > p.least || !p.queued))
}
