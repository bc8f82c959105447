package topology

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// netJSONMetric is the metric that batlab writes: the cost is the quality.
const netJSONMetric = "quality"

// netJSONLinks returns the function that adds a link of this document.
func (d *draft) netJSONLinks(m jsonMap) (func(attributes) error, error) {
	if d.options.Unit == "" {
		d.line = cmp.Or(m["metric"].line, m["links"].line)
		unit, err := d.costUnit(m["metric"].scalar(), summariseCosts(m["links"]))
		if err != nil {
			return nil, err
		}
		d.fileUnit = d.noteUnit(unit)
	}
	return func(a attributes) error {
		// A property named "quality" is in no known unit, so it must not pass for the cost.
		qualities := attributes{"quality": a["cost"], "reversequality": a["reversequality"]}
		return d.link(a["source"], a["target"], qualities, false)
	}, nil
}

// costs sums up the numbers of a file, to tell their scale.
type costs struct {
	least, most float64
	whole       bool
}

func summariseCosts(links jsonValue) costs {
	c := costs{math.Inf(1), math.Inf(-1), true}
	for _, link := range links.members {
		if x, ok := parseNumber(link.attributes()["cost"]); ok {
			c = costs{min(c.least, x), max(c.most, x), c.whole && x == math.Trunc(x)}
		}
	}
	return c
}

func (d *draft) costUnit(metric string, c costs) (Unit, error) {
	// Whole costs that are all below this could be 255/TQ as well as TQ.
	const clearlyTQ = 32
	switch name := attributeName(metric); {
	case name == netJSONMetric:
		return Fraction, nil
	case strings.Contains(name, "etx"):
		return ETX, nil
	case name == "tq" && c.most <= 1:
		d.notes.say("Took the TQ costs as qualities from 0 to 1, since none is above 1.")
		return Fraction, nil
	case name == "tq" && c.whole && c.most >= clearlyTQ:
		d.notes.say("Took the TQ costs as qualities from 0 to 255.")
		return TQ, nil
	case name == "tq":
		return "", fmt.Errorf("costs from %v to %v may be TQ or 255/TQ: choose with --quality-unit tq or --quality-unit inverse", c.least, c.most)
	case strings.HasPrefix(name, "hop") || c.least >= 1 && c.most <= 1:
		d.notes.say("Assumed quality 1 for every link, since the costs only count hops.")
		return NoUnit, nil
	case name == "":
		return "", fmt.Errorf(`the file has no "metric" that explains its costs: %s`, unitRemedy)
	}
	return "", fmt.Errorf("costs in the metric %s do not say how many frames arrive: %s", excerpt(metric), unitRemedy)
}
