package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/assess"
	"github.com/batlab/batlab/sim"
)

// affectsOneNode reports whether a point is a link or an uplink on which only one node depends.
func affectsOneNode(p assess.WeakPoint) bool { return p.Kind != assess.NodeKind && p.NodesLost == 1 }

func nodesWithClients(nodes, clients int) string {
	return words.Count(nodes, "node") + textIf(clients > 0, " with "+words.Count(clients, "client"))
}

func (s scope) weakPointFinding() string {
	from := "every gateway"
	if len(s.Gateways) == 0 {
		from = "the rest"
	}
	shared := lists.Filter(s.weakPoints, func(p assess.WeakPoint) bool { return !affectsOneNode(p) })
	text := "No single failure cuts others off from " + from + " for good."
	if len(shared) > 0 {
		worst := shared[0]
		text = fmt.Sprintf("The weakest point is %s%s: without it, %s%s cut off from %s for good.",
			worst.Element, s.role(worst.Element), nodesWithClients(worst.NodesLost, worst.ClientsLost), isOrAre(worst.NodesLost), from)
	}
	if rows := len(weakPointTable(s.weakPoints).Rows) - 1; rows > 1 {
		text += fmt.Sprintf(" In all, there are %d such points.", rows)
	}
	if single := len(s.weakPoints) - len(shared); single > 0 {
		text += fmt.Sprintf(" %s%s on a single link or uplink that nobody else depends on.", words.Count(single, "node"), isOrAre(single))
	}
	return text
}

// role says why a gateway or a server is a weak point.
func (s scope) role(e assess.Element) string {
	switch gateways := s.Meshes[e.Mesh].Gateways; {
	case e.Kind != assess.NodeKind:
	case len(gateways) == 1 && gateways[0] == e.Node:
		return ", the only gateway of its mesh"
	case s.Settings.Tunnels == sim.Fixed && slices.ContainsFunc(s.Nodes, func(n assess.Node) bool { return n.Node == e.Node && n.IsServer }):
		return ", whose routers dial no other server"
	}
	return ""
}

// runsOf says in how many runs the routes came back, since only those runs give a time.
func runsOf(d assess.Downtime) string {
	if d.RunsBack == d.Runs {
		return words.Count(d.Runs, "run")
	}
	return fmt.Sprintf("%d of %s", d.RunsBack, words.Count(d.Runs, "run"))
}

// downtimeSentences says what becomes of the routes that a failure breaks. The subject
// starts the sentence that gives the mean time, as in "A route is down".
func downtimeSentences(d assess.Downtime, subject string) (text string) {
	if d.RunsBroken == 0 {
		return fmt.Sprintf(" Its failure broke no route in %s.", words.Count(d.Runs, "run"))
	}
	sample := textIf(d.Sampled, ", on a sample of the routes")
	notBack := fmt.Sprintf("%s to %s of the broken routes were not steadily back after %s s",
		percent(d.NotBackRange[0]), percent(d.NotBackRange[1]), roughly(d.Limit))
	switch {
	case d.Lasts():
		text = fmt.Sprintf(" Its way round hardly works, so count it as a weak point: %s of packets arrive there without a retry%s (%s%s).",
			percent(d.FirstTry), textIf(d.NotBack > 0, ", and "+notBack), words.Count(d.RunsBroken, "run"), sample)
	case d.NotBack > 0:
		text = fmt.Sprintf(" %s for %s s on average (%s%s). That leaves some out: depending on the run, %s.",
			subject, roughly(d.Seconds.Mean), runsOf(d), sample, notBack)
	default:
		text = fmt.Sprintf(" %s for %s s on average, and the longest took %s s (%s%s).", subject, roughly(d.Seconds.Mean), roughly(d.Longest.Max), runsOf(d), sample)
	}
	if other := d.WithSeparateInterfaces; other != nil {
		text += " The map names no interfaces, so this assumes that a node's tunnels share one, and so do its cables. " +
			"With an interface for each, it is " + downtimeText(*other) + "."
	}
	return text
}

