package page

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/reproduce"
)

// Reproduction returns the page of the paper's claims. Its plots over time and
// its network view are of one timed experiment, which is given with its recorder.
func Reproduction(r *report.Reproduction, timed *report.Simulation, recorded *Recorder) *Page {
	p := &Page{Header: r.Header, Title: "The paper, reproduced", Conclusions: []string{r.Conclusion()}, About: []string{r.Describe()}}
	claims := section{ID: "claims", Title: "Claims"}
	for _, criterion := range reproduce.Criteria() {
		claims.Tables = append(claims.Tables, claimTable(criterion, r.ClaimsUnder(criterion)))
	}
	findings := section{ID: "findings", Title: "Beyond the paper"}
	for _, f := range r.Findings {
		findings.Commands = append(findings.Commands, command{f.Text, f.Command})
	}
	series := seriesSection(timed)
	series.Notes = append(series.Notes, fmt.Sprintf("These plots and the network below are of one experiment, with seed %d.", timed.Settings.Seed))
	p.Sections = slices.Concat(
		[]section{claims, figureSection(r), series}, recorded.sections(),
		[]section{findings, settingsSection(r.Header, experimentFacts(timed.Topology, timed.Settings, timed.Dynamics), "The settings listed are those of the timed experiment that is plotted.")},
	)
	return p
}

func claimTable(criterion reproduce.Criterion, claims []reproduce.Claim) table {
	t := table{Caption: "These agree if " + criterion.Meaning() + ".", Heads: textCells("claim", "agreement", "published", "measured")}
	if criterion != reproduce.Verdict {
		t.Heads[3].Text += " [95% interval]"
	}
	if criterion == reproduce.Figure {
		t.Heads = append(t.Heads, cell{Text: "range of one experiment"})
	}
	for _, c := range claims {
		// The paper shows some figures only in a plot, so they have no published value.
		row := []cell{{Text: c.Label, Detail: c.Variant}, agreementCell(c.Agrees), {Text: cmp.Or(c.Published, "plot only")}, {Text: c.Verdict}}
		if m := c.Measured; m != nil {
			row[3] = cell{Text: words.Number(m.Mean), Detail: report.Interval(&m.CI95)}
			if criterion == reproduce.Figure {
				row = append(row, cell{Text: report.Interval(&m.Range95)})
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func agreementCell(agrees *bool) cell {
	switch {
	case agrees == nil:
		return cell{Badge: "not judged"}
	case *agrees:
		return cell{Badge: "agrees", Tone: "good"}
	}
	return cell{Badge: "differs", Tone: "bad"}
}

// figurePlots is the widget of web/claims.js.
type figurePlots []figurePlot

func (figurePlots) Kind() string { return "claims" }

type figurePlot struct {
	plotTitle
	Figures []figure `json:"figures"`
}

type figure struct {
	Variant   *style  `json:"variant"`
	Published float64 `json:"published"`
	*reproduce.Estimate
}

func figureSection(r *report.Reproduction) section {
	var plots figurePlots
	for _, c := range r.Claims {
		published, err := strconv.ParseFloat(c.Published, 64)
		if c.Criterion != reproduce.Figure || err != nil {
			continue
		}
		if len(plots) == 0 || plots[len(plots)-1].Key != c.Key {
			plots = append(plots, figurePlot{plotTitle: plotTitle{Key: c.Key, Label: c.Label}})
		}
		last := &plots[len(plots)-1]
		last.Figures = append(last.Figures, figure{styleOf(c.Variant), published, c.Measured})
	}
	return section{ID: "figures", Title: "Published and measured", Widget: plots, Notes: []string{
		fmt.Sprintf("A bar is the range that one experiment of %d runs falls in 95%% of the time, around the measured mean.", r.Runs),
	}}
}
