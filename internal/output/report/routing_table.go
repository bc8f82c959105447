package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
)

// RoutingTable is all that one node knows.
type RoutingTable struct {
	Variant string      `json:"variant"`
	Node    string      `json:"node"`
	Seq     batman.Seq  `json:"seq"`
	Links   []LinkEntry `json:"links"`
	Routes  []Route     `json:"routes"`
}

// LinkEntry is a node's view of the link to a neighbour.
type LinkEntry struct {
	Neighbour     string `json:"neighbour"`
	Bidirectional bool   `json:"bidirectional"`
	// Quality is out of 255.
	Quality uint8 `json:"quality"`
}

// Route is what a node knows of one originator.
type Route struct {
	Originator string      `json:"originator"`
	LastSeq    batman.Seq  `json:"last_seq"`
	LastTTL    uint8       `json:"last_ttl"`
	NextHop    string      `json:"next_hop,omitempty"`
	Candidates []Candidate `json:"candidates"`
}

// Candidate is a neighbour's standing as a next hop.
type Candidate struct {
	Neighbour string `json:"neighbour"`
	// Window has a 1 for each mark, and ends with the last number. It is empty in a
	// variant that keeps none.
	Window string `json:"window"`
	Score  int    `json:"score"`
	Best   bool   `json:"best"`
}

// NewRoutingTable reads a node's state.
func NewRoutingTable(variant batman.Variant, node batman.Node, names []string, window int) RoutingTable { //nolint:staticcheck // sim.Snapshot.Nodes has this type
	table := RoutingTable{Variant: variant.Name(), Node: names[node.ID()], Seq: node.Seq(), Links: []LinkEntry{}, Routes: []Route{}}
	window = min(window, variant.Traits().Marks)
	var slots []batman.Slot
	for s := range batman.Slot(node.Slots()) {
		if id, used := node.Neighbour(s); used {
			slots = append(slots, s)
			table.Links = append(table.Links, LinkEntry{names[id], node.LinkQuality(s) > 0, node.LinkQuality(s)})
		}
	}
	for id, name := range names {
		originator := batman.NodeID(id)
		entry, known := node.Originator(originator)
		if !known {
			continue
		}
		route, best := Route{Originator: name, LastSeq: entry.Seq, LastTTL: entry.TTL}, node.BestHops(nil, originator)
		for i, s := range slots {
			ranking, neighbour := node.Ranking(originator, s), table.Links[i].Neighbour
			route.Candidates = append(route.Candidates, Candidate{neighbour, windowMarks(ranking.Window, window), ranking.Score, slices.Contains(best, s)})
			if s == node.NextHop(originator) {
				route.NextHop = neighbour
			}
		}
		table.Routes = append(table.Routes, route)
	}
	return table
}

// windowMarks writes a window of some size as 0s and 1s, the last number last.
func windowMarks(w batman.Window, size int) string {
	marks := make([]byte, size)
	for age := range marks {
		marks[size-1-age] = '0'
		if w.Marked(age) {
			marks[size-1-age] = '1'
		}
	}
	return string(marks)
}

// RoutingTables are a node's tables at the end of one run, for each variant.
type RoutingTables struct {
	Setup
	// Run is counted from 1.
	Run    int            `json:"run"`
	Tables []RoutingTable `json:"tables"`
}

func (t RoutingTables) text() string {
	intro := fmt.Sprintf("%s This is the end of run %d. A window has # for a mark, and ends "+
		"with the last number. * is the next hop, and + is as good.", t.Describe(), t.Run)
	return joinSections(paragraphs(intro), lists.Map(t.Tables, RoutingTable.text))
}

func (t RoutingTable) text() string {
	links := layout.NewTable("llr", "neighbour", "link", "quality")
	for _, l := range t.Links {
		links.Add(l.Neighbour, textIf(!l.Bidirectional, "not ")+"bidirectional", whole(l.Quality))
	}
	routes, marks := layout.NewTable("lrrlrl", "to", "seq", "ttl", "via", "score", "window"), strings.NewReplacer("0", ".", "1", "#")
	for _, r := range t.Routes {
		head := []string{r.Originator, whole(r.LastSeq), whole(r.LastTTL)}
		for _, c := range r.Candidates {
			via := c.Neighbour + textIf(c.Neighbour == r.NextHop, " *") + textIf(c.Best && c.Neighbour != r.NextHop, " +")
			routes.Add(append(head, via, strconv.Itoa(c.Score), marks.Replace(c.Window))...)
			head = make([]string, len(head))
		}
	}
	return layout.Paragraph(fmt.Sprintf("%s, node %s, own sequence number %d", t.Variant, t.Node, t.Seq)) + links.String() + "\n" + routes.String()
}

func (t RoutingTables) csvRows() [][]string {
	rows := [][]string{{"variant", "node", "originator", "last_seq", "last_ttl", "neighbour", "window", "score", "best", "next_hop"}}
	for _, table := range t.Tables {
		for _, r := range table.Routes {
			for _, c := range r.Candidates {
				rows = append(rows, []string{
					table.Variant, layout.CSVText(table.Node), layout.CSVText(r.Originator),
					whole(r.LastSeq), whole(r.LastTTL), layout.CSVText(c.Neighbour),
					c.Window, strconv.Itoa(c.Score), strconv.FormatBool(c.Best), strconv.FormatBool(c.Neighbour == r.NextHop),
				})
			}
		}
	}
	return rows
}
