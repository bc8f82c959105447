package network

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
)

// Pair is a link between two nodes, whether it works at present or not.
type Pair struct {
	Wire
	Slots   [2]batman.Slot // at each end; NoSlot while the nodes have no slots for each other
	Blocked Cause
}

// Cause is a set of reasons why a link is down.
type Cause uint8

// The causes.
const (
	ByEvent Cause = 1 << iota
	ByChurn
	ByDistance
	byUplink
	// ByHangUp marks a tunnel that its router has given up.
	ByHangUp
)

// Port is one end of a pair, as things stand.
type Port struct {
	Pair     *Pair
	Peer     batman.NodeID
	Table    TableID // that a packet meets at the peer, unless it is for the peer
	Open     bool    // frames can reach the peer
	TwoWay   bool    // and can come back
	Perfect  bool    // and none is lost on the way there
	Chance   float64 // that one frame reaches the peer
	Delivery float64 // that a packet does, with its retries
	Arc      Arc
	ArcIndex int32 // among the arcs of its node
}

// Arc is a receiver of a node's broadcasts.
type Arc struct {
	To   batman.NodeID
	Slot uint16 // the sender's, at the receiver
	Loss uint32 // out of 2^32
}

// Lost draws whether one frame is lost.
func (a Arc) Lost(chance *clock.Source) bool {
	return a.Loss != 0 && uint32(chance.Uint64()) <= a.Loss
}

// CuedArc is an arc with a pointer to the memory that its receiver will need for the
// sender's messages, so that this can be loaded ahead.
type CuedArc struct {
	Arc
	Cue batman.Cue
}

// LeadsNearer reports whether a port of a node lies on a shortest path.
func (p *Port) LeadsNearer(distances []uint16, id int) bool {
	return p.TwoWay && int(distances[p.Peer])+1 == int(distances[id])
}
