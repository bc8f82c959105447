package batman

// The Echo Location Protocol (ELP) tells a node of B.A.T.M.A.N. V who its
// neighbours are. It never learns whether they hear it, or how many frames are lost.

var (
	elpInterval = Setting{Name: "elp-interval", Help: "seconds between ELP broadcasts", Default: 0.5, Min: 0.04, Max: 1000}
	elpProbes   = Setting{
		Name: "elp-probes", Help: "unicast probes with each ELP to each wifi neighbour; busy links get none",
		Default: 2, Max: 2, Whole: true,
	}
	elpHeard = Because("elp", "the sender is a neighbour")
)

// The kinds of message, and their sizes.
const (
	elp, elpBytes        = 1, 20
	elpProbe, probeBytes = 2, 200
)

// unknownRate is the throughput, in steps, of a link whose driver reports none.
const unknownRate = 10

type advVLink struct{ heard bool } //nolint:unused // the linter misses type arguments of an embedded field

// audience is the neighbours that a node knows of on one interface.
type audience struct {
	size uint8  // 2 stands for several
	only NodeID // if the size is 1
}

// needs reports whether an OGM must be relayed there. It need not be if the only
// neighbour is its originator or its sender.
func (a audience) needs(originator, sender NodeID) bool {
	return a.size > 1 || a.size == 1 && a.only != originator && a.only != sender
}

func (a *audience) add(id NodeID) {
	if a.size == 0 {
		*a = audience{size: 1, only: id}
	} else {
		*a = audience{size: 2}
	}
}

// Tick sends an ELP on each interface, and reads the rate of each known link.
func (n *advVNode) Tick(int) {
	for i := range n.Interfaces() {
		n.Broadcast(OGM{Kind: elp, Originator: n.ID(), Interface: uint8(i)})
		// Counting anew leaves out the neighbours that have been forgotten.
		*n.OwnOn(i) = audience{}
	}
	for s := range n.Slots() {
		n.readRate(s)
		neighbour, _ := n.Neighbour(s)
		for i := 0; i < n.probes && n.Link(s).heard && n.Interfaces()[neighbour.Interface].Medium == Wifi; i++ {
			n.Broadcast(OGM{Kind: elpProbe, Originator: n.ID(), Interface: neighbour.Interface})
		}
	}
}

func (n *advVNode) TickOn(iface int) {
	*n.OwnOn(iface) = audience{}
	onInterface(&n.Table, iface, n.readRate)
}

// readRate counts a known neighbour in its interface's audience, and takes its link into use.
func (n *advVNode) readRate(s Slot) {
	if neighbour, _ := n.Neighbour(s); n.Link(s).heard {
		n.OwnOn(int(neighbour.Interface)).add(neighbour.ID)
		n.SetLinkQuality(s, MaxQuality)
	}
}

func (n *advVNode) hearELP(from Slot, m *OGM) Decision {
	if l := n.Link(from); !l.heard {
		neighbour, _ := n.Neighbour(from)
		l.heard = true
		n.OwnOn(int(neighbour.Interface)).add(neighbour.ID)
	}
	if m.Sender < n.Nodes() {
		n.list(m.Sender, from)
	}
	return elpHeard
}

// linkThroughput is in steps, and 0 until the node's next tick has read the rate.
func (n *advVNode) linkThroughput(s Slot) uint32 {
	neighbour, _ := n.Neighbour(s)
	switch {
	case n.LinkQuality(s) == 0:
		return 0
	case neighbour.Rate == 0:
		return unknownRate
	}
	return max(neighbour.Rate/throughputStep, 1)
}

// Frame lets OGMs share frames, and nothing else.
func (n *advVNode) Frame(m *OGM) Carriage {
	switch m.Kind {
	case elp:
		return Carriage{Bytes: elpBytes}
	case elpProbe:
		return Carriage{Bytes: probeBytes, Unheard: true}
	}
	return Carriage{Bytes: advVHeaderBytes + n.tvlvBytes, Joins: 1, Opens: 1}
}
