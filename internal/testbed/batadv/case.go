package batadv

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/batlab/batlab/sim"
)

// Algorithm is a routing algorithm, by the module's name for it.
type Algorithm string

// The module's algorithms.
const (
	IV Algorithm = "BATMAN_IV"
	V  Algorithm = "BATMAN_V"
)

// Case is a network, and what happens to it. Times are seconds since the start.
type Case struct {
	Name       string    `json:"name"`
	Algorithm  Algorithm `json:"algorithm"`
	HopPenalty uint8     `json:"hop_penalty"`
	// Interval is the time between a node's OGMs. ELP keeps its default of 0.5 s.
	Interval float64 `json:"interval"`
	// StartSpread is the time within which each node starts, at random.
	StartSpread float64 `json:"start_spread"`
	Nodes       []Node  `json:"nodes"`
	Links       []Link  `json:"links"`
	// Routes and traffic are read from Settle on, for the time Watch.
	Settle float64 `json:"settle"`
	Watch  float64 `json:"watch"`
	// Events come after the watch, in order of time. Their kinds are link-down
	// and link-up, which apply to all links between two nodes, node-stop and
	// node-restart. A restarted node draws a random sequence number.
	Events []sim.Event `json:"events,omitempty"`
	// Until ends a case that has events.
	Until float64 `json:"until,omitempty"`

	// Capture names a node on which tcpdump runs throughout. Such a case sends no
	// probes, so its recording has a [CaptureRecording] and no watch or recoveries.
	Capture string `json:"capture,omitempty"`
	// DummyPrimary makes each node's first interface a dummy, in a capture.
	DummyPrimary bool `json:"dummy_primary,omitempty"`
	// Script names a file in the folder cases that plays a capture in the bed's
	// place. It takes only the hop penalty and the interval from the case.
	Script string `json:"script,omitempty"`

	// Gluon makes the case a town, whose nodes are set up as Gluon does it. Each
	// has a dummy as its primary interface, and its mesh interface in a bridge.
	// A town has at most one event, its failure: see [Case.WithFailure].
	Gluon bool `json:"gluon,omitempty"`
	// FailureSpread is the longest random delay of a town's failure, and of Until.
	// It keeps the failure from always coming at the same time after a keepalive of fastd.
	FailureSpread float64 `json:"failure_spread,omitempty"`
}

// Node is a router, or a town's server. Its first interface is its primary one.
type Node struct {
	Name       string      `json:"name"`
	Interfaces []Interface `json:"interfaces"`
	// Server makes the node a gateway, which the routers of its town may dial.
	Server bool `json:"server,omitempty"`
	// Clients is the number that a town's map gives. No client is really there.
	Clients int `json:"clients,omitempty"`
}

// Interface is a network device of a node. Its broadcasts reach only the other
// ends of its own links.
type Interface struct {
	// Mbit is the throughput that V takes for all that the interface sends, in
	// steps of 0.1. Without it, the device reports 10,000.
	Mbit float64 `json:"mbit,omitempty"`
	// HopPenalty is the interface's own, beside that of the case.
	HopPenalty uint8 `json:"hop_penalty,omitempty"`
	// HalfDuplex makes the device report half duplex. It needs a whole Mbit.
	HalfDuplex bool `json:"half_duplex,omitempty"`
	// Tunnel makes the device the tap of the node's fastd, in a town. A server has
	// one for all routers. That of a router has one link, to its first server.
	Tunnel bool `json:"tunnel,omitempty"`
}

// End names an interface by its node, and its index there.
type End struct {
	Node      string `json:"node"`
	Interface int    `json:"interface,omitempty"`
}

// Link joins two interfaces.
type Link struct {
	A End `json:"a"`
	B End `json:"b"`
	// Delivery is the chance that a frame arrives, from A to B and back.
	Delivery [2]float64 `json:"delivery"`
}

// Duration returns the seconds that the case takes. A town may end sooner.
func (c Case) Duration() float64 { return max(c.Settle+c.Watch, c.Until+c.FailureSpread) }

// Lossy reports whether some link delivers by chance.
func (c Case) Lossy() bool {
	return slices.ContainsFunc(c.Links, func(l Link) bool {
		return slices.ContainsFunc(l.Delivery[:], func(p float64) bool { return p > 0 && p < 1 })
	})
}

// Index returns the position of a node in Nodes, or -1.
func (c Case) Index(node string) int {
	return slices.IndexFunc(c.Nodes, func(n Node) bool { return n.Name == node })
}

// firstMeshInterface returns the index of the first interface that is no dummy.
func (c Case) firstMeshInterface() int {
	if c.Gluon || c.DummyPrimary {
		return 1
	}
	return 0
}

