package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
)

// Tables returns the tables that have anything to show. Each list is cut to some rows.
func (a *Assessment) Tables(rows int) []*layout.Table {
	cut := func(t *layout.Table) *layout.Table { return firstRows(t, rows) }
	tables := lists.Map([]*layout.Table{
		a.meshTable(), a.worstNodes(), a.unreachableNodes(), weakPointTable(a.WeakPoints), a.outageTable(), a.gatewayTable(), a.trafficByType(),
	}, cut)
	for _, trial := range a.Tries {
		tables = append(tables, a.trialTable(trial), cut(shiftTable(trial, "gains", trial.Gains)), cut(shiftTable(trial, "loses", trial.Losses)))
	}
	return nonEmptyTables(append(tables, cut(a.differences()))...)
}

func (a *Assessment) worstNodes() *layout.Table {
	t := newTable("Connections", "The worst connected nodes",
		"lrrrrll", "node", a.ScoreUnit, "no retry", "hops", "changes/h", "next hop", "gateway")
	for _, n := range a.Nodes {
		if n.Working > 0 {
			t.Add(
				n.Name, roughly(n.Score), percent(n.FirstTry), fmt.Sprintf("%.1f", n.Hops), roughly(n.ChangesPerHour), n.NextHop.Name, n.Gateway.Name,
			)
		}
	}
	if len(a.Gateways) == 0 {
		t.DropColumns(5, 7)
	}
	if a.Lossless {
		t.DropColumns(2, 3)
	}
	return t
}

func (a *Assessment) unreachableNodes() *layout.Table {
	t := newTable("Connections", "Nodes with no route", "lr", "node", "clients")
	for _, n := range a.Nodes {
		if n.Working == 0 && !n.IsGateway {
			t.Add(n.Name, strconv.Itoa(n.Clients))
		}
	}
	return t
}

func (a *Assessment) meshTable() *layout.Table {
	t := newTable("Connections", "The separate meshes",
		"lrrrr", "mesh", "nodes", "clients", "gateways", "typical uplink, GB a month")
	if len(a.Meshes) < 2 {
		return t
	}
	for _, m := range a.Meshes {
		uplink := "-"
		if m.Traffic.TypicalUplink != nil {
			uplink = roughly(m.Traffic.TypicalUplink.GB)
		}
		t.Add(meshName(m), strconv.Itoa(m.Nodes), strconv.Itoa(m.Clients), strconv.Itoa(len(m.Gateways)), uplink)
	}
	return t
}

func (a *Assessment) trafficByType() *layout.Table {
	t := newTable("Traffic", "Routing messages on a typical router's interface, in kbit/s",
		"lrrr", "link type", "interfaces", "sent", "heard")
	scopes := a.scopes()
	for _, s := range scopes {
		for _, part := range s.mesh.Traffic.ByType {
			t.Add(
				part.Type+textIf(len(scopes) > 1, " in "+meshName(s.mesh)), strconv.Itoa(part.Interfaces), roughly(part.SentKbit), roughly(part.HeardKbit),
			)
		}
	}
	return t
}

func (a *Assessment) differences() *layout.Table {
	t := newTable("Trust", "Where the real next hop is another",
		"lllr", "node", "reported", "predicted", "share of the time")
	for _, n := range a.Nodes {
		if a.Trust != nil && slices.Contains(a.Trust.Differing, n.Node) {
			t.Add(n.Name, n.ReportedNextHop.Name, cmp.Or(n.NextHop.Name, "none"), percent(n.NextHopShare))
		}
	}
	return t
}
