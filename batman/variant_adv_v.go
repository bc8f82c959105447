package batman

import "math"

// advV is B.A.T.M.A.N. V as the kernel's batman-adv runs it.
var advV = Definition{
	Name:           "adv-v",
	Summary:        "B.A.T.M.A.N. V, as the kernel's batman-adv runs it: routes follow the throughput of paths",
	Traits:         Traits{WireBytes: advVHeaderBytes, Metric: "kbit/s", Interfaces: true, ManyInterfaces: true, Rates: true, RandomBoots: true},
	Settings:       advSettings(elpInterval, elpProbes, advVSelectionClass),
	Gateways:       advVGateways,
	Timers:         []Timer{{Name: "elp", Period: func(p Params, _ float64) float64 { return elpInterval.In(p) }}},
	Kinds:          []string{"ELP", "ELP probe"},
	Framing:        &Framing{HeaderBytes: ethernetHeaderBytes, MaxBytes: advMaxFrameBytes, Hold: advHold, Jitter: advJitter, Periodic: true},
	FloodsOptional: func(Params) bool { return true },
	Elsewhere:      "run the kernel's batman-adv, with batctl routing_algo BATMAN_V",
	New: func(p Params) Protocol {
		return &advVNode{advConstants: newAdvConstants(p), probes: int(elpProbes.In(p))}
	},
}.Variant()

const (
	advVHeaderBytes = 20
	// throughputStep is the kbit/s in which the kernel counts, and rounds down.
	throughputStep = 100
	// leastHalved is the throughput, in steps, up to which half duplex is not held against a path.
	leastHalved = 10
	// advVMaxAge is the age from which a number counts as a jump.
	advVMaxAge = 64
	// advVMaxLag is how many numbers a next hop may be behind a rival.
	advVMaxLag = 5
)

type advVNode struct {
	advConstants
	probes int
	Table[audience, advVLink, advVRoute, advVHop]
}

type advVRoute struct { //nolint:unused // the linter misses type arguments of an embedded field
	restartGuard
	boot uint8 // that of the last number
	// relayed says that the last number has been sent on this table's interface.
	relayed bool
}

// advVHop is what a neighbour last announced of one originator, in one table.
// Only the local table says whether it is listed.
type advVHop struct {
	throughput uint32 // in steps
	seq        Seq
	boot       uint8
	listing
}

func (n *advVNode) Originate() {
	m := n.NextOGM()
	m.Metric, m.Boot = math.MaxUint32, n.Boot()
	for i := range n.Interfaces() {
		if m.Interface = uint8(i); n.OwnOn(i).size > 0 {
			n.Broadcast(m)
		}
	}
}

var advVStranger = Because("stranger", "dropped: no ELP from the sender yet")

func (n *advVNode) Receive(from Slot, _ uint8, m *OGM) Decision {
	switch {
	case m.Kind != 0:
		return n.hearELP(from, m)
	case m.Originator == n.ID():
		return advVOwnOGM
	case m.Metric == 0:
		return advUseless.decision()
	case !n.Link(from).heard:
		return advVStranger
	}
	if !n.Hops(m.Originator)[from].listed {
		n.list(m.Originator, from)
	}
	neighbour, _ := n.Neighbour(from)
	incoming := n.Interfaces()[neighbour.Interface]
	throughput := n.afterInterface(min(m.Metric/throughputStep, n.linkThroughput(from)), incoming)
	outcome := n.judge(m, from, throughput, Local)
	for outgoing := range n.Interfaces() {
		if n.OwnOn(outgoing).needs(m.Originator, neighbour.ID) {
			n.judge(m, from, n.afterRelay(throughput, incoming, outgoing == int(neighbour.Interface)), outgoing)
		}
	}
	if outcome == advRanked {
		n.list(m.Originator, from)
	}
	return outcome.decision()
}

var advVOwnOGM = Because("own", "dropped: own OGM")

// list makes a neighbour a candidate next hop, or keeps it one.
func (n *advVNode) list(originator NodeID, s Slot) {
	n.Hops(originator)[s].listing = listing{true, n.Ages()}
	n.Remember(n.Route(originator))
}

