package page

import (
	"os"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/assess"
	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/topology"
)

func TestAnOperatorFindsANodeAndSeesWhoDependsOnIt(t *testing.T) {
	needsBrowser(t)
	const hostile = `<b>mill</b>`
	text, err := os.ReadFile("../../../examples/village.json")
	must(t, err)
	g, _, err := topology.Read(strings.NewReader(strings.Replace(string(text), `"mill"`, `"`+hostile+`"`, 1)), topology.ReadOptions{})
	must(t, err)
	outcome, err := assess.Run(t.Context(), assess.Options{Map: g, Variant: assess.Variants()[0], Qualities: realmap.TQ, Outages: 1, Tries: []string{"interval=10"}})
	must(t, err)
	b := open(t, Assessment(report.NewAssessment(report.NewHeader("assessment"), report.NewTopology("village.json", g, nil), outcome)))
	b.expectText(".conclusions", "11 of 11 nodes reach a gateway")
	expect(t, "nodes", b.count(".graph .node"), 12)

	// North is up.
	height := func(name string) float64 {
		id, _ := g.ID(name)
		return eval[float64](b, `document.querySelector('.graph .node[data-id="%d"]').getBoundingClientRect().y`, id)
	}
	expect(t, "the library is above the farm", height("library") < height("farm"), true)

	eval[bool](b, `(search => { search.value = "FAR"; return search.dispatchEvent(new Event("input")); })(document.querySelector("[name=Search]"))`)
	expect(t, "matches", b.texts(".matches button"), []string{"farm"})
	b.click(".matches button")
	expect(t, "way", b.texts(".way button"), []string{"church", "town-hall", "gateway"})
	expect(t, "arrows", b.count(".graph .arrow"), 3)
	expect(t, "cut off", b.texts(".lost button"), []string{hostile, "campsite"})
	expect(t, "marked as cut off", b.count(".graph .missing"), 2)
	b.expectText(".lost", "2 nodes with 15 clients")

	b.click("#connections a")
	b.expectText(".panel h3", "campsite")
	expect(t, "markup from names", b.count("main b"), 0)
	b.darkPhone()
}
