package topology

import (
	"fmt"
	"math"
	"slices"

	"github.com/batlab/batlab/internal/base/words"
)

// Adjustments put right what a map gets wrong or leaves out.
type Adjustments struct {
	// Quality replaces the quality of all links of a type, in each direction that
	// carries frames. A quality of 0 removes them.
	Quality map[LinkType]float64
	// Rate replaces the Mbit/s at which both ends of all links of a type send.
	Rate map[LinkType]float64
	// AddGateways adds the gateways that nodes name but the map lacks, with their links.
	AddGateways bool
	// Overrides give single nodes and interfaces settings of their own. A later one wins.
	Overrides []Override
}

// Adjust returns the adjusted graph, and notes on what has changed. Added
// gateways renumber the nodes, in the order of their names.
func (g *Graph) Adjust(a Adjustments) (adjusted *Graph, notes []string, err error) {
	if a.AddGateways {
		var note string
		if g, note, err = g.withGateways(); err != nil {
			return nil, nil, err
		}
		notes = append(notes, note)
	}
	if len(a.Quality)+len(a.Rate)+len(a.Overrides) == 0 {
		return g, notes, nil
	}
	connections, counts := g.Connections(), map[LinkType]int{}
	for i := range connections {
		counts[connections[i].Type]++
		a.apply(&connections[i])
	}
	for _, t := range LinkTypes() {
		links := words.Count(counts[t], t.String()+" link")
		if quality, set := a.Quality[t]; set {
			notes = append(notes, fmt.Sprintf("Set the quality of %s to %v.", links, quality))
		}
		if rate, set := a.Rate[t]; set {
			notes = append(notes, fmt.Sprintf("Set the rate of %s to %s Mbit/s.", links, words.Exact(rate)))
		}
	}
	details := g.AllDetails()
	for _, o := range a.Overrides {
		if err := o.apply(g, details, connections); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", o, err)
		}
	}
	connections = slices.DeleteFunc(connections, func(c Connection) bool { return c.AToB == 0 && c.BToA == 0 })
	if adjusted, err = g.WithConnections(connections); err == nil {
		adjusted, err = adjusted.WithDetails(details)
	}
	return adjusted, notes, err
}

func (a Adjustments) apply(c *Connection) {
	if quality, set := a.Quality[c.Type]; set {
		for _, direction := range []*float64{&c.AToB, &c.BToA} {
			if *direction > 0 {
				*direction = quality
			}
		}
	}
	if rate, set := a.Rate[c.Type]; set {
		c.RateA, c.RateB = rate, rate
	}
}

// placeholderQuality is what some maps give the end of a tunnel that did not report.
const placeholderQuality = 0.01

// Doubts says what looks wrong in a map, and which flag adjusts it.
func (g *Graph) Doubts() (doubts []string) {
	placeholders := 0
	for _, c := range g.connections {
		// A measured TQ is a multiple of 1/255, so it is never this close to the placeholder.
		isPlaceholder := func(quality float64) bool { return math.Abs(quality-placeholderQuality) < 1e-6 }
		if c.Type == VPN && (isPlaceholder(c.AToB) || isPlaceholder(c.BToA)) {
			placeholders++
		}
	}
	if placeholders > 0 {
		doubts = append(doubts, fmt.Sprintf("The quality 0.01 on %s looks like a placeholder, and makes such a link all but dead: "+
			"--link-quality vpn=1 overrides it.", words.Count(placeholders, "VPN link")))
	}
	if doubt := g.MissingUplinks(); doubt != "" {
		doubts = append(doubts, doubt)
	}
	return doubts
}
