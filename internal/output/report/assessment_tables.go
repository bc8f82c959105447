package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// Listing is a table of an assessment, as both the text and the page show it.
type Listing struct {
	// Topic is the same for listings that belong together.
	Topic, Title string
	// Align has an l or an r for each column.
	Align string
	Heads []string
	Rows  [][]string
}

// Tables returns those that have anything to show, each cut to some rows.
func (a *Assessment) Tables(rows int) []Listing {
	tables := []Listing{a.meshTable(), a.worstNodes(), a.unreachableNodes(), a.weakestPoints(), a.outageTable(), a.gatewayTable(), a.trafficByType()}
	for _, trial := range a.Tries {
		tables = append(tables, a.trialTable(trial), shiftTable(trial, "gains", trial.Gains), shiftTable(trial, "loses", trial.Losses))
	}
	tables = slices.DeleteFunc(append(tables, a.differences()), func(t Listing) bool { return len(t.Rows) == 0 })
	for i := range tables {
		if t := &tables[i]; len(t.Rows) > rows && t.Heads[0] != "" {
			t.Title += fmt.Sprintf(" (%d of %d)", rows, len(t.Rows))
			t.Rows = t.Rows[:rows]
		}
	}
	return tables
}

func (a *Assessment) worstNodes() Listing {
	t := Listing{
		Topic: "Connections", Title: "The worst connected nodes", Align: "lrrrrll",
		Heads: []string{"node", a.ScoreUnit, "no retry", "hops", "changes/h", "next hop", "gateway"},
	}
	for _, n := range a.Nodes {
		if n.Working > 0 {
			t.Rows = append(t.Rows, []string{
				n.Name, roughly(n.Score), percent(n.FirstTry), fmt.Sprintf("%.1f", n.Hops), roughly(n.ChangesPerHour), n.NextHop.Name, n.Gateway.Name,
			})
		}
	}
	if len(a.Gateways) == 0 {
		t.dropColumns(5, 7)
	}
	if a.Lossless {
		t.dropColumns(2, 3)
	}
	return t
}

func (t *Listing) dropColumns(first, end int) {
	t.Align, t.Heads = t.Align[:first]+t.Align[end:], slices.Delete(t.Heads, first, end)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Delete(row, first, end)
	}
}

func (a *Assessment) unreachableNodes() Listing {
	t := Listing{Topic: "Connections", Title: "Nodes with no route", Align: "lr", Heads: []string{"node", "clients"}}
	for _, n := range a.Nodes {
		if n.Working == 0 && !n.IsGateway {
			t.Rows = append(t.Rows, []string{n.Name, strconv.Itoa(n.Clients)})
		}
	}
	return t
}

func (a *Assessment) meshTable() Listing {
	t := Listing{
		Topic: "Connections", Title: "The separate meshes", Align: "lrrrr",
		Heads: []string{"mesh", "nodes", "clients", "gateways", "typical uplink, GB a month"},
	}
	for _, m := range a.Meshes {
		uplink := "-"
		if m.Traffic.TypicalUplink != nil {
			uplink = roughly(m.Traffic.TypicalUplink.GB)
		}
		t.Rows = append(t.Rows, []string{meshName(m), strconv.Itoa(m.Nodes), strconv.Itoa(m.Clients), strconv.Itoa(len(m.Gateways)), uplink})
	}
	if len(t.Rows) < 2 {
		t.Rows = nil
	}
	return t
}

func (a *Assessment) trafficByType() Listing {
	t := Listing{
		Topic: "Traffic", Title: "Routing messages on a typical router's interface, in kbit/s", Align: "lrrr",
		Heads: []string{"link type", "interfaces", "sent", "heard"},
	}
	scopes := a.scopes()
	for _, s := range scopes {
		for _, part := range s.traffic.ByType {
			t.Rows = append(t.Rows, []string{
				part.Type + mark(len(scopes) > 1, " in "+s.name), strconv.Itoa(part.Interfaces), roughly(part.SentKbit), roughly(part.HeardKbit),
			})
		}
	}
	return t
}

func (a *Assessment) differences() Listing {
	t := Listing{
		Topic: "Trust", Title: "Where the real next hop is another", Align: "lllr",
		Heads: []string{"node", "reported", "predicted", "share of the time"},
	}
	for _, n := range a.Nodes {
		if a.Trust != nil && slices.Contains(a.Trust.Differing, n.Node) {
			t.Rows = append(t.Rows, []string{n.Name, n.ReportedNextHop.Name, cmp.Or(n.NextHop.Name, "none"), percent(n.NextHopShare)})
		}
	}
	return t
}
