package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/batlab/batlab/topology"
)

// inlineNetwork collects a network that is written out in the scenario.
type inlineNetwork struct {
	nodes       []topology.Node
	details     []topology.Details
	ids         map[string]int
	connections []topology.Connection
	// linked holds each link's ends and interfaces.
	linked map[topology.Connection]bool
	// references are looked up last, since they may name nodes that come later.
	references []func() error
	overrides  []topology.Override
}

func (s *Scenario) readTopology(node *yaml.Node) (err error) {
	if node.Kind != yaml.MappingNode {
		s.Topology, err = scalar(node, "topology")
		return err
	}
	n := inlineNetwork{ids: map[string]int{}, linked: map[topology.Connection]bool{}}
	err = fields{
		"nodes": n.readNodes,
		"links": func(node *yaml.Node) error { return eachItem(node, "links", n.readLink) },
	}.read(node, "topology")
	for _, lookUp := range n.references {
		err = cmp.Or(err, lookUp())
	}
	if err != nil {
		return err
	}
	g, err := topology.FromConnections(n.nodes, n.connections)
	if err == nil {
		g, err = g.WithDetails(n.details)
	}
	if err == nil {
		s.Topology = ""
		s.inline, _, err = g.Adjust(topology.Adjustments{Overrides: n.overrides})
	}
	return err
}

func (n *inlineNetwork) id(name string) int {
	if _, known := n.ids[name]; !known {
		n.ids[name], n.nodes = len(n.nodes), append(n.nodes, topology.Node{Name: name})
		n.details = append(n.details, topology.Details{Gateway: topology.NoNode, NextHop: topology.NoNode})
	}
	return n.ids[name]
}

// readNodes takes a list of names, or names with their positions or details.
func (n *inlineNetwork) readNodes(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		names, err := scalars(node, "nodes")
		for _, name := range names {
			n.id(name)
		}
		return err
	}
	return eachKey(node, "nodes", func(name string, node *yaml.Node) error {
		switch id := n.id(name); {
		case node.Tag == "!!null":
			return nil
		case node.Kind == yaml.MappingNode:
			return n.readDetails(id, node)
		default:
			return n.readPosition(id, node)
		}
	})
}

func (n *inlineNetwork) readPosition(id int, node *yaml.Node) error {
	values, err := scalars(node, "a position")
	if err != nil || len(values) != 2 {
		return fmt.Errorf("write the position of %q as [x, y], or leave it empty", n.nodes[id].Name)
	}
	x, xErr := parseNumber(values[0], "coordinate")
	y, yErr := parseNumber(values[1], "coordinate")
	n.nodes[id].Position = &topology.Point{X: x, Y: y}
	return cmp.Or(xErr, yErr)
}

func (n *inlineNetwork) readDetails(id int, node *yaml.Node) error {
	reference := func(key string, set func(other int)) func(*yaml.Node) error {
		return func(node *yaml.Node) error {
			name, err := scalar(node, key)
			n.references = append(n.references, func() error {
				other, known := n.ids[name]
				if !known {
					return at(node, fmt.Errorf("%s %q is no node of the network", key, name))
				}
				set(other)
				return nil
			})
			return err
		}
	}
	keys := fields{
		"position": func(node *yaml.Node) error { return n.readPosition(id, node) },
		"clients": func(node *yaml.Node) (err error) {
			if n.details[id].Clients, err = strconv.Atoi(node.Value); err != nil || n.details[id].Clients < 0 {
				return errors.New("clients must be a whole number from 0")
			}
			return nil
		},
		"is-gateway": into(&n.details[id].IsGateway, "is-gateway", boolean),
		"is-server":  into(&n.details[id].IsServer, "is-server", boolean),
		"gateway":    reference("gateway", func(other int) { n.details[id].Gateway = other }),
		"next-hop":   reference("next-hop", func(other int) { n.details[id].NextHop = other }),
	}
	maps.Copy(keys, overrideFields(n.nodes[id].Name, &n.overrides))
	return keys.read(node, "a node")
}

func (n *inlineNetwork) readLink(node *yaml.Node) error {
	c, read := topology.Connection{AToB: 1, BToA: 1}, n.readLinkList
	if node.Kind == yaml.MappingNode {
		read = n.readLinkKeys
	}
	if err := read(&c, node); err != nil {
		return err
	}
	key := topology.Connection{A: c.A, B: c.B, Type: c.Type, InterfaceA: c.InterfaceA, InterfaceB: c.InterfaceB}
	if n.linked[key] || n.linked[key.Reversed()] {
		return fmt.Errorf("%q and %q are linked twice: give both directions in one link, or give parallel links their own types or interfaces",
			n.nodes[c.A].Name, n.nodes[c.B].Name)
	}
	if n.linked[key] = true; c.AToB > 0 || c.BToA > 0 {
		n.connections = append(n.connections, c)
	}
	return nil
}

func (n *inlineNetwork) readLinkList(c *topology.Connection, node *yaml.Node) error {
	values, err := scalars(node, "a link")
	if err != nil || len(values) < 2 || values[0] == values[1] {
		return errors.New("write a link as [a, b], [a, b, quality] or [a, b, quality, quality back], with two different nodes")
	}
	if c.A, c.B = n.id(values[0]), n.id(values[1]); len(values) == 2 {
		return nil
	}
	q, err := qualities(values[2:])
	if err == nil {
		c.AToB, c.BToA = q[0], q[1]
	}
	return err
}

func (n *inlineNetwork) readLinkKeys(c *topology.Connection, node *yaml.Node) error {
	return fields{
		"between": func(node *yaml.Node) error {
			names, err := scalars(node, "between")
			if err != nil || len(names) != 2 || names[0] == names[1] {
				return errors.New("between takes two different nodes, such as [a, b]")
			}
			c.A, c.B = n.id(names[0]), n.id(names[1])
			return nil
		},
		"type":        linkType(&c.Type),
		"quality":     byEnd("quality", &c.AToB, &c.BToA, parseQuality),
		"rate":        byEnd("rate", &c.RateA, &c.RateB, parseRate),
		"interfaces":  interfaces(&c.InterfaceA, &c.InterfaceB),
		"hop-penalty": byEnd("hop-penalty", &c.PenaltyA, &c.PenaltyB, parsePenalty),
	}.read(node, "a link", "between")
}

func linkType(to *topology.LinkType) func(*yaml.Node) error {
	return func(node *yaml.Node) (err error) {
		*to, err = topology.ParseLinkType(node.Value)
		return err
	}
}

func interfaces(first, second *string) func(*yaml.Node) error {
	return byEnd("interfaces", first, second, func(name string) (string, error) { return name, nil })
}

// parsePenalty checks no bounds, since package topology does so when it builds the network.
func parsePenalty(text string) (topology.Optional, error) {
	value, err := parseNumber(text, "hop-penalty")
	return topology.Optional{Value: value, Stated: true}, err
}

// byEnd reads one value for both ends of a link, or one for each.
func byEnd[Value string | float64 | topology.Optional](key string, first, second *Value, parse func(string) (Value, error)) func(*yaml.Node) error {
	return func(node *yaml.Node) error {
		texts, err := scalars(node, key)
		if err != nil {
			return err
		}
		if len(texts) > 2 {
			return fmt.Errorf("%s takes one value for both ends, or one for each", key)
		}
		if *first, err = parse(texts[0]); err == nil {
			*second, err = parse(texts[len(texts)-1])
		}
		return err
	}
}
