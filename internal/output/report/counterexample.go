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
	if step.OGM == nil {
		return fmt.Sprintf("The link between %s and %s fails.", step.Node, step.Peer)
	}
	m := step.OGM
	details := fmt.Sprintf("TTL %d", m.TTL) + mark(m.Direct, ", direct") + mark(m.Unidirectional, ", unidirectional")
	if m.Quality != nil {
		details += fmt.Sprintf(", quality %d", *m.Quality)
	}
	verb := cmp.Or(mark(step.Action == verify.Relay, "relays"), "sends its own OGM")
	return fmt.Sprintf("Node %s %s %s#%d (%s).", step.Node, verb, m.Originator, m.Seq, details)
}

// EventText says what happened at one node in a step, and which rule applied.
func EventText(step verify.Step, e verify.Event) string {
	text := "at " + e.Node
	isBroadcast := e.OGM.Sender == step.Node || step.Action == verify.Relay && e == step.Events[0]
	if m := e.OGM; !isBroadcast {
		text += fmt.Sprintf(", %s#%d from %s", m.Originator, m.Seq, m.Sender)
	}
	text += ": " + e.Reason + mark(e.Rule != "" && e.Rule != "none", " ["+e.Rule+"]")
	if c := e.Change; c != nil {
		hops := func(names []string) string { return cmp.Or(words.List(names), "none") }
		text += fmt.Sprintf("; next hop to %s: %s => %s", e.OGM.Originator, hops(c.Before), hops(c.After))
	}
	return text
}
