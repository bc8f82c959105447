package replay

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/study/capture/packet"
)

// ErrNoNode says that a capture shows no node which sends routing messages of its own.
var ErrNoNode = errors.New("the capture has no OGM or ELP that its node sent as its own")

// node is a sender in a capture, with all its interfaces.
type node struct {
	primary packet.Address
	// interfaces are those that it was seen to send on. In IV, the primary one
	// comes first even if it was not.
	interfaces []packet.Address
	isV        bool

	// outgoing counts its messages that the capture marks as sent by the capturing node.
	outgoing int
	// relayed counts its rebroadcasts, and unheard those of an OGM that the capture lacks.
	relayed, unheard int
	// heard has the nodes whose OGMs it relays.
	heard  map[*node]bool
	doubts []string
}

func (n *node) variant() batman.Variant {
	name := "adv-iv"
	if n.isV {
		name = "adv-v"
	}
	v, _ := batman.Lookup(name) // Both are built in.
	return v
}

// nodesByAddress groups senders by the originator of their fresh OGMs and ELP.
func nodesByAddress(events []event) map[packet.Address]*node {
	nodes := map[packet.Address]*node{}
	for i := range events {
		e := &events[i]
		if !e.IsFresh() || e.IsSecondary() || len(nodes) >= mostNeighbours {
			continue
		}
		if nodes[e.Originator] == nil {
			nodes[e.Originator] = &node{primary: e.Originator, isV: e.Type != packet.OGMIV, heard: map[*node]bool{}}
		}
		if n := nodes[e.Originator]; !slices.Contains(n.interfaces, e.source) && len(n.interfaces) < batman.ManyInterfaces-1 {
			n.interfaces, nodes[e.source] = append(n.interfaces, e.source), cmp.Or(nodes[e.source], n)
		}
	}
	return nodes
}

// weigh counts the evidence on whether each node is the one that captured. That
// node hears everyone in the capture, and relays nothing that is not in it.
func weigh(events []event, nodes map[packet.Address]*node) {
	senders := map[offer]*node{}
	for i := range events {
		e, n := &events[i], nodes[events[i].source]
		if e.isCopy {
			continue
		}
		if n != nil && e.direction == packet.Outgoing {
			n.outgoing++
		}
		// The first rebroadcasts may be of OGMs that came before the capture began.
		if n != nil && !e.IsFresh() && e.time > events[0].time+longestHold {
			n.relayed++
			if cause, wasHeard := senders[offer{originator: e.Originator, seq: e.Seq, ttl: e.TTL + 1}]; wasHeard {
				n.heard[cause] = true
			} else {
				n.unheard++
			}
		}
		if e.Type != packet.ELPV {
			senders[offer{originator: e.Originator, seq: e.Seq, ttl: e.TTL}] = n
		}
	}
}

func (n *node) unheardShare() float64 { return float64(n.unheard) / float64(max(n.relayed, 1)) }

func likeliestFirst(a, b *node) int {
	return cmp.Or(b.outgoing-a.outgoing, cmp.Compare(a.unheardShare(), b.unheardShare()), len(b.heard)-len(a.heard))
}

// findNode returns the node with an address. With no address, it returns the one on which the capture was taken.
func findNode(events []event, address packet.Address) (*node, error) {
	nodes := nodesByAddress(events)
	weigh(events, nodes)
	ranked := slices.Compact(slices.SortedFunc(maps.Values(nodes), func(a, b *node) int { return cmp.Or(likeliestFirst(a, b), a.primary.Compare(b.primary)) }))
	isDirected := len(events) > 0 && events[0].direction != packet.Undirected
	if ranked == nil || isDirected && ranked[0].outgoing == 0 && address == (packet.Address{}) {
		return nil, ErrNoNode
	}
	n := ranked[0]
	if address != (packet.Address{}) {
		if n = nodes[address]; n == nil {
			return nil, fmt.Errorf("%s sends no OGMs or ELP of its own in the capture, which seems to be taken on %s", address, ranked[0].primary)
		}
	} else if len(ranked) > 1 && likeliestFirst(n, ranked[1]) == 0 || len(ranked) == 2 && !isDirected {
		// Both ends of a link see the same frames on it.
		n.doubts = append(n.doubts, fmt.Sprintf("The routes are those of %s, but the capture may as well be taken on %s. Name the node with --node.", n.primary, ranked[1].primary))
	}
	if n.unheardShare() > 0.01 {
		n.doubts = append(n.doubts, fmt.Sprintf("%s relays OGMs that the capture does not show it hearing, and those cannot be predicted. "+
			"Capture on that node itself, with tcpdump -i any for all its interfaces.", n.primary))
	}
	slices.SortFunc(n.interfaces, packet.Address.Compare)
	if !n.isV {
		n.interfaces = slices.Insert(slices.DeleteFunc(n.interfaces, func(a packet.Address) bool { return a == n.primary }), 0, n.primary)
	}
	return n, nil
}
