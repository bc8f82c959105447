package batman

import (
	"fmt"
	"slices"
	"strings"
)

// variants registers every variant, in the order that users see.
var variants = []Variant{
	literal,
	alternative,
	alternativeVerbatim,
	iv,
	loopfree,
}

// Variant is one reading or generation of the protocol. Get one from [Lookup]
// or [Variants].
type Variant struct {
	name    string
	summary string
	traits  Traits
	// empty returns a node with no identity yet, bound to its table.
	empty func() tabledNode
}

// Traits are what engines may know about a variant.
type Traits struct {
	// WireVersion is the version field of its packets.
	WireVersion uint8
	// WireBytes is the size of an OGM that announces no networks.
	WireBytes int
	// Ties says that several next hops can be best at once.
	Ties bool
	// Quality says that OGMs carry a path quality and a previous sender.
	Quality bool
	// ResumesCounts says that it brings a restarted originator back to its old
	// numbers. An engine must not make it forget one early, which can cause loops.
	ResumesCounts bool
	// Marks is the most numbers that [Ranking.Window] covers, whatever the window size.
	Marks int
}

// Variants returns all variants.
func Variants() []Variant { return slices.Clone(variants) }

// Lookup returns the variant of the given name.
func Lookup(name string) (Variant, error) {
	names := make([]string, len(variants))
	for i, v := range variants {
		if v.name == name {
			return v, nil
		}
		names[i] = v.name
	}
	return Variant{}, fmt.Errorf("unknown variant %q: choose from %s", name, strings.Join(names, ", "))
}

// Name returns the name that [Lookup] takes.
func (v Variant) Name() string { return v.name }

// Summary describes the variant in one line.
func (v Variant) Summary() string { return v.summary }

// Traits returns what engines may know about the variant.
func (v Variant) Traits() Traits { return v.traits }

// NewNode returns a node of a network whose ids are below nodes. Its
// neighbours take the slots from 0, in the order given. NewNode panics if
// [Params.Validate] fails.
func (v Variant) NewNode(p Params, id NodeID, nodes int, neighbours []NodeID) Node {
	n := v.empty()
	n.init(n, p, id, nodes, neighbours)
	n.share([]tabledNode{n})
	return n
}

// NewNetwork is NewNode for all nodes of a network, given each one's
// neighbours. What they know of one originator lies together in memory, which
// makes following an OGM through a large network several times faster.
func (v Variant) NewNetwork(p Params, neighbours [][]NodeID) []Node {
	tables, nodes := make([]tabledNode, len(neighbours)), make([]Node, len(neighbours))
	for id := range nodes {
		n := v.empty()
		n.init(n, p, NodeID(id), len(nodes), neighbours[id])
		tables[id], nodes[id] = n, n
	}
	if len(tables) > 0 {
		tables[0].share(tables)
	}
	return nodes
}

// StateBytes returns the memory that all nodes of a network need together,
// given the sum of their slots.
func (v Variant) StateBytes(nodes, slots int) int64 {
	perRoute, perHop := v.empty().entryBytes()
	return int64(nodes) * (int64(nodes)*int64(perRoute) + int64(slots)*int64(perHop))
}
