package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/capture/packet"
	"github.com/batlab/batlab/internal/study/capture/replay"
)

// KindLabel returns a kind of traffic as people call it.
func KindLabel(kind packet.Kind) string {
	return [packet.Kinds]string{"OGM", "ELP", "broadcast", "ARP table", "translation table", "multicast", "unicast", "other"}[kind]
}

func (c *Capture) kindTable() Listing {
	t := Listing{Topic: "Traffic", Title: "Traffic by kind", Align: "lrrrrr", Heads: []string{"kind", "frames", "bytes", "share", "kbit/s", "GB a month"}}
	all := c.Total(func(packet.Kind) bool { return true })
	for _, part := range c.Traffic {
		if part.Frames == 0 {
			continue
		}
		share := func(bytes int64) string { return percent(float64(bytes) / float64(all.Bytes)) }
		t.Rows = append(t.Rows, []string{
			KindLabel(part.Kind), strconv.Itoa(part.Frames), strconv.FormatInt(part.Bytes, 10), share(part.Bytes), roughly(part.Kbit), roughly(part.GB),
		})
		if part.GroupBytes > 0 && part.Kind != packet.Multicast {
			t.Rows = append(t.Rows, []string{"  with clients' multicast", "", strconv.FormatInt(part.GroupBytes, 10), share(part.GroupBytes), "", ""})
		}
	}
	return t
}

func (c *Capture) interfaceTable() Listing {
	t := Listing{Topic: "Traffic", Title: "Traffic by interface, in kbit/s", Align: "lrrr", Heads: []string{"interface", "routing", "unicast", "the rest"}}
	for _, on := range c.Interfaces {
		if len(c.Interfaces) > 1 {
			t.Rows = append(t.Rows, []string{cmp.Or(on.Address.String(), "unknown"), roughly(on.Routing.Kbit), roughly(on.Unicast.Kbit), roughly(on.Overhead.Kbit)})
		}
	}
	return t
}

func (c *Capture) originatorTable() Listing {
	t := Listing{
		Topic: "Originators", Title: "The originators that cause the most", Align: "lrrrrrl",
		Heads: []string{"originator", "kbit/s", "routing", "interval", "TVLV bytes", "restarts", ""},
	}
	for _, o := range c.Originators {
		t.Rows = append(t.Rows, []string{
			o.Address.String(), roughly(o.Kbit), percent(float64(o.RoutingBytes) / float64(o.Bytes)), cmp.Or(mark(o.Interval > 0, words.Number(o.Interval)), "-"),
			cmp.Or(mark(o.OGMs > 0, strconv.Itoa(o.TVLVBytes)), "-"), strconv.Itoa(o.Restarts), mark(o.IsGateway, "gateway") + mark(o.Secondary, "further interface"),
		})
	}
	return t
}

func (c *Capture) settingTable() Listing {
	t := Listing{Topic: "Routes", Title: "Settings that are not on the wire", Align: "llrl", Heads: []string{"setting", "of", "value", ""}}
	for _, s := range c.Settings {
		value := words.Exact(s.Value)
		if s.Name == "wifi" {
			value = "yes"
		}
		t.Rows = append(t.Rows, []string{s.Name, cmp.Or(s.At.String(), "the node"), value, string(s.Origin)})
	}
	return t
}

func (c *Capture) routeTable() Listing {
	t := Listing{
		Topic: "Routes", Title: "The node's routes at the end, with those first that changed most", Align: "lllrr",
		Heads: []string{"originator", "next hop", "interface", c.ScoreUnit, "changes"},
	}
	for _, r := range slices.SortedStableFunc(slices.Values(c.Routes), func(a, b replay.Route) int { return b.Changes - a.Changes }) {
		t.Rows = append(t.Rows, []string{r.Originator.String(), cmp.Or(r.NextHop.String(), "none"), r.Interface.String(), strconv.Itoa(r.Score), strconv.Itoa(r.Changes)})
	}
	return t
}

func (c *Capture) missTable() Listing {
	miss := c.Rebroadcasts.FirstMiss
	if miss == nil {
		return Listing{}
	}
	t := Listing{Topic: "Routes", Title: fmt.Sprintf("The first rebroadcast that differs, at %.3f s", miss.Time), Align: "lll", Heads: []string{"field", "sent", "predicted"}}
	fields := func(r *replay.Rebroadcast) []string {
		if r == nil {
			return []string{"none", "", "", "", "", "", "", ""}
		}
		return []string{
			r.Originator.String(), r.Interface.String(), strconv.FormatUint(uint64(r.Seq), 10), r.Previous.String(), strconv.FormatInt(r.Score, 10),
			strconv.Itoa(int(r.TTL)), fmt.Sprintf("0x%02x", r.Flags), strconv.Itoa(int(r.TVLVBytes)),
		}
	}
	sent, predicted := fields(miss.Sent), fields(miss.Predicted)
	for i, name := range []string{"originator", "interface", "sequence number", "previous sender", c.ScoreUnit, "TTL", "flags", "TVLV bytes"} {
		if sent[i]+predicted[i] != "" {
			t.Rows = append(t.Rows, []string{name, sent[i], predicted[i]})
		}
	}
	return t
}

func (c *Capture) decisionTable() Listing {
	t := Listing{
		Topic: "Decisions", Title: "Each decision on the OGMs of " + c.Originator.String() + ", with the " + c.ScoreUnit + " offered, and that through the sender afterwards",
		Align: "rlrrrrll", Heads: []string{"time", "sender", "seq", "ttl", "offered", "through", "rule", "new next hop"},
	}
	for _, d := range c.Decisions {
		t.Rows = append(t.Rows, []string{
			fmt.Sprintf("%.3f", d.Time), d.Sender.String(), strconv.FormatUint(uint64(d.Seq), 10), strconv.Itoa(int(d.TTL)),
			strconv.FormatInt(d.Offered, 10), strconv.Itoa(d.Score), d.Rule, mark(d.Rerouted, cmp.Or(d.NextHop.String(), "none")),
		})
	}
	return t
}

// ruleTable explains the decisions, which have no room for their reasons.
func (c *Capture) ruleTable() Listing {
	t := Listing{Topic: "Decisions", Title: "What the rules decided", Align: "lrl", Heads: []string{"rule", "OGMs", "decision"}}
	counts := map[[2]string]int{}
	for _, d := range c.Decisions {
		key := [2]string{d.Rule, d.Reason}
		if counts[key]++; counts[key] == 1 {
			t.Rows = append(t.Rows, []string{d.Rule, "", d.Reason})
		}
	}
	for _, row := range t.Rows {
		row[1] = strconv.Itoa(counts[[2]string{row[0], row[2]}])
	}
	return t
}
