package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/reproduce"
)

// Reproduction is the result of the reproduce command.
type Reproduction struct {
	Header
	*reproduce.Report
	// Criteria says what each criterion means.
	Criteria map[reproduce.Criterion]string `json:"criteria"`
}

// NewReproduction joins a report to its header.
func NewReproduction(header Header, r *reproduce.Report) *Reproduction {
	criteria := map[reproduce.Criterion]string{}
	for _, c := range reproduce.Criteria() {
		criteria[c] = c.Meaning()
	}
	return &Reproduction{header, r, criteria}
}

// Write writes the result in a format.
func (r *Reproduction) Write(w io.Writer, format Format) error {
	return write(w, format, r, r.writeCSV, r.writeText)
}

// Conclusion counts the claims that agree.
func (r *Reproduction) Conclusion() string {
	var agree, all [2]int
	for _, c := range r.Claims {
		kind := 0
		if c.Criterion == reproduce.Figure {
			kind = 1
		}
		if c.Agrees != nil {
			all[kind]++
			if *c.Agrees {
				agree[kind]++
			}
		}
	}
	return fmt.Sprintf("Agreement with the paper: %d of its %d verdicts and conclusions, and %d of its %d figures.", agree[0], all[0], agree[1], all[1])
}

// Describe says what was run.
func (r *Reproduction) Describe() string {
	return fmt.Sprintf(`Chaudhary, Fehnker and Mehta, "Modelling, Verification, and Comparative Performance Analysis of the `+
		`B.A.T.M.A.N. Protocol". Its timed experiment of %d runs is repeated %d times, with seeds from %d. A difference is `+
		`alternative minus literal.`, r.Runs, r.Repeats, r.Seed)
}

// ClaimsUnder returns the claims to list under a criterion. A figure with no
// published value stands with the difference that it explains.
func (r *Reproduction) ClaimsUnder(criterion reproduce.Criterion) []reproduce.Claim {
	return slices.DeleteFunc(slices.Clone(r.Claims), func(c reproduce.Claim) bool { return cmp.Or(c.Criterion, reproduce.Direction) != criterion })
}

func (r *Reproduction) writeText(w io.Writer) error {
	sections := []string{layout.Paragraph(r.Describe()), layout.Paragraph(r.Conclusion())}
	for _, criterion := range reproduce.Criteria() {
		sections = append(sections, layout.Paragraph("These agree if "+criterion.Meaning()+".")+claimTable(criterion, r.ClaimsUnder(criterion)).String())
	}
	sections = append(sections, "Beyond the paper:\n")
	for _, f := range r.Findings {
		sections = append(sections, layout.Paragraph(f.Text)+"  "+f.Command+"\n")
	}
	_, err := io.WriteString(w, strings.Join(sections, "\n"))
	return err
}

func claimTable(criterion reproduce.Criterion, claims []reproduce.Claim) *layout.Table {
	table := layout.NewTable("llrrlll")
	row := func(cells ...string) {
		if criterion != reproduce.Figure {
			cells = slices.Delete(cells, 5, 6)
		}
		if criterion == reproduce.Verdict {
			cells = slices.Delete(cells, 4, 5)
		}
		table.Add(cells...)
	}
	row("claim", "variant", "published", "measured", "95% interval", "range", "agrees")
	for _, c := range claims {
		measured, interval, reach, agrees := c.Verdict, "", "", ""
		if m := c.Measured; m != nil {
			measured, interval, reach = words.Number(m.Mean), Interval(&m.CI95), Interval(&m.Range95)
		}
		if c.Agrees != nil {
			agrees = cmp.Or(mark(*c.Agrees, "yes"), "NO")
		}
		row(c.Label, c.Variant, cmp.Or(c.Published, "plot only"), measured, interval, reach, agrees)
	}
	return table
}

func (r *Reproduction) writeCSV(w io.Writer) error {
	rows := [][]string{{"claim", "variant", "published", "measured", "ci95_low", "ci95_high", "range95_low", "range95_high", "criterion", "agrees"}}
	for _, c := range r.Claims {
		measured, agrees := []string{c.Verdict, "", "", "", ""}, ""
		if m := c.Measured; m != nil {
			measured = slices.Concat([]string{words.Exact(m.Mean)}, intervalCells(&m.CI95), intervalCells(&m.Range95))
		}
		if c.Agrees != nil {
			agrees = strconv.FormatBool(*c.Agrees)
		}
		rows = append(rows, slices.Concat([]string{c.Key, c.Variant, c.Published}, measured, []string{string(c.Criterion), agrees}))
	}
	return csv.NewWriter(w).WriteAll(rows)
}