// judge handles an OGM in the table of one outgoing interface.
func (n *advVNode) judge(m *OGM, from Slot, throughput uint32, outgoing int) advOutcome {
	r, hops := n.RouteOn(m.Originator, outgoing)
	switch age := n.Seqs.Since(r.Seq, m.Seq); {
	case m.Boot != r.State.boot || age >= advVMaxAge && !n.Seqs.Newer(age):
		if !r.State.accept(n.Hundredths()) {
			return advProtected
		}
		r.State.boot, r.State.relayed = m.Boot, false
	case n.Seqs.Newer(age):
		r.State.relayed = false
	case age > 0:
		return advOutdated
	}
	r.Seq, r.TTL = m.Seq, m.TTL
	hop := &hops[from]
	hop.throughput, hop.seq, hop.boot = throughput, m.Seq, m.Boot

	if next := r.NextHop(); next == NoSlot || hop.throughput > hops[next].throughput || n.lagsBehind(&hops[next], m) {
		n.SetNextHop(m.Originator, r, from)
	}
	if outgoing != Local && r.NextHop() == from && !r.State.relayed {
		if r.State.relayed = true; m.TTL >= 2 {
			out := *m
			out.TTL, out.Metric, out.Interface = m.TTL-1, hop.throughput*throughputStep, uint8(outgoing)
			n.Broadcast(out)
		}
	}
	return advRanked
}

// lagsBehind reports whether a next hop has missed so many numbers that any rival
// takes over. The numbers of a new boot are far ahead of the old ones, or far behind.
func (n *advVNode) lagsBehind(next *advVHop, m *OGM) bool {
	if next.boot != m.Boot {
		return int8(m.Boot-next.boot) > 0
	}
	lag := n.Seqs.Since(m.Seq, next.seq)
	return lag >= advVMaxLag && !n.Seqs.Newer(lag)
}

// afterInterface takes off the penalty of the incoming interface, which is all that the node's own packets pay.
func (c *advConstants) afterInterface(throughput uint32, incoming Interface) uint32 {
	return uint32(uint64(throughput) * uint64(c.interfaceFactor(incoming)) / MaxQuality)
}

// afterRelay halves the throughput of a path that goes back out on the wifi
// interface that it came in on, and takes the hop penalty off any other.
func (c *advConstants) afterRelay(throughput uint32, incoming Interface, back bool) uint32 {
	if back && incoming.Medium == Wifi && throughput > leastHalved {
		return throughput / 2
	}
	return uint32(uint64(throughput) * uint64(MaxQuality-c.hopPenalty) / MaxQuality)
}

func (n *advVNode) Offer(_ Slot, m *OGM) uint32 { return m.Metric }

func (n *advVNode) Rescore(offer uint32, r Relaying) uint32 {
	c := advConstants{hopPenalty: r.HopPenalty}
	return c.afterRelay(c.afterInterface(min(offer, r.Rate)/throughputStep, r.Incoming), r.Incoming, r.Back) * throughputStep
}

func (n *advVNode) Purge(destination NodeID) (oldest uint8) {
	for s, hop := range n.Hops(destination) {
		if age := hop.age(n.Ages()); age <= ForgetAges {
			oldest = max(oldest, age)
			continue
		}
		unlist(&n.Table, destination, Slot(s))
		n.Reselect(destination)
	}
	return oldest
}

func (n *advVNode) Reselect(destination NodeID) {
	local := n.Hops(destination)
	for outgoing := Local; outgoing < len(n.Interfaces()); outgoing++ {
		r, hops := n.RouteOn(destination, outgoing)
		score := func(s Slot) (int, bool) { return int(hops[s].throughput), local[s].listed }
		n.SetNextHop(destination, r, bestListed(n.Slots(), r.NextHop(), score))
	}
}

func (n *advVNode) Ranking(destination NodeID, s Slot) Ranking {
	return Ranking{Score: int(n.Hops(destination)[s].throughput) * throughputStep}
}
