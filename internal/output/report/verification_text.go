package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/batlab/batlab/internal/output/layout"
	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/verify"
)

// Describe says in a few sentences what was verified.
func (v *Verification) Describe() string {
	s := v.Settings
	text := fmt.Sprintf("Topology %s, schedule %s: the target %s sends %s, and every other node %d. "+
		"Window %d, TTL %d, link timeout %d, sequence range %d, queue %d.",
		v.Topology, s.Schedule, s.Target, words.Count(s.TargetOGMs, "OGM"), s.OGMs, s.Window, s.TTL, s.LinkTimeout, s.SeqRange, s.Buffer)
	if s.Losses+s.LinkFailures > 0 {
		text += fmt.Sprintf(" Up to %s and %s.", words.Count(s.Losses, "lost reception"), words.Count(s.LinkFailures, "link failure"))
	}
	return text
}

// HowFar says what stopped a search, where, and what to do about it.
func HowFar(r *verify.Result) string {
	cause := map[verify.Limit]string{
		verify.Timeout: "the timeout", verify.Interrupt: "an interrupt", verify.Memory: "the memory limit",
	}[r.Stopped]
	text := fmt.Sprintf("%s stopped the search after %s state%s", cause, humanize.Comma(r.States), mark(r.States != 1, "s"))
	if last := len(r.Searches) - 1; last >= 0 && !r.Searches[last].Complete {
		s := r.Searches[last]
		text += fmt.Sprintf(", %s deep", words.Count(s.Depth, "step")) + mark(s.Destination != "", " for destination "+s.Destination)
	}
	return text + "." + map[verify.Limit]string{
		verify.Timeout: " Raise --timeout, or make the model smaller.", verify.Memory: " Raise --max-memory, or make the model smaller.",
	}[r.Stopped]
}

func (v *Verification) writeText(w io.Writer) error {
	sections := []string{layout.Paragraph(v.Describe()), layout.Split(len(v.Results), v.verdictTable)}
	for _, r := range v.Results {
		for _, note := range r.Notes {
			sections = append(sections, layout.Paragraph(r.Variant+": "+note))
		}
		if r.Stopped != "" {
			sections = append(sections, layout.Paragraph(r.Variant+": "+HowFar(r)))
		}
	}
	return v.writeTraces(w, v.Topology.withWarning(sections))
}

// WriteReplayText writes the traces alone, as confirmed.
func (v *Verification) WriteReplayText(w io.Writer) error {
	return v.writeTraces(w, []string{
		layout.Paragraph(v.Describe()), layout.Paragraph("The protocol code confirms every step, and the violation at the end."),
	})
}

func (v *Verification) writeTraces(w io.Writer, sections []string) error {
	if v.Has(verify.Violated) {
		sections = append(sections, layout.Paragraph("In traces, A#n is the OGM of originator A with sequence number n."))
	}
	for _, r := range v.Results {
		for _, f := range r.Properties {
			if f.Trace != nil {
				sections = append(sections, traceText(r.Variant, f))
			}
		}
	}
	_, err := io.WriteString(w, strings.Join(sections, "\n"))
	return err
}

func (v *Verification) verdictTable(first, end int) *layout.Table {
	results := v.Results[first:end]
	table := layout.NewTable("l" + strings.Repeat("r", len(results)))
	row := func(label string, cell func(r *verify.Result) string) {
		cells := []string{label}
		for _, r := range results {
			cells = append(cells, cell(r))
		}
		table.Add(cells...)
	}
	row("", func(r *verify.Result) string { return r.Variant })
	const nameWidth = 70
	for i, f := range results[0].Properties {
		lines := words.Wrap(f.Name, nameWidth)
		row(lines[0], func(r *verify.Result) string { return string(r.Properties[i].Verdict) })
		for _, line := range lines[1:] {
			table.Add("  " + line)
		}
	}
	row("states", func(r *verify.Result) string { return humanize.Comma(r.States) })
	if slices.ContainsFunc(results, func(r *verify.Result) bool { return r.Outcomes > 0 }) {
		row("outcomes", func(r *verify.Result) string { return mark(r.Outcomes > 0, humanize.Comma(int64(r.Outcomes))) })
	}
	row("search", func(r *verify.Result) string {
		full := slices.ContainsFunc(r.Searches, func(s verify.Search) bool { return s.Destination == "" })
		return cmp.Or(mark(r.Reduced && full, "reduced, then full"), mark(r.Reduced, "reduced"), "full")
	})
	if slices.ContainsFunc(results, func(r *verify.Result) bool { return r.Overflow }) {
		row("queue overflow", func(r *verify.Result) string { return cmp.Or(mark(r.Overflow, "yes"), "not seen") })
	}
	return table
}
