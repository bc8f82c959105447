package nodelink

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/topology/internal/format"
)

// qualityMetric is the metric of files from batlab 0.1, whose cost is the quality.
const qualityMetric = "quality"

// chooseGraph returns one NetworkGraph of a NetworkCollection.
func (d document) chooseGraph(b *format.Builder) (document, error) {
	var graphs, linked []document
	line := b.Line
	for _, member := range d["collection"].Members {
		if format.AttributeName(member.Member("type").Scalar()) != "networkgraph" {
			continue
		}
		graph, err := parseDocument(b, member)
		if err != nil {
			return nil, err
		}
		if graphs = append(graphs, graph); graph["links"].First().Text != "" {
			linked = append(linked, graph)
		}
	}
	b.Line = line
	switch chosen := b.Options.Graph; {
	case graphs == nil:
		return nil, errors.New("this NetJSON NetworkCollection has no NetworkGraph: export the network's graph")
	case chosen > 0 && chosen <= len(graphs):
		return graphs[chosen-1], nil
	case chosen > 0 || len(linked) > 1:
		return nil, fmt.Errorf("this NetJSON NetworkCollection has %s: choose with --graph and a number from 1 to %d", words.Count(len(graphs), "graph"), len(graphs))
	case len(graphs) > 1:
		b.Notes.Say("Left out the collection's other graphs, which have no links.")
	}
	return append(linked, graphs...)[0], nil
}

func (d document) readNetJSON(b *format.Builder) error {
	if err := d.listNetJSONNodes(b); err != nil {
		return err
	}
	costs := d.summariseCosts(b)
	if b.Options.Unit == "" && costs.count > 0 {
		b.Line = cmp.Or(d["metric"].Line, d["links"].Line)
		unit, err := d.costUnit(b, costs)
		if err != nil {
			return err
		}
		b.FileUnit = b.NoteUnit(unit)
	}
	unitOfCosts, etx := b.FileUnit, d.etxScale(b, costs)
	return d.eachLink(b, func(source, target string, a format.Attributes) error {
		if b.Options.Unit == "" && hasExactQualities(a) {
			b.FileUnit = format.Fraction
			return b.Link(source, target, a, false)
		}
		b.FileUnit = unitOfCosts
		link := format.Attributes{"quality": etx(a["cost"])}
		// A property named "quality" is in no known unit, so only the medium is taken over.
		for _, name := range format.MediumNames {
			if a[name] != "" {
				link[name] = a[name]
			}
		}
		if a["quality"] == "" {
			link["reversequality"] = a["reversequality"]
		}
		return b.Link(source, target, link, false)
	})
}

// hasExactQualities holds for the links that batlab writes.
func hasExactQualities(a format.Attributes) bool {
	return a["quality"] != "" && a["reversequality"] != ""
}

// listNetJSONNodes starts with the nodes that have local addresses, since a file
// may list such an address as a node too.
func (d document) listNetJSONNodes(b *format.Builder) error {
	for _, withAddresses := range []bool{true, false} {
		for _, entry := range d["nodes"].Members {
			addresses := entry.Member("localaddresses").Scalars()
			if withAddresses != (len(addresses) > 0) {
				continue
			}
			id, err := listNode(b, entry, entry.Attributes(), "id")
			if err != nil {
				return err
			}
			for _, address := range addresses {
				b.AddAddress(id, address)
			}
		}
	}
	return nil
}

// costs sums up the numbers of a file, to tell their scale.
type costs struct {
	count       int
	least, most float64
	whole       bool
}

func (d document) summariseCosts(b *format.Builder) costs {
	c := costs{0, math.Inf(1), math.Inf(-1), true}
	for _, link := range d["links"].Members {
		a := link.Attributes()
		if a["cost"] == "" || b.Options.Unit == "" && hasExactQualities(a) {
			continue
		}
		c.count++
		if x, ok := format.ParseNumber(a["cost"]); ok {
			c.least, c.most, c.whole = min(c.least, x), max(c.most, x), c.whole && x == math.Trunc(x)
		}
	}
	return c
}

func (d document) protocolIs(name string) bool {
	return strings.Contains(format.AttributeName(d["protocol"].Scalar()), name)
}

// etxScale returns the function that turns a cost of olsrd into an ETX, and
// leaves other costs as they are.
func (d document) etxScale(b *format.Builder, c costs) func(cost string) string {
	// olsrd counts in 1024ths, and its lowest cost is a tenth of a perfect link's.
	const perfect = 1024
	switch isETX := cmp.Or(b.Options.Unit, b.FileUnit) == format.ETX; {
	case isETX && c.whole && c.least >= perfect/10 && c.most >= perfect && c.least <= 16*perfect:
		b.Notes.Say("Divided the costs by 1024, which is the ETX of a perfect link in olsrd.")
		return func(cost string) string { return format.OLSRCost(cost, perfect) }
	case isETX && d.protocolIs("olsr"):
		return func(cost string) string { return format.OLSRCost(cost, 1) }
	}
	return func(cost string) string { return cost }
}

func (d document) costUnit(b *format.Builder, c costs) (string, error) {
	// If all costs are whole and below this, they could be either TQ or 255/TQ.
	const clearlyTQ = 32
	metric := d["metric"].Scalar()
	switch name := format.AttributeName(metric); {
	case name == qualityMetric:
		return format.Fraction, nil
	case strings.Contains(name, "etx"):
		return format.ETX, nil
	case name == "tq" && c.most <= 1:
		b.Notes.Say("Took the TQ costs as qualities from 0 to 1, since none is above 1.")
		return format.Fraction, nil
	case name == "tq" && c.whole && c.most >= clearlyTQ:
		b.Notes.Say("Took the TQ costs as qualities from 0 to 255.")
		return format.TQ, nil
	case name == "tq" && c.least >= 1 && (!c.whole || d.protocolIs("batman")):
		b.Notes.Say("Took the TQ costs as 255/TQ, which batadv-vis and netdiff write.")
		return format.Inverse, nil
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
