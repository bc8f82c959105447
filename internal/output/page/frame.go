package page

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// frame is a run at one moment, as web/network.js reads it.
type frame struct {
	Links     [][2]int         `json:"links"`
	Running   []bool           `json:"running"`
	Positions []topology.Point `json:"positions,omitempty"`
	// Neighbours are those that each node keeps state for, and Qualities its estimates of their links.
	Neighbours [][]int `json:"neighbours"`
	Qualities  [][]int `json:"qualities"`
	// Routes are by kept destination, then node. One is nil if the node knows nothing of the destination.
	Routes [][]*route `json:"routes"`
}

type route struct {
	Seq batman.Seq `json:"seq"`
	TTL uint8      `json:"ttl"`
	// Hops are the best next hops. The one that packets take comes first.
	Hops []batman.NodeID `json:"hops"`
	// Scores and Windows go with the node's neighbours.
	Scores  []int    `json:"scores"`
	Windows []string `json:"windows"`
}

func linkEnds(links []topology.Link) [][2]int {
	return lists.Map(links, func(l topology.Link) [2]int { return [2]int{l.From, l.To} })
}

func newFrame(s sim.Snapshot, destinations []int) frame {
	f := frame{Links: linkEnds(s.Links), Running: s.Running, Positions: s.Positions}
	slots := make([][]batman.Slot, len(s.Nodes))
	for id, node := range s.Nodes {
		neighbours, qualities := []int{}, []int{}
		for slot := range batman.Slot(node.Slots()) {
			if neighbour, used := node.Neighbour(slot); used {
				slots[id] = append(slots[id], slot)
				neighbours, qualities = append(neighbours, int(neighbour)), append(qualities, int(node.LinkQuality(slot)))
			}
		}
		f.Neighbours, f.Qualities = append(f.Neighbours, neighbours), append(f.Qualities, qualities)
	}
	for _, destination := range destinations {
		routes := make([]*route, len(s.Nodes))
		for id, node := range s.Nodes {
			routes[id] = newRoute(node, slots[id], batman.NodeID(destination))
		}
		f.Routes = append(f.Routes, routes)
	}
	return f
}

func newRoute(node batman.Node, slots []batman.Slot, destination batman.NodeID) *route { //nolint:staticcheck // sim.Snapshot.Nodes has this type
	entry, known := node.Originator(destination)
	if !known {
		return nil
	}
	r := &route{entry.Seq, entry.TTL, []batman.NodeID{}, make([]int, len(slots)), make([]string, len(slots))}
	for i, slot := range slots {
		ranking := node.Ranking(destination, slot)
		r.Scores[i], r.Windows[i] = ranking.Score, hexWindow(ranking.Window)
	}
	for _, slot := range node.BestHops(nil, destination) {
		at := len(r.Hops)
		if slot == node.NextHop(destination) {
			at = 0
		}
		neighbour, _ := node.Neighbour(slot)
		r.Hops = slices.Insert(r.Hops, at, neighbour)
	}
	return r
}

// hexWindow writes four ages a digit, the youngest first and in the lowest bit, up to the oldest mark.
func hexWindow(w batman.Window) string {
	digits := make([]byte, 0, batman.MaxWindow/4)
	for age, left := 0, w.Count(); left > 0; age += 4 {
		digit := 0
		for bit := range 4 {
			if w.Marked(age + bit) {
				digit |= 1 << bit
				left--
			}
		}
		digits = append(digits, "0123456789abcdef"[digit])
	}
	return string(digits)
}