// downtimeText gives the mean time, and the share of routes that did not come back.
func downtimeText(d assess.Downtime) string {
	notBack := fmt.Sprintf("%s not back in %s s", percent(d.NotBack), roughly(d.Limit))
	switch {
	case d.Runs == 0 && d.CutOff > 0:
		return "permanent"
	case d.Runs == 0:
		return "not timed"
	case d.RunsBroken == 0:
		return "none"
	case d.Lasts():
		return "as good as lasting"
	}
	return roughly(d.Seconds.Mean) + " s" + textIf(d.NotBack > 0, ", "+notBack)
}

func (s scope) outageFinding() string {
	if len(s.outages) == 0 {
		return ""
	}
	o := s.outages[0]
	return fmt.Sprintf("Of the points that have a way round, %s is the busiest, with %s.", o.Element, words.Count(o.Routes, "route")) +
		downtimeSentences(o.Downtime, "If it fails, a route is down, out or back,")
}

func (s scope) gatewayFinding() string {
	if len(s.failures) == 0 || s.failures[0].Nodes == 0 {
		return ""
	}
	f := s.failures[0]
	return fmt.Sprintf("If the busiest gateway, %s, dies, %s must dial another server or select another gateway.", f.Gateway.Name, nodesWithClients(f.Nodes, f.Clients)) +
		downtimeSentences(f.Downtime, "Such a node is without a gateway") +
		" A client keeps the dead gateway until it renews its DHCP lease, which comes on top."
}

// weakPointTable leaves out the points that affect one node alone.
func weakPointTable(points []assess.WeakPoint) *layout.Table {
	t := newTable("Weak points", "What cuts the most off for good", "lrr", "without", "nodes cut off", "their clients")
	lost := map[assess.Element]int{}
	for _, p := range points {
		lost[assess.Element{Kind: p.Kind, Node: p.Node}] = p.NodesLost
	}
	for _, p := range points {
		// A router and its uplink are one row if the same nodes depend on both.
		label, alike := p.String(), lost[assess.Element{Kind: assess.UplinkKind, Node: p.Node}] == lost[assess.Element{Kind: assess.NodeKind, Node: p.Node}]+1
		if affectsOneNode(p) || alike && p.Kind == assess.NodeKind {
			continue
		} else if alike && p.Kind == assess.UplinkKind {
			label = p.Node.Name + " or its uplink"
		}
		t.Add(label, fmt.Sprint(p.NodesLost), fmt.Sprint(p.ClientsLost))
	}
	return t
}

func newDowntimeTable(title, counted string) *layout.Table {
	return newTable("Failures", title, "lrlrrrr", "without", counted, "mean s (95%)", "longest s", "not back", "no retry", "runs")
}

// addDowntime adds a row, and a second one if separate interfaces give other figures.
func addDowntime(t *layout.Table, label string, count int, d assess.Downtime) {
	row := []string{label, fmt.Sprint(count), "-", "-", "-", "-", strings.TrimSuffix(runsOf(d), " runs")}
	if d.RunsBroken > 0 {
		row[4], row[5] = percent(d.NotBack), percent(d.FirstTry)
	}
	if d.Seconds != nil {
		if row[2], row[3] = roughly(d.Seconds.Mean), roughly(d.Longest.Max); d.Seconds.CI95 != nil {
			row[2] += fmt.Sprintf(" (%s to %s)", roughly(d.Seconds.CI95[0]), roughly(d.Seconds.CI95[1]))
		}
	}
	if d.NotBack > 0 {
		row[3] = "over " + roughly(d.Limit)
	}
	t.Add(row...)
	if d.WithSeparateInterfaces != nil {
		addDowntime(t, "  with separate interfaces", count, *d.WithSeparateInterfaces)
	}
}

func (a *Assessment) outageTable() *layout.Table {
	t := newDowntimeTable("How long routes are down without the busiest points that have a way round", "routes")
	for _, o := range a.Outages {
		addDowntime(t, o.String(), o.Routes, o.Downtime)
	}
	return t
}

func (a *Assessment) gatewayTable() *layout.Table {
	t := newDowntimeTable("How long nodes are without a gateway when one dies", "nodes")
	for _, f := range a.GatewayFailures {
		if f.Nodes > 0 {
			addDowntime(t, f.Gateway.Name, f.Nodes, f.Downtime)
		}
	}
	return t
}
