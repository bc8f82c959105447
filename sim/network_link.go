package sim

import "github.com/batlab/batlab/batman"

// pair is a link between two nodes, whether it works at present or not.
type pair struct {
	wire
	slots   [2]batman.Slot // at each end; NoSlot while the nodes are strangers
	blocked cause
}

// cause is a set of reasons why a link is down.
type cause uint8

const (
	byEvent cause = 1 << iota
	byChurn
	byDistance
	byUplink
	// byHangUp marks a tunnel that its router has given up.
	byHangUp
)

// port is one end of a pair, as things stand.
type port struct {
	pair     *pair
	peer     batman.NodeID
	table    tableID // that a packet meets at the peer, unless it is for the peer
	open     bool    // frames can reach the peer
	twoWay   bool    // and can come back
	perfect  bool    // and none is lost on the way there
	chance   float64 // that one frame reaches the peer
	delivery float64 // that a packet does, with its retries
	arc      arc
	arcIndex int32 // among the arcs of its node
}

// arc is a receiver of a node's broadcasts.
type arc struct {
	to   batman.NodeID
	slot uint16 // the sender's, at the receiver
	loss uint32 // out of 2^32
}

func (a arc) lost(chance *source) bool {
	return a.loss != 0 && uint32(chance.Uint64()) <= a.loss
}

// cuedArc is an arc, and where its receiver keeps what the sender's messages need.
type cuedArc struct {
	arc
	cue batman.Cue
}

// leadsNearer reports whether a port of a node lies on a shortest path.
func (p *port) leadsNearer(distances []uint16, id int) bool {
	return p.twoWay && int(distances[p.peer])+1 == int(distances[id])
}
