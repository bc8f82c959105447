package page

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/expression"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
)

func TestPlotsShowTheResult(t *testing.T) {
	needsBrowser(t)
	s := simulate(t, scenario.Default(), "literal,alternative", settings.Values{"runs": "20"})
	b := open(t, s.page())
	expect(t, "conclusions", b.texts(".conclusions p"), []string{s.result.Results[1].Comparison.Conclusion})
	expect(t, "sections", each[string](b, "section", "e.id"), []string{"figures", "series", "network", "settings"})
	b.expectText(".command", s.result.Command)
	b.expectText(".facts div", "link-timeout5")
	expect(t, "route errors", b.texts("#figures .scroll:first-of-type tr:nth-child(4) .value")[:3], []string{
		"route errors", words.Number(s.result.Results[0].Metrics["route_errors"].Mean), words.Number(s.result.Results[1].Metrics["route_errors"].Mean),
	})

	for _, key := range []string{"undetected_links", "missing_routes", "next_hops", "route_errors", "buffer_mean", "buffer_max"} {
		for _, r := range s.result.Results {
			var want [][2]float64
			for i, at := range r.Series.Times {
				want = append(want, [2]float64{at, r.Series.Metrics[key][i].Mean})
			}
			b.expectLine(key, r.Variant, want)
		}
		expect(t, "bands of "+key, b.count("[data-key="+key+"] [aria-label=area] path"), 2)
	}

	var printed bytes.Buffer
	s.result.Shown.Series = true
	must(t, report.Write(&printed, report.CSV, s.result))
	rows, err := csv.NewReader(&printed).ReadAll()
	must(t, err)
	expect(t, "CSV", b.saveCSV("route_errors"), slices.DeleteFunc(rows, func(row []string) bool { return row[1] != "metric" && row[1] != "route_errors" }))

	b.hover("[data-key=route_errors] svg", 0.99)
	b.expectText(".readout", "time 250")
	b.expectText(".readout", fmt.Sprintf("literal: %.4g [", s.result.Results[0].Metrics["route_errors"].Mean))

	b.click("[data-key=next_hops] [name=widen]")
	b.do()
	expect(t, "a widened plot is wide", each[float64](b, "[data-key=next_hops] svg", "e.width.baseVal.value")[0] > 1000, true)

	b.darkPhone()
	b.hover("[data-key=route_errors] svg", 0.5)
	saved := b.save("route_errors", "svg")
	var root struct{ XMLName xml.Name }
	must(t, xml.Unmarshal([]byte(saved), &root))
	expect(t, "root", root.XMLName, xml.Name{Space: "http://www.w3.org/2000/svg", Local: "svg"})
	line := each[string](b, "[data-key=route_errors] [aria-label=line] path", `e.getAttribute("d")`)[0]
	for _, part := range []string{line, ">alternative<", ">route errors<", ">time (units)<", `fill="#000"`, `fill="#fff"`} {
		expect(t, "the SVG has "+part, strings.Contains(saved, part), true)
	}
	for _, part := range []string{"var(", "currentColor", "pointer\""} {
		expect(t, "the SVG has "+part, strings.Contains(saved, part), false)
	}
}

func TestEventsAndOddNames(t *testing.T) {
	needsBrowser(t)
	s := simulate(t, load(t, "testdata/odd.yaml"), "all", nil)
	b := open(t, s.page())
	expect(t, "markup from names", b.count("main b, header i, h1 *"), 0)
	b.expectText(".graph title", hostileName)
	b.expectText("#figures .caption", "At time 29: link-down =x "+hostileName)
	b.expectText("#figures .badge.bad", fmt.Sprintf("%d of 6", s.result.Results[0].Recoveries[2].Time.Never))
	expect(t, "event marks", each[float64](b, "[data-key=delivery] .events line", `e.ownerSVGElement.scale("x").invert(e.x1.baseVal.value)`), []float64{0, 29, 54})

	looks := func(key string) []string {
		return each[string](b, "[data-key="+key+"] [aria-label=line]", `e.getAttribute("stroke") + e.getAttribute("stroke-dasharray")`)[:len(s.Variants)]
	}
	expect(t, "looks of variants", looks("delivery"), looks("next_hops"))
	expect(t, "distinct looks", len(slices.Compact(slices.Sorted(slices.Values(looks("delivery"))))), len(s.Variants))
	b.darkPhone()
}

func TestEveryVariantHasItsOwnStyle(t *testing.T) {
	looks := map[[2]string]bool{}
	for i := range 36 {
		looks[[2]string{nthStyle(i).Dash, nthStyle(i).Symbol}] = true
	}
	if len(looks) < 36 || len(batman.Variants()) > len(colours) {
		t.Errorf("%d looks without colour, and %d colours for the built-in variants", len(looks), len(colours))
	}
}

func TestPolicyForbidsRequests(t *testing.T) {
	needsBrowser(t)
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a request left the page") }))
	defer server.Close()
	b := open(t, &Page{})
	expect(t, "fetch", eval[string](b, `fetch(%q, { mode: "no-cors" }).then(() => "sent", () => "refused")`, server.URL), "refused")
	b.do()
	// This also shows that the other tests would hear of it.
	expect(t, "the console names the policy", strings.Contains(fmt.Sprint(b.takeComplaints()), "Content Security Policy"), true)
}

func TestPartialResultSaysSo(t *testing.T) {
	needsBrowser(t)
	for _, share := range []float64{0, 0.5} {
		e, setup := prepare(t, scenario.Default(), "literal,alternative", settings.Values{"runs": "10"})
		ctx, interrupt := context.WithCancel(t.Context())
		e.Jobs, e.Progress = 1, func(done float64) {
			if done > share {
				interrupt()
			}
		}
		s := record(ctx, e, setup, 9)
		interrupt()
		b := open(t, s.page())
		b.expectText("h1 + .alert", "PARTIAL: interrupted")
		expect(t, "network views of a run that was not made", b.count("#network"), 0)
		if share > 0 {
			b.expectText("[data-key=next_hops] svg", "partial result")
			expect(t, "partial in the CSV", b.saveCSV("next_hops")[1][8], "true")
		}
	}
}

func TestPropertiesAndMeasuresAreShown(t *testing.T) {
	needsBrowser(t)
	asked := scenario.Default().WithTopology("line:2")
	asked.Questions = expression.Questions{Always: []string{"time < 7"}, Measures: []string{"sent(0)"}}
	s := simulate(t, asked, "literal,alternative", settings.Values{"runs": "20", "until": "30", "sample": "15"})
	b := open(t, s.page())
	b.expectText(".conclusions p", "always: time < 7: literal violates it in 100% of 20 runs")
	expect(t, "first row", b.texts("#properties tbody tr:first-child .value")[:4], []string{"always: time < 7", "literal", "1", "7"})
	b.expectText("#properties", "literal violates always: time < 7 in run 1, at time 7.")
	b.expectLine(`"measure: sent(0)"`, "literal", [][2]float64{{0, 0}, {15, 0}, {30, 1}})
}

func TestOnlyThePapersPresetCountsTimeInUnits(t *testing.T) {
	for preset, axis := range map[string]string{"paper": "time (units)", "mesh": "time (s)", "gluon": "time (s)"} {
		s := simulate(t, scenario.Default().WithTopology("line:2"), "literal", settings.Values{"preset": preset, "runs": "1"})
		expect(t, "the axis of "+preset, seriesSection(s.result).Widget.(timePlots).Axis, axis)
	}
}
