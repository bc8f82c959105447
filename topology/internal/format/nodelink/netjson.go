package nodelink

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/jsonscan"
)

// netJSONMetric is the metric that batlab writes: the cost is the quality.
const netJSONMetric = "quality"

// netJSONLinks returns the function that adds a link of this document.
func netJSONLinks(b *format.Builder, m document) (func(format.Attributes) error, error) {
	if b.Options.Unit == "" {
		b.Line = cmp.Or(m["metric"].Line, m["links"].Line)
		unit, err := costUnit(b, m["metric"].Scalar(), summariseCosts(m["links"]))
		if err != nil {
			return nil, err
		}
		b.FileUnit = b.NoteUnit(unit)
	}
	return func(a format.Attributes) error {
		// A property named "quality" is in no known unit, so it must not pass for the cost.
		qualities := format.Attributes{"quality": a["cost"], "reversequality": a["reversequality"]}
		return b.Link(a["source"], a["target"], qualities, false)
	}, nil
}

// costs sums up the numbers of a file, to tell their scale.
type costs struct {
	least, most float64
	whole       bool
}

func summariseCosts(links jsonscan.Value) costs {
	c := costs{math.Inf(1), math.Inf(-1), true}
	for _, link := range links.Members {
		if x, ok := format.ParseNumber(link.Attributes()["cost"]); ok {
			c = costs{min(c.least, x), max(c.most, x), c.whole && x == math.Trunc(x)}
		}
	}
	return c
}

func costUnit(b *format.Builder, metric string, c costs) (format.Unit, error) {
	// Whole costs that are all below this could be 255/TQ as well as TQ.
	const clearlyTQ = 32
	switch name := format.AttributeName(metric); {
	case name == netJSONMetric:
		return format.Fraction, nil
	case strings.Contains(name, "etx"):
		return format.ETX, nil
	case name == "tq" && c.most <= 1:
		b.Notes.Say("Took the TQ costs as qualities from 0 to 1, since none is above 1.")
		return format.Fraction, nil
	case name == "tq" && c.whole && c.most >= clearlyTQ:
		b.Notes.Say("Took the TQ costs as qualities from 0 to 255.")
		return format.TQ, nil
	case name == "tq":
		return "", fmt.Errorf("costs from %v to %v may be TQ or 255/TQ: choose with --quality-unit tq or --quality-unit inverse", c.least, c.most)
	case strings.HasPrefix(name, "hop") || c.least >= 1 && c.most <= 1:
		b.Notes.Say("Assumed quality 1 for every link, since the costs only count hops.")
		return format.NoUnit, nil
	case name == "":
		return "", fmt.Errorf(`the file has no "metric" that explains its costs: %s`, format.UnitRemedy)
	}
	return "", fmt.Errorf("costs in the metric %s do not say how many frames arrive: %s", format.Excerpt(metric), format.UnitRemedy)
}
