package full

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// View reads a state as an [untimed.State]. Each goroutine needs its own.
type View struct {
	// State is the one to read. Set it before each use.
	State []uint32

	model *Model
	// unpacked holds the nodes that were read, and loaded their protocol states.
	unpacked []*untimed.Node
	loaded   []uint32
	packer   intern.Packer
}

// NewView returns a view of no state yet.
func (m *Model) NewView() View {
	return View{model: m, unpacked: make([]*untimed.Node, m.Size), loaded: make([]uint32, m.Size)}
}

func (v *View) at(node int) *nodeState { return v.model.nodes[node].states.At(v.State[node]) }

// ProtocolState returns a number for all that [View.Node] holds of a node.
func (v *View) ProtocolState(node int) uint32 { return v.at(node).protocol }

// Node implements [untimed.State].
func (v *View) Node(id int) *untimed.Node {
	if v.unpacked[id] == nil {
		v.unpacked[id] = v.model.NewNode(id)
	}
	if number := v.ProtocolState(id); number != v.loaded[id] {
		v.packer.Unpack(v.unpacked[id].Driver, batman.Part{}, v.model.nodes[id].protocols.At(number).packed)
		v.loaded[id] = number
	}
	return v.unpacked[id]
}

// Route returns what a node knows of a destination, packed.
func (v *View) Route(node, destination int) string {
	return v.packer.Pack(v.Node(node).Driver, batman.RoutePart(batman.NodeID(destination)))
}

// Hops implements [untimed.State].
func (v *View) Hops(node, destination int) []int {
	return (*v.model.nodes[node].tables.At(v.at(node).table))[destination]
}

// Forwards implements [untimed.State].
func (v *View) Forwards(node, destination int) []int {
	table := *v.model.nodes[node].tables.At(v.at(node).table)
	return table[len(table)-v.model.Size+destination]
}

// Stopped implements [untimed.State].
func (v *View) Stopped() bool { return v.model.guard.Tripped() }

// Sent implements [untimed.State].
func (v *View) Sent(node int) int { return int(v.at(node).fired.At(untimed.OGMTimer)) }

// Queued implements [untimed.State].
func (v *View) Queued(node int) int { return v.at(node).queue.Len() }

// Broken implements [untimed.State].
func (v *View) Broken() []int { return v.model.faults.At(v.State[v.model.Size]).Broken }
