package nodelink

import (
	"fmt"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// readFreifunkGraph reads the graph.json of ffmap-backend, yanic and HopGlass.
// Links count nodes from 0, and their tq is 255/TQ. HopGlass lists each interface
// as a node, and each direction as a link.
func (d document) readFreifunkGraph(b *format.Builder) error {
	b.SingleLinks, b.FileUnit = true, format.Inverse
	var routers, addresses []string
	byInterface := false
	for _, entry := range d["nodes"].Members {
		a, key := entry.Attributes(), "node_id"
		if a["nodeid"] == "" {
			key = "id"
		}
		var err error
		id := b.Find(a.First("nodeid", "id"))
		if id != "" {
			byInterface = true
		} else if id, err = listNode(b, entry, a, key); err != nil {
			return err
		}
		routers, addresses = append(routers, id), append(addresses, a["id"])
	}
	return d.eachLink(b, func(source, target string, a format.Attributes) error {
		from, to := index(source, len(routers)), index(target, len(routers))
		if from < 0 || to < 0 {
			return fmt.Errorf("the source and target of a link must be places in the list of %s, from 0", words.Count(len(routers), "node"))
		}
		if byInterface {
			a["sourceinterface"], a["targetinterface"] = addresses[from], addresses[to]
		}
		// yanic writes 0 for a TQ of 0.
		if cost, ok := format.ParseNumber(a["tq"]); ok && cost == 0 && b.Options.Unit == "" {
			a["tq"] = "infinite"
		}
		// A TQ needs both directions, so a link that one end has reported is two-way.
		return b.Link(routers[from], routers[to], a, false)
	})
}
