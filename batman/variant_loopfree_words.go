package batman

import "github.com/batlab/batlab/batman/internal/offers"

var (
	outdated       = Because("outdated", "dropped: it is far behind, or from before a restart of its originator")
	loopfreeJudged = Explained(explainLoopfree)
)

// The detail of a decision of loopfree is its motive, and where the sender's
// offer stands afterwards.
const (
	offerTaken uint16 = 16 * iota
	offerEmpty
	offerInfeasible
	offerSpare
)

func (n *loopfreeNode) standing(r *Route[loopfreeRoute], hops []offers.Offer, originator NodeID, from Slot) uint16 {
	switch o := &hops[from]; {
	case o.Path == 0:
		return offerEmpty
	case r.NextHop() == from:
		return offerTaken
	case !n.feasible(r, o, originator, from):
		return offerInfeasible
	}
	return offerSpare
}

var motiveWords = [...]struct{ rule, text string }{
	echoing:    {"direct", "relayed: from its originator"},
	announcing: {"announce", "relayed with the node's route"},
	retracting: {"retract", "relayed with quality 0: no working route"},
	renewing:   {"renew", "relayed again: the echo had an older route"},
	repeated:   {"once", "not relayed: the newest number is out already"},
	waiting:    {"wait", "not relayed: the next hop's copy is expected"},
	resting:    {"rest", "not relayed: no neighbour has a use for it"},
	sparing:    {"faint", "not relayed: the route is too poor for every number"},
	spent:      {"ttl", "not relayed: TTL spent"},
}

func explainLoopfree(d Decision) (rule, text string) {
	standing := [...]string{"from the next hop", "path quality 0", "not feasible", "feasible, not clearly better"}[d.Detail()/offerEmpty]
	words := motiveWords[d.Detail()%offerEmpty]
	return words.rule, standing + "; " + words.text
}
