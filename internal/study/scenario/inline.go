package scenario

import (
	"errors"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/batlab/batlab/topology"
)

// inlineNetwork collects a network that is written out in the scenario.
type inlineNetwork struct {
	nodes  []topology.Node
	ids    map[string]int
	links  []topology.Link
	linked map[[2]int]bool
}

func (s *Scenario) readTopology(node *yaml.Node) (err error) {
	if node.Kind != yaml.MappingNode {
		s.Topology, err = scalar(node, "topology")
		return err
	}
	n := inlineNetwork{ids: map[string]int{}, linked: map[[2]int]bool{}}
	err = fields{
		"nodes": n.readNodes,
		"links": func(node *yaml.Node) error { return eachItem(node, "links", n.readLink) },
	}.read(node, "topology")
	if err == nil {
		s.Topology = ""
		s.inline, err = topology.New(n.nodes, n.links)
	}
	return err
}

func (n *inlineNetwork) id(name string) int {
	if _, known := n.ids[name]; !known {
		n.ids[name], n.nodes = len(n.nodes), append(n.nodes, topology.Node{Name: name})
	}
	return n.ids[name]
}

// readNodes takes a list of names, or names with their positions.
func (n *inlineNetwork) readNodes(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		names, err := scalars(node, "nodes")
		for _, name := range names {
			n.id(name)
		}
		return err
	}
	return eachKey(node, "nodes", func(name string, node *yaml.Node) error {
		id := n.id(name)
		if node.Tag == "!!null" {
			return nil
		}
		values, err := scalars(node, "a position")
		if err != nil || len(values) != 2 {
			return fmt.Errorf("write the position of %q as [x, y], or leave it empty", name)
		}
		xy, err := numbers(values, "coordinate")
		if err == nil {
			n.nodes[id].Position = &topology.Point{X: xy[0], Y: xy[1]}
		}
		return err
	})
}

func (n *inlineNetwork) readLink(node *yaml.Node) error {
	values, err := scalars(node, "a link")
	if err != nil || len(values) < 2 || values[0] == values[1] {
		return errors.New("write a link as [a, b], [a, b, quality] or [a, b, quality, quality back], with two different nodes")
	}
	quality := &[2]float64{1, 1}
	if len(values) > 2 {
		if quality, err = qualities(values[2:]); err != nil {
			return err
		}
	}
	a, b := n.id(values[0]), n.id(values[1])
	pair := [2]int{min(a, b), max(a, b)}
	if n.linked[pair] {
		return fmt.Errorf("%q and %q are linked twice: give both directions in one link", values[0], values[1])
	}
	n.linked[pair] = true
	directions := []topology.Link{{From: a, To: b, Quality: quality[0]}, {From: b, To: a, Quality: quality[1]}}
	n.links = append(n.links, slices.DeleteFunc(directions, func(l topology.Link) bool { return l.Quality == 0 })...)
	return nil
}