func (c Case) isDummy(p port) bool { return p.index < c.firstMeshInterface() }

// Check returns the first reason why the case cannot be played.
func (c Case) Check() error {
	switch {
	case c.Algorithm != IV && c.Algorithm != V:
		return fmt.Errorf("unknown algorithm %q: choose %s or %s", c.Algorithm, IV, V)
	case c.Interval < 0.04:
		return errors.New("the module needs an interval of 0.04 s or more")
	case c.StartSpread < 0 || c.Settle < c.StartSpread || c.Watch <= 0:
		return errors.New("the watch must last some time, and begin after all nodes have started")
	case len(c.Nodes) == 0 || len(c.Nodes) > math.MaxUint8:
		return errors.New("a case needs 1 to 255 nodes")
	case c.Capture != "" && (c.Gluon || c.Index(c.Capture) < 0):
		return fmt.Errorf("there is no node %q outside a town to capture", c.Capture)
	case (c.DummyPrimary || c.Script != "") && c.Capture == "":
		return errors.New("a dummy primary or a script needs a node to capture")
	}
	for i, n := range c.Nodes {
		if err := c.checkNode(i); err != nil {
			return fmt.Errorf("node %q: %w", n.Name, err)
		}
	}
	for i := range c.Links {
		if err := c.checkLink(i); err != nil {
			return fmt.Errorf("link %d: %w", i+1, err)
		}
	}
	earliest := c.Settle + c.Watch
	for i, e := range c.Events {
		if err := c.checkEvent(e, earliest); err != nil {
			return fmt.Errorf("event %d: %w", i+1, err)
		}
		earliest = e.At
	}
	if c.Gluon {
		return c.checkTown()
	}
	return c.checkNoTown()
}

func (c Case) checkNode(index int) error {
	n := c.Nodes[index]
	if c.Index(n.Name) != index {
		return errors.New("the name is used twice")
	}
	if len(n.Interfaces) == 0 || len(n.Interfaces) > math.MaxUint8 {
		return errors.New("it needs 1 to 255 interfaces")
	}
	for _, i := range n.Interfaces {
		if i.Mbit != 0 && i.Mbit < 0.1 {
			return errors.New("a throughput must be 0.1 Mbit/s or more")
		}
		if i.HalfDuplex && (i.Mbit < 1 || i.Mbit != math.Round(i.Mbit)) {
			return errors.New("half duplex needs a throughput in whole Mbit/s")
		}
	}
	return nil
}

func (c Case) checkLink(index int) error {
	l := c.Links[index]
	for i, end := range []End{l.A, l.B} {
		if n := c.Index(end.Node); n < 0 || end.Interface < 0 || end.Interface >= len(c.Nodes[n].Interfaces) {
			return fmt.Errorf("there is no node %q with an interface %d", end.Node, end.Interface)
		}
		if c.isDummy(c.portOf(end)) {
			return errors.New("interface 0 is a dummy and has no links")
		}
		if l.Delivery[i] < 0 || l.Delivery[i] > 1 {
			return errors.New("a delivery must be from 0 to 1")
		}
	}
	if l.A.Node == l.B.Node {
		return errors.New("both ends are on one node")
	}
	if slices.ContainsFunc(c.Links[:index], func(o Link) bool { return o.A == l.A && o.B == l.B || o.A == l.B && o.B == l.A }) {
		return errors.New("its interfaces are already linked")
	}
	return nil
}

func (c Case) checkEvent(e sim.Event, earliest float64) error {
	switch {
	case e.At < earliest || e.At >= c.Until:
		return fmt.Errorf("its time must be from %v on, and before until", earliest)
	case c.Index(e.Node) < 0:
		return fmt.Errorf("there is no node %q", e.Node)
	case e.Quality != nil:
		return errors.New("it cannot set a quality")
	case e.Kind == sim.UplinkDown && !slices.Contains(c.uplinkRouters(), c.Index(e.Node)):
		return fmt.Errorf("%q is no router with a tunnel", e.Node)
	case e.Kind == sim.NodeStop || e.Kind == sim.NodeRestart || e.Kind == sim.UplinkDown:
		return nil
	case e.Kind != sim.LinkDown && e.Kind != sim.LinkUp:
		return fmt.Errorf("the kind %q cannot be played", e.Kind)
	case !slices.ContainsFunc(c.Links, func(l Link) bool { return l.joins(e.Node, e.Peer) }):
		return fmt.Errorf("%q and %q have no link", e.Node, e.Peer)
	}
	return nil
}

func (l Link) joins(a, b string) bool {
	return l.A.Node == a && l.B.Node == b || l.A.Node == b && l.B.Node == a
}
