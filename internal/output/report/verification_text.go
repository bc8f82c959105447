package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/verify"
)

// Describe says in a few sentences what was verified.
func (v *Verification) Describe() string {
	s := v.Settings
	budget := fmt.Sprintf("the target %s sends %s, and every other node %d", s.Target, words.Count(s.TargetOGMs, "OGM"), s.OGMs)
	if s.Unbounded {
		budget = "every node sends for ever, and the target is " + s.Target
	}
	text := fmt.Sprintf("Topology %s, schedule %s%s: %s. Window %d, TTL %d, link timeout %d, sequence range %d, queue %d",
		v.Topology, s.Schedule, mark(s.Overlap > 0, fmt.Sprintf(" that overlap by %d", s.Overlap)), budget, s.Window, s.TTL, s.LinkTimeout, s.SeqRange, s.Buffer)
	own := s.Own.Map()
	for _, name := range slices.Sorted(maps.Keys(own)) {
		text += fmt.Sprintf(", %s %s", name, words.Exact(own[name]))
	}
	var faults []string
	if s.Losses+s.LinkFailures > 0 {
		faults = append(faults, words.Count(s.Losses, "lost reception"), words.Count(s.LinkFailures, "link failure"))
	}
	if s.Restarts > 0 {
		faults = append(faults, words.Count(s.Restarts, "restart"))
	}
	return text + "." + mark(faults != nil, " Up to "+words.List(faults)+".") +
		mark(s.WarmRounds > 0, fmt.Sprintf(" All runs start after the same %s.", words.Count(s.WarmRounds, "warm round")))
}

// HowFar says what stopped a search, where, and what to do about it.
func HowFar(r *verify.Result) string {
	cause := map[verify.Limit]string{
		verify.Timeout: "the timeout", verify.Interrupt: "an interrupt", verify.Memory: "the memory limit",
	}[r.Stopped]
	text := fmt.Sprintf("%s stopped the search after %s state%s", cause, humanize.Comma(r.States), mark(r.States != 1, "s"))
	if last := len(r.Searches) - 1; last >= 0 && !r.Searches[last].Complete {
		s := r.Searches[last]
		text += mark(!s.Symbolic, fmt.Sprintf(", %s deep", words.Count(s.Depth, "step"))) + mark(s.Destination != "", " for destination "+s.Destination)
		text += mark(s.OGMs > 0, ". All states were checked up to its OGM number "+strconv.Itoa(s.OGMs))
	}
	if r.Finished != nil {
		text += fmt.Sprintf(". The routes to %s are finished, and violate nothing that is unknown unless a queue overflows", someOf(r.Finished))
	}
	return text + "." + map[verify.Limit]string{
		verify.Timeout: " Raise --timeout, or make the model smaller.", verify.Memory: " Raise --max-memory, or make the model smaller.",
	}[r.Stopped]
}

func (v *Verification) writeText(w io.Writer) error {
	sections := []string{layout.Paragraph(v.Describe()), layout.Split(len(v.Results), v.verdictTable)}
	for _, r := range v.Results {
		if note := v.BudgetNote(r); note != "" {
			sections = append(sections, layout.Paragraph(note))
		}
		for _, note := range r.Notes {
			sections = append(sections, layout.Paragraph(r.Variant+": "+note))
		}
		if r.Stopped != "" {
			sections = append(sections, layout.Paragraph(r.Variant+": "+HowFar(r)))
		}
	}
	return v.writeTraces(w, v.Topology.withWarning(sections))
}

// WriteReplayText writes the traces alone, and says which are not confirmed.
func (v *Verification) WriteReplayText(w io.Writer) error {
	sections := []string{layout.Paragraph(v.Describe())}
	for _, r := range v.Results {
		for _, note := range r.Notes {
			sections = append(sections, layout.Paragraph(note))
		}
	}
	if v.Has(verify.Violated) {
		sections = append(sections, layout.Paragraph("The protocol code confirms every step"+mark(v.Has(verify.Unknown), " of the others")+", and the violation at the end."))
	}
	return v.writeTraces(w, sections)
}

func (v *Verification) writeTraces(w io.Writer, sections []string) error {
	if v.Has(verify.Violated) {
		sections = append(sections, layout.Paragraph("In traces, A#n is the OGM of originator A with sequence number n."))
	}
	for _, r := range v.Results {
		for _, f := range r.Properties {
			if f.Trace != nil {
				sections = append(sections, traceText(r.Variant, f, v.WholeTraces))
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
	row("nodes ever routed", func(r *verify.Result) string { return CoverageText(r.Coverage) })
	row("states", func(r *verify.Result) string { return humanize.Comma(r.States) })
	if slices.ContainsFunc(results, func(r *verify.Result) bool { return r.Outcomes > 0 }) {
		row("outcomes", func(r *verify.Result) string { return mark(r.Outcomes > 0, humanize.Comma(int64(r.Outcomes))) })
	}
	row("search", func(r *verify.Result) string {
		full := slices.ContainsFunc(r.Searches, func(s verify.Search) bool { return s.Destination == "" })
		symbolic := slices.ContainsFunc(r.Searches, func(s verify.Search) bool { return s.Symbolic })
		return cmp.Or(mark(r.Reduced && full, "reduced, then full"), mark(symbolic, "reduced, symbolic"), mark(r.Reduced, "reduced"), "full")
	})
	if slices.ContainsFunc(results, func(r *verify.Result) bool { return r.Overflow }) {
		row("queue overflow", func(r *verify.Result) string { return cmp.Or(mark(r.Overflow, "yes"), "not seen") })
	}
	return table
}
