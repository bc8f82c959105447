package page

import (
	"strconv"
	"testing"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/reproduce"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
)

func TestReproductionShowsEveryClaim(t *testing.T) {
	needsBrowser(t)
	outcome, err := reproduce.Run(t.Context(), reproduce.Options{Repeats: 2, Seed: 1})
	must(t, err)
	r := report.NewReproduction(report.NewHeader("reproduction", "reproduce"), outcome)
	timed := simulate(t, scenario.Default(), settings.DefaultVariants, nil)
	b := open(t, Reproduction(r, timed.result, timed.recorder))

	agreeing := map[bool]int{}
	var published []float64
	for _, c := range r.Claims {
		if c.Agrees != nil {
			agreeing[*c.Agrees]++
		}
		if c.Criterion == reproduce.Figure {
			figure, err := strconv.ParseFloat(c.Published, 64)
			must(t, err)
			published = append(published, figure)
		}
	}
	b.expectText(".conclusions", r.Conclusion())
	expect(t, "claims, agreeing and not", []int{b.count("#claims tbody tr"), b.count("#claims .good"), b.count("#claims .bad")},
		[]int{len(r.Claims), agreeing[true], agreeing[false]})
	expect(t, "published figures", each[float64](b, ".published path", `e.ownerSVGElement.scale("x").invert(e.transform.baseVal[0].matrix.e)`), published)
	expect(t, "rows of CSV", len(b.saveCSV("runs_with_errors")), 3)
	expect(t, "findings", b.count("#findings .command"), len(r.Findings))
	b.darkPhone()
}
