package batman

// foreseer is a node that can tell, with no change, what Receive would relay.
type foreseer interface {
	Receive(from Slot, m, out *OGM) Decision
	wouldRelay(from Slot, m *OGM) bool
}

var awaitingRelay = because("none", "held: it is to be relayed")

// absorb is [Node.Absorb] for a node whose Release is its Receive.
func absorb(n foreseer, queue []Arrival) (handled int, last Decision) {
	for i := range queue {
		from, m := Slot(queue[i].From), &queue[i].OGM
		if n.wouldRelay(from, m) {
			return i, Decision{why: awaitingRelay, effects: relayed}
		}
		if last = n.Receive(from, m, nil); last.Rerouted() {
			return i + 1, last
		}
	}
	return len(queue), last
}
