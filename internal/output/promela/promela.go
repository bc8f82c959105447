// Package promela writes the untimed model for the Spin model checker.
//
// The model states the draft's rules a second time, on purpose: where Spin and
// the verifier agree, two implementations do. Only a reading's two conditions
// are derived from its Go code.
package promela

import (
	_ "embed" // for the model's text
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify"
)

// Variants returns the names of those that can be written, which are the readings of the draft.
func Variants() []string {
	readings := lists.Filter(batman.Variants(), func(v batman.Variant) bool { return v.Definition().Reading != nil })
	return lists.Map(readings, batman.Variant.Name)
}

const (
	// maxNodes leaves one of Spin's 255 processes free for link failures.
	maxNodes = 254
	// maxLinks is what fits Promela's short, with a spare entry.
	maxLinks = 1<<15 - 2
	// maxWindow is what fits Promela's int.
	maxWindow = 30
)

//go:embed model.pml.tmpl
var source string

var text = template.Must(template.New("model").Funcs(template.FuncMap{
	"bits":    func(most int) int { return max(1, bits.Len(uint(most))) },
	"comment": func(s string) string { return strings.ReplaceAll(words.Printable(s), "*/", `*\/`) },
	"quote":   strconv.Quote,
	"flag":    flag,
	"list":    func(numbers []int) string { return strings.Join(lists.Map(numbers, strconv.Itoa), ", ") },
}).Parse(source))

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}

// fields are what the template takes.
type fields struct {
	verify.Settings
	wiring
	// Rank and Relay are the conditions in Rules 5.2.6 and 5.2.7.
	Rank, Relay         string
	Command, Variant    string
	Names, Checks       []string
	TargetID, LastRound int
	Rounds, Designated  bool
}

// Write writes a model that asserts the built-in properties of some names. command is noted in it.
func Write(w io.Writer, m verify.Model, properties []string, command string) error {
	if err := m.Validate(); err != nil {
		return err
	}
	reading := m.Variant.Definition().Reading
	switch g := m.Topology; {
	case reading == nil:
		return fmt.Errorf("variant %s has no Promela model, as it is no reading of the draft: choose from %s", m.Variant.Name(), strings.Join(Variants(), ", "))
	case g.Len() > maxNodes || len(g.Links()) > maxLinks:
		return fmt.Errorf("the network is too large for Spin: use at most %d nodes and %d directed links", maxNodes, maxLinks)
	case m.Settings.Restarts > 0 || m.Settings.Unbounded || m.Settings.WarmRounds > 0:
		return errors.New("the Promela model has no restarts, warm rounds or unbounded sending: leave them out")
	case m.Settings.Window > maxWindow:
		return fmt.Errorf("window %d is too large for Promela: use at most %d", m.Settings.Window, maxWindow)
	}
	f := fields{
		Settings: m.Settings, Rank: expression(reading.Rank), Relay: expression(reading.Relay),
		wiring: wire(m.Topology), Command: command, Variant: m.Variant.Name(), Names: m.Topology.Names(),
		Rounds: m.Settings.Schedule == verify.Rounds, Designated: reading.Designated,
		LastRound: max(m.Settings.TargetOGMs, m.Settings.OGMs),
	}
	if m.Settings.Target != "" {
		f.TargetID, _ = m.Topology.ID(m.Settings.Target)
	}
	for _, name := range properties {
		p, err := verify.LookupProperty(name)
		if err != nil {
			return err
		}
		f.Checks = append(f.Checks, strings.ToUpper(strings.ReplaceAll(p.Name(), "-", "_")))
	}
	return text.Execute(w, f)
}

// wiring is a graph as the model's arrays have it.
type wiring struct {
	Links, Pairs                   int
	First, FirstOut, Outgoing      []int
	Sender, Receiver, Pair, TwoWay []int
}

func wire(g *topology.Graph) wiring {
	links, pairs := g.Links(), g.Pairs()
	slices.SortStableFunc(links, func(a, b topology.Link) int { return a.To - b.To })
	pairOf := map[[2]int]int{}
	for i, p := range pairs {
		pairOf[[2]int{p.A, p.B}], pairOf[[2]int{p.B, p.A}] = i, i
	}
	w := wiring{Links: len(links), Pairs: len(pairs), First: []int{0}, FirstOut: []int{0}}
	for node := range g.Len() {
		for i, l := range links {
			if l.From == node {
				w.Outgoing = append(w.Outgoing, i)
			}
			if l.To == node {
				w.Sender, w.Receiver = append(w.Sender, l.From), append(w.Receiver, node)
				w.Pair, w.TwoWay = append(w.Pair, pairOf[[2]int{l.From, node}]), append(w.TwoWay, flag(g.Quality(node, l.From) > 0))
			}
		}
		w.First, w.FirstOut = append(w.First, len(w.Sender)), append(w.FirstOut, len(w.Outgoing))
	}
	// Promela has no empty arrays.
	for _, list := range []*[]int{&w.Outgoing, &w.Sender, &w.Receiver, &w.Pair, &w.TwoWay} {
		*list = append(*list, 0)
	}
	return w
}
