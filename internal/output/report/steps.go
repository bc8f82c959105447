package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/rivo/uniseg"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/sim"
)

// Step is one line of a run's trace.
type Step struct {
	Variant    string       `json:"variant"`
	Time       float64      `json:"time"`
	Kind       sim.StepKind `json:"kind"`
	Node       string       `json:"node"`
	Originator string       `json:"originator"`
	Sender     string       `json:"sender"`
	Seq        batman.Seq   `json:"seq"`
	TTL        uint8        `json:"ttl"`
	Quality    *uint8       `json:"quality,omitempty"`
	// Message names the kind of a message that is no OGM.
	Message        string  `json:"message,omitempty"`
	Addressee      string  `json:"addressee,omitempty"`
	Metric         *uint32 `json:"metric,omitempty"`
	Direct         bool    `json:"direct"`
	Unidirectional bool    `json:"unidirectional"`
	Rule           string  `json:"rule"`
	Reason         string  `json:"reason"`
	// NewNextHop is set if the step gave the node another next hop to the originator.
	NewNextHop string `json:"new_next_hop,omitempty"`
}

// NewStep puts names and words to a step.
func NewStep(variant batman.Variant, names []string, s sim.Step) Step {
	m := s.OGM
	step := Step{
		Variant: variant.Name(), Time: s.Time, Kind: s.Kind, Node: names[s.Node],
		Originator: names[m.Originator], Sender: names[m.Sender], Seq: m.Seq, TTL: m.TTL,
		Direct: m.Flags&batman.Direct != 0, Unidirectional: variant.IsUnidirectional(m.Flags),
	}
	if to, addressed := m.Addressee(); addressed {
		step.Addressee = names[to]
	}
	if variant.Traits().Quality {
		step.Quality = &m.Quality
	}
	if variant.Traits().Metric != "" {
		step.Metric = &m.Metric
	}
	if kinds := variant.Definition().Kinds; m.Kind > 0 && int(m.Kind) <= len(kinds) {
		step.Message = kinds[m.Kind-1]
	}
	switch s.Kind {
	case sim.Originated:
		step.Reason = "sends its own " + cmp.Or(step.Message, "OGM")
	case sim.Lost:
		step.Reason = "lost on the link"
	case sim.Overflowed:
		step.Reason = "lost: the queue is full"
	case sim.Handled:
		step.Rule, step.Reason = s.Decision.Rule(), s.Decision.Reason()
	}
	if s.Decision.Rerouted() && s.NextHop >= 0 {
		step.NewNextHop = names[s.NextHop]
	}
	return step
}

// violatedKind marks the line of a trace that reports a violation, and no message.
const violatedKind sim.StepKind = "violated"

// NewViolationStep returns the line that follows the step which violates a property.
func NewViolationStep(variant batman.Variant, v sim.Violation) Step {
	return Step{Variant: variant.Name(), Time: v.Time, Kind: violatedKind, Originator: v.Destination, Rule: v.Property, Reason: violationText(v.Property, &v)}
}

// StepWriter writes steps as they come, as a trace can be longer than memory.
type StepWriter struct {
	out       *bufio.Writer
	csv       *csv.Writer
	format    Format
	nameWidth int
	variant   string
}

// NewStepWriter starts the trace of a run, which is counted from 1.
func NewStepWriter(w io.Writer, format Format, setup Setup, run int, names []string) (*StepWriter, error) {
	s := &StepWriter{out: bufio.NewWriter(w), format: format, nameWidth: len("origin")}
	for _, name := range names {
		s.nameWidth = max(s.nameWidth, uniseg.StringWidth(words.Printable(name)))
	}
	switch format {
	case CSV:
		s.csv = csv.NewWriter(s.out)
		return s, s.csv.Write([]string{
			"variant", "time", "kind", "node", "originator", "sender", "seq", "ttl", "quality",
			"direct", "unidirectional", "rule", "reason", "new_next_hop", "message", "metric",
		})
	case JSON:
		head, err := json.Marshal(setup)
		if err == nil {
			_, err = fmt.Fprintf(s.out, `%s,"run":%d,"steps":[`, bytes.TrimSuffix(head, []byte("}")), run)
		}
		return s, err
	default:
		_, err := s.out.WriteString(layout.Paragraph(fmt.Sprintf(
			"%s This is run %d. Flags: D direct, U unidirectional, and the path quality, the metric or the kind of message.", setup.Describe(), run)))
		return s, err
	}
}

// Write adds a step.
func (s *StepWriter) Write(step Step) error {
	previous := s.variant
	s.variant = step.Variant
	quality, metric := wholeIfSet(step.Quality), wholeIfSet(step.Metric)
	switch s.format {
	case CSV:
		return s.csv.Write([]string{
			step.Variant, words.Exact(step.Time), string(step.Kind),
			layout.CSVText(step.Node), layout.CSVText(step.Originator), layout.CSVText(step.Sender),
			whole(step.Seq), whole(step.TTL), quality,
			strconv.FormatBool(step.Direct), strconv.FormatBool(step.Unidirectional),
			layout.CSVText(step.Rule), layout.CSVText(step.Reason), layout.CSVText(step.NewNextHop), layout.CSVText(step.Message), metric,
		})
	case JSON:
		line, err := json.Marshal(step)
		if err == nil {
			_, err = fmt.Fprintf(s.out, "%s\n%s", textIf(previous != "", ","), line)
		}
		return err
	default:
		return s.writeText(step, cmp.Or(step.Message, quality, metric), previous != step.Variant)
	}
}

func (s *StepWriter) writeText(step Step, quality string, heading bool) error {
	const line = "%10s  %-*s %-*s %-*s %5s %3s  %-*s %-11s  %s\n"
	w, flagWidth, text := s.nameWidth, len("DU255"), ""
	if step.Metric != nil {
		flagWidth = len("4294967295")
	}
	if heading {
		text = "\n" + step.Variant + "\n" + fmt.Sprintf(line, "time", w, "node", w, "origin", w, "sender", "seq", "ttl", flagWidth, "flags", "rule", "decision")
	}
	if step.Kind == violatedKind {
		_, err := fmt.Fprintf(s.out, "%s%10.4f  VIOLATED %s\n", text, step.Time, words.Printable(step.Rule+textIf(step.Reason != "", ": "+step.Reason)))
		return err
	}
	text += fmt.Sprintf(line, strconv.FormatFloat(step.Time, 'f', 4, 64),
		w, words.Printable(step.Node), w, words.Printable(step.Originator), w, words.Printable(step.Sender),
		whole(step.Seq), whole(step.TTL), flagWidth, textIf(step.Direct, "D")+textIf(step.Unidirectional, "U")+quality,
		step.Rule, step.Reason+textIf(step.Addressee != "" && step.Kind == sim.Originated, " to "+words.Printable(step.Addressee))+textIf(step.NewNextHop != "", "; next hop now "+words.Printable(step.NewNextHop)))
	_, err := s.out.WriteString(text)
	return err
}

// Close ends the trace, and says whether it was cut short.
func (s *StepWriter) Close(partial bool) error {
	var err error
	switch s.format {
	case CSV:
		s.csv.Flush()
		err = s.csv.Error()
	case JSON:
		_, err = fmt.Fprintf(s.out, "\n],\"partial\":%t}\n", partial)
	default:
		_, err = s.out.WriteString(textIf(partial, "\nPARTIAL: interrupted.\n"))
	}
	return errors.Join(err, s.out.Flush())
}
