package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// Tables returns those that have anything to show, each cut to some rows.
func (a *Assessment) Tables(rows int) []Listing {
	tables := []Listing{a.meshTable(), a.worstNodes(), a.unreachableNodes(), a.weakestPoints(), a.outageTable(), a.gatewayTable(), a.trafficByType()}
	for _, trial := range a.Tries {
		tables = append(tables, a.trialTable(trial), shiftTable(trial, "gains", trial.Gains), shiftTable(trial, "loses", trial.Losses))
	}
	tables = slices.DeleteFunc(append(tables, a.differences()), Listing.isEmpty)
	for i, t := range tables {
		if t.Heads[0] != "" {
			tables[i] = t.cut(rows)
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
