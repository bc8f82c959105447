package topology

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

// generator makes a family of networks from a number of nodes.
type generator struct {
	name  string
	least int
	draw  func(d *draft, nodes int)
}

var generators = []generator{
	{"line", 1, func(d *draft, nodes int) { d.grid(nodes, 1) }},
	{"ring", 3, (*draft).ring},
	{"star", 2, (*draft).star},
	{"wheel", 4, (*draft).wheel},
	{"complete", 1, (*draft).complete},
	{"random", 1, (*draft).random},
}

// GeneratorForms returns the forms that [Generate] takes.
func GeneratorForms() []string {
	forms := []string{"paper", "grid:WxH"}
	for _, g := range generators {
		forms = append(forms, g.name+":N")
	}
	return forms
}

// IsGenerator reports whether spec names a generator, with valid sizes or not.
func IsGenerator(spec string) bool {
	name, _, _ := strings.Cut(spec, ":")
	return name == "paper" || name == "grid" || slices.ContainsFunc(generators, func(g generator) bool { return g.name == name })
}

// Generate returns a network of perfect two-way links, with nodes named from
// "0" and placed in the plane:
//
//	paper       a 4x4 grid, and node 16 linked to 5, 6, 9 and 10
//	grid:WxH    numbered by rows
//	line:N, ring:N, complete:N
//	star:N      hub 0
//	wheel:N     a ring of N-1, and hub N-1
//	random:N    connected and geometric; only this one uses the seed
func Generate(spec string, seed uint64) (*Graph, error) {
	d := draft{seed: seed}
	if err := d.draw(spec); err != nil {
		return nil, fmt.Errorf("topology %q: %w", spec, err)
	}
	return New(d.nodes, d.links)
}

// draft collects the nodes and links of a generated network.
type draft struct {
	nodes []Node
	links []Link
	seed  uint64
}

func (d *draft) draw(spec string) error {
	name, size, _ := strings.Cut(spec, ":")
	switch i := slices.IndexFunc(generators, func(g generator) bool { return g.name == name }); {
	case spec == "paper":
		d.grid(4, 4)
		d.join(d.add(1.5, 1.5), 5, 6, 9, 10)
	case name == "grid":
		w, h, _ := strings.Cut(strings.ToLower(size), "x")
		width, widthOK := parseSize(w, 1)
		height, heightOK := parseSize(h, 1)
		if !widthOK || !heightOK {
			return fmt.Errorf("write grid:WxH with whole numbers from 1, such as grid:4x3, for at most %d nodes", MaxNodes)
		}
		if err := format.CheckSize(width*height, 0); err != nil {
			return err
		}
		d.grid(width, height)
	case i >= 0:
		nodes, ok := parseSize(size, generators[i].least)
		if !ok {
			return fmt.Errorf("write %s:N with a whole number N from %d to %d", name, generators[i].least, MaxNodes)
		}
		// Only a complete network can have too many links.
		if err := format.CheckSize(nodes, nodes*(nodes-1)); err != nil && name == "complete" {
			return err
		}
		generators[i].draw(d, nodes)
	default:
		return fmt.Errorf("no such generator: choose from %s", strings.Join(GeneratorForms(), ", "))
	}
	return nil
}

func parseSize(text string, least int) (int, bool) {
	n, err := strconv.Atoi(text)
	return n, err == nil && n >= least && n <= MaxNodes
}

func (d *draft) add(x, y float64) int {
	id := len(d.nodes)
	d.nodes = append(d.nodes, Node{Name: strconv.Itoa(id), Position: &Point{X: x, Y: y}})
	return id
}

func (d *draft) join(a int, others ...int) {
	for _, b := range others {
		d.links = append(d.links, Link{a, b, 1}, Link{b, a, 1})
	}
}

// circle adds nodes around the origin, clockwise from the top of a picture.
func (d *draft) circle(nodes int) {
	// Rounding hides the last bits of Sincos, which differ by processor. Adding 0 turns -0 into 0.
	round := func(v float64) float64 { return math.Round(v*1e6)/1e6 + 0 }
	for i := range nodes {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(nodes))
		d.add(round(sin), round(-cos))
	}
}

func (d *draft) grid(width, height int) {
	for y := range height {
		for x := range width {
			id := d.add(float64(x), float64(y))
			if x > 0 {
				d.join(id, id-1)
			}
			if y > 0 {
				d.join(id, id-width)
			}
		}
	}
}

func (d *draft) ring(nodes int) {
	d.circle(nodes)
	for id := range nodes {
		d.join(id, (id+1)%nodes)
	}
}

func (d *draft) star(nodes int) {
	hub := d.add(0, 0)
	d.circle(nodes - 1)
	for id := 1; id < nodes; id++ {
		d.join(hub, id)
	}
}

func (d *draft) wheel(nodes int) {
	d.ring(nodes - 1)
	hub := d.add(0, 0)
	for id := range hub {
		d.join(hub, id)
	}
}

func (d *draft) complete(nodes int) {
	d.circle(nodes)
	d.links = make([]Link, 0, nodes*(nodes-1))
	for a := range nodes {
		for b := range a {
			d.join(a, b)
		}
	}
}
