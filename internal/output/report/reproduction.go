package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/base/lists"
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
	return &Reproduction{header, r, reproduce.Meanings}
}

// Conclusion counts the claims that agree.
func (r *Reproduction) Conclusion() string {
	count := func(figures bool) string {
		judged := lists.Filter(r.Claims, func(c reproduce.Claim) bool { return c.Agrees != nil && figures == (c.Criterion == reproduce.Figure) })
		agreeing := lists.Filter(judged, func(c reproduce.Claim) bool { return *c.Agrees })
		return fmt.Sprintf("%d of its %d", len(agreeing), len(judged))
	}
	return fmt.Sprintf("Agreement with the paper: %s verdicts and conclusions, and %s figures.", count(false), count(true))
}

// Describe says what was run.
func (r *Reproduction) Describe() string {
	return fmt.Sprintf(`Chaudhary, Fehnker and Mehta, "Modelling, Verification, and Comparative Performance Analysis of the `+
		`B.A.T.M.A.N. Protocol". Its timed experiment of %d runs is repeated %d times, with seeds from %d. A difference is `+
		`alternative minus literal.`, r.Runs, r.Repeats, r.Seed)
}

func (r *Reproduction) text() string {
	findings := lists.Map(r.Findings, func(f reproduce.Finding) string { return layout.Paragraph(f.Text) + "  " + f.Command + "\n" })
	return joinSections(paragraphs(r.Describe(), r.Conclusion()), tableTexts(r.Tables()), paragraphs("Beyond the paper:"), findings)
}

// Tables returns a table of claims for each criterion.
func (r *Reproduction) Tables() (tables []*layout.Table) {
	for _, criterion := range reproduce.Criteria {
		t := newTable("Claims", "These agree if "+r.Criteria[criterion]+".",
			"llrrlll", "claim", "variant", "published", "measured", "95% interval", "range", "agrees")
		for _, c := range r.Claims {
			// A figure that the paper only plots has no criterion, and stands with the difference that it explains.
			if cmp.Or(c.Criterion, reproduce.Direction) == criterion {
				t.AddCells(claimRow(c)...)
			}
		}
		if criterion != reproduce.Figure {
			t.DropColumns(5, 6)
		}
		if criterion == reproduce.Verdict {
			t.DropColumns(4, 5)
		}
		tables = append(tables, t)
	}
	return tables
}

func claimRow(c reproduce.Claim) []layout.Cell {
	measured, agrees := layout.Cells(c.Verdict, "", ""), layout.Marked("", layout.Markup{Label: "not judged", Tone: layout.Plain})
	if m := c.Measured; m != nil {
		measured = layout.Cells(words.Number(m.Mean), intervalText(&m.CI95), intervalText(&m.Range95))
	}
	if c.Agrees != nil && *c.Agrees {
		agrees = layout.Marked("yes", layout.Markup{Tone: layout.Good})
	} else if c.Agrees != nil {
		agrees = layout.Marked("NO", layout.Markup{Tone: layout.Bad})
	}
	return slices.Concat(layout.Cells(c.Label, c.Variant, cmp.Or(c.Published, "plot only")), measured, []layout.Cell{agrees})
}

func (r *Reproduction) csvRows() [][]string {
	rows := [][]string{{"claim", "variant", "published", "measured", "ci95_low", "ci95_high", "range95_low", "range95_high", "criterion", "agrees"}}
	for _, c := range r.Claims {
		measured, agrees := []string{c.Verdict, "", "", "", ""}, ""
		if m := c.Measured; m != nil {
			measured = slices.Concat([]string{words.Exact(m.Mean)}, intervalCSV(&m.CI95), intervalCSV(&m.Range95))
		}
		if c.Agrees != nil {
			agrees = strconv.FormatBool(*c.Agrees)
		}
		rows = append(rows, slices.Concat([]string{c.Key, c.Variant, c.Published}, measured, []string{string(c.Criterion), agrees}))
	}
	return rows
}
