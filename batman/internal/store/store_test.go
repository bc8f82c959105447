package store

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

var masks = Masks{Own: make([]byte, 3), Link: make([]byte, 5), Route: make([]byte, 10), Hop: make([]byte, 6)}

// pieces returns all state of a node in the first few ids and slots, by name.
func pieces(m *Memory, nodes, slots int) map[string][]byte {
	all := map[string][]byte{"own": m.Own}
	for slot := range slots {
		all[fmt.Sprint("link ", slot)] = m.Link(slot)
	}
	for table := range m.Tables {
		for id := range nodes {
			all[fmt.Sprint("route ", id, table)], all[fmt.Sprint("hops ", id, table)] = m.Entry(id, table, slots)
		}
		for slot := range m.IDs(slots) - m.Nodes {
			all[fmt.Sprint("link route ", slot, table)], all[fmt.Sprint("link hops ", slot, table)] = m.Entry(m.Nodes+slot, table, slots)
		}
	}
	return all
}

func TestNoTwoPiecesOfStateOverlapAndGrowingKeepsThem(t *testing.T) {
	const nodes = 3
	slots := []int{2, 0, 3, 1}
	for _, c := range []struct {
		tables     int
		linkRoutes bool
		pieces     int
	}{{1, false, 4 + 6 + 2*4*nodes}, {3, false, 4 + 6 + 2*4*nodes*3}, {2, true, 4 + 6 + 2*(4*nodes+6)*2}} {
		var memories []*Memory
		for _, room := range slots {
			memories = append(memories, new(New(&masks, 2, c.tables, room)))
		}
		Allocate(memories, nodes, c.linkRoutes)
		written := map[string][]byte{}
		for i, m := range memories {
			for name, piece := range pieces(m, nodes, slots[i]) {
				name = fmt.Sprint(i, name)
				written[name] = bytes.Repeat([]byte{byte(1 + len(written))}, len(piece))
				copy(piece, written[name])
			}
		}
		expect.Equal(t, "pieces", len(written), c.pieces)
		memories[0].Grow(nodes+2, 4)
		for i, m := range memories {
			for name, piece := range pieces(m, nodes, slots[i]) {
				expect.Equal(t, name, piece, written[fmt.Sprint(i, name)])
			}
		}
		route, hops := memories[0].Entry(nodes+1, c.tables-1, 4)
		expect.Equal(t, "a new route and its hops", [][]byte{route, hops}, [][]byte{make([]byte, 10), make([]byte, 4*6)})
		expect.Equal(t, "the own state of two interfaces", len(memories[0].Own), 2*3)
	}
}

func TestOriginatorsLieNoFurtherApartThanTheirStateNeeds(t *testing.T) {
	for tables, want := range map[int]int{1: 2 * 10, 3: 3 * (16 + 8 + 16 + 24)} {
		a, b := New(&masks, 1, tables, 1), New(&masks, 1, tables, 3)
		Allocate([]*Memory{&a, &b}, 2, false)
		expect.Equal(t, "the distance of routes", a.RouteStride, want)
		if tables > 1 {
			_, hops := b.Entry(1, 0, 1)
			expect.Equal(t, "Hops leads to the first table's", &b.Hops[b.HopStride] == &hops[0], true)
		}
	}
}
