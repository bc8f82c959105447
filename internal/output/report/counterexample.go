package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/batlab/batlab/internal/output/layout"
	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/verify"
)

func traceText(variant string, f verify.Finding) string {
	var text strings.Builder
	text.WriteString(layout.Paragraph(fmt.Sprintf("%s violates %s in %s. %s", variant, f.Name, words.Count(len(f.Trace.Steps), "step"), LengthNote(f.Trace))))
	for i, step := range f.Trace.Steps {
		text.WriteString(hanging(fmt.Sprintf("%3d. ", i+1), MoveText(step)))
		for _, event := range step.Events {
			text.WriteString(hanging("       ", EventText(step, event)))
		}
	}
	return text.String() + layout.Paragraph("At the end, "+f.Trace.Violation.Text+".")
}

// LengthNote says whether a shorter trace may exist.
func LengthNote(t *verify.Trace) string {
	if t.Shortest {
		return "No trace is shorter."
	}
	return "--reduce=false finds a shortest trace."
}

// hanging wraps text behind a prefix, and indents the later lines further.
func hanging(prefix, text string) string {
	indent := strings.Repeat(" ", uniseg.StringWidth(prefix)+2)
	return prefix + strings.Join(words.Wrap(words.Printable(text), layout.Width-len(indent)), "\n"+indent) + "\n"
}

// MoveText says who sent what in a step.
func MoveText(step verify.Step) string {
	if step.Action == verify.FailLink {
		return fmt.Sprintf("The link between %s and %s fails.", step.Node, step.Peer)
	}
	m := step.OGM
	if m == nil {
		return fmt.Sprintf("The %s timer of node %s fires, and it sends nothing.", cmp.Or(step.Timer, "OGM"), step.Node)
	}
	details := fmt.Sprintf("TTL %d", m.TTL) + mark(m.Direct, ", direct") + mark(m.Unidirectional, ", unidirectional")
	if m.Quality != nil {
		details += fmt.Sprintf(", quality %d", *m.Quality)
	}
	if m.Metric != nil {
		details += fmt.Sprintf(", metric %d", *m.Metric)
	}
	message := fmt.Sprintf("%s (%s)", MessageName(*m), details)
	switch step.Action {
	case verify.Tick:
		return fmt.Sprintf("The %s timer of node %s fires, and it sends %s.", step.Timer, step.Node, message)
	case verify.Relay:
		return fmt.Sprintf("Node %s relays %s.", step.Node, message)
	}
	return fmt.Sprintf("Node %s sends its own %s%s.", step.Node, mark(m.Kind == "", "OGM "), message)
}

// MessageName gives a message's originator and number, after its kind if it is no OGM.
func MessageName(m verify.OGM) string {
	return fmt.Sprintf("%s%s#%d", mark(m.Kind != "", m.Kind+" "), m.Originator, m.Seq)
}

// EventText says what happened at one node in a step, and which rule applied.
func EventText(step verify.Step, e verify.Event) string {
	text := "at " + e.Node
	isBroadcast := e.OGM.Sender == step.Node || step.Action == verify.Relay && e == step.Events[0]
	if m := e.OGM; !isBroadcast {
		text += fmt.Sprintf(", %s from %s", MessageName(m), m.Sender)
	}
	text += ": " + e.Reason + mark(e.Rule != "" && e.Rule != "none", " ["+e.Rule+"]")
	if c := e.Change; c != nil {
		hops := func(names []string) string { return cmp.Or(words.List(names), "none") }
		text += fmt.Sprintf("; next hop to %s: %s => %s", e.OGM.Originator, hops(c.Before), hops(c.After))
	}
	return text
}
