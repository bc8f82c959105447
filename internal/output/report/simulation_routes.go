package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// likeliestFirst returns the names of a route's next hops.
func likeliestFirst(route sim.RouteShares) []string {
	return slices.SortedFunc(maps.Keys(route.Hops), func(a, b string) int {
		return cmp.Or(cmp.Compare(route.Hops[b], route.Hops[a]), cmp.Compare(a, b))
	})
}

// parallelLinks splits the share of a next hop that the node has several links to.
func parallelLinks(route sim.RouteShares, hop string) string {
	var links []string
	for _, l := range route.Links {
		if l.Hop == hop {
			links = append(links, fmt.Sprintf("%s%% on %s", words.Number(100*l.Share), cmp.Or(l.Interfaces[0], l.Interfaces[1], l.Type.String())))
		}
	}
	return textIf(links != nil, " ("+strings.Join(links, ", ")+")")
}

func routeShareTable(r sim.Result) *layout.Table {
	table := layout.NewTable("llrrl", "node", "destination", "present", "score", "next hops")
	table.Title = r.Variant + ", routes since the warm-up"
	for _, route := range r.Routes {
		hops := lists.Map(likeliestFirst(route), func(hop string) string {
			return fmt.Sprintf("%s %s%%%s", hop, words.Number(100*route.Hops[hop]), parallelLinks(route, hop))
		})
		table.Add(route.Node, route.Destination, words.Number(100*route.Present)+"%", words.Number(route.Score), strings.Join(hops, ", "))
	}
	return table
}

// routeRows has one row for each variant, route and next hop.
func (s *Simulation) routeRows() [][]string {
	rows := [][]string{{"variant", "node", "destination", "present", "score", "next_hop", "share", "partial"}}
	for _, r := range s.Results {
		for _, route := range r.Routes {
			for _, hop := range likeliestFirst(route) {
				rows = append(rows, []string{
					r.Variant, layout.CSVText(route.Node), layout.CSVText(route.Destination), words.Exact(route.Present),
					words.Exact(route.Score), layout.CSVText(hop), words.Exact(route.Hops[hop]), strconv.FormatBool(s.Partial),
				})
			}
		}
	}
	return rows
}
