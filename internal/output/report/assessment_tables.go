package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/internal/study/assess"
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
	tables := []Listing{a.worstNodes(), a.unreachableNodes(), a.weakestPoints(), a.outageTable(), a.trafficByType()}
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
		t.Heads = t.Heads[:5]
		for i := range t.Rows {
			t.Rows[i] = t.Rows[i][:5]
		}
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

func (a *Assessment) weakestPoints() Listing {
	t := Listing{Topic: "Weak points", Title: "What cuts the most off", Align: "lrr", Heads: []string{"without", "nodes cut off", "their clients"}}
	for _, point := range a.WeakPoints {
		t.Rows = append(t.Rows, []string{point.String(), strconv.Itoa(point.NodesLost), strconv.Itoa(point.ClientsLost)})
	}
	return t
}

func (a *Assessment) outageTable() Listing {
	t := Listing{
		Topic: "Weak points", Title: "The busiest points that have a way round", Align: "lrl",
		Heads: []string{"without", "routes", "mean outage (95% interval)"},
	}
	for _, o := range a.Outages {
		t.Rows = append(t.Rows, []string{o.String(), strconv.Itoa(o.Routes), outageText(o)})
	}
	return t
}

func (a *Assessment) trafficByType() Listing {
	t := Listing{
		Topic: "Traffic", Title: "Routing messages on a mean interface, in kbit/s", Align: "lrrr",
		Heads: []string{"link type", "interfaces", "sent", "heard"},
	}
	for _, part := range a.Traffic.ByType {
		t.Rows = append(t.Rows, []string{part.Type, strconv.Itoa(part.Interfaces), roughly(part.SentKbit), roughly(part.HeardKbit)})
	}
	return t
}

func (a *Assessment) trialTable(trial assess.Trial) Listing {
	t := Listing{Topic: "What if", Title: "With " + trial.Change, Align: "lrr", Heads: []string{"", "now", "then"}}
	add := func(label string, figure func(assess.State) string) {
		t.Rows = append(t.Rows, []string{label, figure(a.State), figure(trial.State)})
	}
	add("nodes with no route", func(s assess.State) string { return strconv.Itoa(s.Summary.Unreachable) })
	add("packets on routes that need no retry", func(s assess.State) string { return fmt.Sprintf("%.1f%%", 100*s.Summary.Mean.FirstTry) })
	add("hops", func(s assess.State) string { return fmt.Sprintf("%.2f", s.Summary.Mean.Hops) })
	if a.Summary.Mean.Throughput > 0 {
		add("throughput, Mbit/s", func(s assess.State) string { return roughly(s.Summary.Mean.Throughput) })
	}
	add("changes of next hop, a node and hour", func(s assess.State) string { return roughly(s.Summary.Mean.ChangesPerHour) })
	add("routing traffic of the mesh, kbit/s", func(s assess.State) string { return roughly(sentKbit(s.Traffic)) })
	if a.Traffic.MedianUplinkGB > 0 {
		add("typical uplink, GB a month", func(s assess.State) string { return roughly(s.Traffic.MedianUplinkGB) })
	}
	for _, now := range a.Outages {
		add("outage of "+now.String(), func(s assess.State) string {
			if i := slices.IndexFunc(s.Outages, func(o assess.Outage) bool { return o.Element == now.Element }); i >= 0 {
				return outageText(s.Outages[i])
			}
			return "-"
		})
	}
	return t
}

var criterionWords = map[string]struct {
	label string
	show  func(float64) string
}{
	"working": {"has a route", percent}, "first_try": {"no retry", percent},
	"throughput_mbit": {"Mbit/s", words.Number}, "hops": {"hops", roughly},
}

func shiftTable(trial assess.Trial, verb string, shifts []assess.Shift) Listing {
	t := Listing{Topic: "What if", Title: "Who " + verb + " with " + trial.Change, Align: "llrr", Heads: []string{"node", "figure", "now", "then"}}
	hasHops := slices.ContainsFunc(shifts, func(s assess.Shift) bool { return s.NextHop.Name != "" })
	if hasHops {
		t.Align, t.Heads = t.Align+"l", append(t.Heads, "next hop then")
	}
	for _, s := range shifts {
		criterion := criterionWords[s.In]
		row := []string{s.Node.Name, criterion.label, criterion.show(s.Before), criterion.show(s.After), cmp.Or(s.NextHop.Name, "-")}
		t.Rows = append(t.Rows, row[:len(t.Heads)])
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
