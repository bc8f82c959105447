package daemon

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
)

// WriteText writes the status for people.
func (s Status) WriteText(w io.Writer) error {
	text := layout.Paragraph(fmt.Sprintf("%s runs %s, up %v, with %s and %s. OGMs: %d received, %d sent.",
		addressText(s.Address), s.Variant, time.Duration(s.Uptime)*time.Second,
		words.Count(len(s.Neighbours), "neighbour"), words.Count(len(s.Originators), "originator"), s.Counters.OGMsReceived, s.Counters.OGMsSent))
	for _, t := range []*layout.Table{s.interfaceTable(), s.neighbourTable(), s.originatorTable(), s.networkTable(), s.dropTable()} {
		if !t.IsEmpty() {
			text += "\n" + t.String()
		}
	}
	_, err := io.WriteString(w, text)
	return err
}

func addressText(a netip.Addr) string {
	if !a.IsValid() {
		return "-"
	}
	return a.String()
}

func ago(seconds float64) string { return fmt.Sprintf("%.1f s ago", seconds) }

func (s Status) interfaceTable() *layout.Table {
	t := layout.NewTable("lll", "interface", "address", "state")
	for _, i := range s.Interfaces {
		t.Add(i.Name, addressText(i.Address), map[bool]string{true: "up", false: "down"}[i.Up])
	}
	return t
}

func (s Status) neighbourTable() *layout.Table {
	t := layout.NewTable("llrr", "neighbour", "interface", "link quality", "heard")
	for _, n := range s.Neighbours {
		t.Add(n.Address.String(), n.Interface, strconv.Itoa(int(n.Quality)), ago(n.LastHeard))
	}
	return t
}

func (s Status) originatorTable() *layout.Table {
	t := layout.NewTable("lllrrrr", "originator", "next hop", "interface", "score", "number", "TTL", "heard")
	for _, o := range s.Originators {
		t.Add(o.Address.String(), addressText(o.NextHop), cmp.Or(o.Interface, "-"),
			strconv.Itoa(o.Score), strconv.Itoa(int(o.Seq)), strconv.Itoa(int(o.TTL)), ago(o.LastHeard))
	}
	return t
}

func (s Status) networkTable() *layout.Table {
	t := layout.NewTable("lll", "network", "announced by", "next hop")
	for _, network := range s.Announced {
		t.Add(network.String(), "this node", "-")
	}
	for _, o := range s.Originators {
		for _, n := range o.Networks {
			hop := "not chosen"
			if n.Chosen {
				hop = addressText(o.NextHop)
			}
			t.Add(n.Network.String(), o.Address.String(), hop)
		}
	}
	return t
}

func (s Status) dropTable() *layout.Table {
	t := layout.NewTable("lr", "dropped", "count")
	for _, reason := range slices.Sorted(maps.Keys(s.Drops)) {
		if s.Drops[reason] > 0 {
			t.Add(reason, strconv.FormatUint(s.Drops[reason], 10))
		}
	}
	return t
}
