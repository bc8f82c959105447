package topology

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
)

// Override gives one setting a value of its own at some place.
type Override struct {
	// Setting is one of [SettingNames].
	Setting string
	// At is the name of a node, or the word "gateways" for all gateways. For the hop penalty
	// it may also be NODE/INTERFACE, or NODE/TYPE for the node's interfaces with that type of link.
	At    string
	Value float64
}

// ParseOverride reads SETTING@PLACE=VALUE.
func ParseOverride(text string) (Override, error) {
	at, equals := strings.Index(text, "@"), strings.LastIndex(text, "=")
	if at < 0 || equals <= at+1 {
		return Override{}, errors.New("write SETTING@NODE=VALUE, such as hop-penalty@gateways=96")
	}
	value, err := strconv.ParseFloat(text[equals+1:], 64)
	if err != nil {
		return Override{}, fmt.Errorf("%q is no number: use one with no unit", text[equals+1:])
	}
	o := Override{text[:at], text[at+1 : equals], value}
	_, err = o.setting()
	return o, err
}

// String returns what [ParseOverride] reads.
func (o Override) String() string { return o.Setting + "@" + o.At + "=" + words.Exact(o.Value) }

func (o Override) setting() (setting, error) {
	i := slices.Index(SettingNames(), o.Setting)
	if i < 0 {
		return setting{}, fmt.Errorf("a node has no setting %q of its own: choose from %s", o.Setting, strings.Join(SettingNames(), ", "))
	}
	return nodeSettings[i], nodeSettings[i].check(Optional{Value: o.Value, Stated: true})
}

// apply writes the value into copies of a graph's details and connections.
func (o Override) apply(g *Graph, details []Details, connections []Connection) error {
	setting, err := o.setting()
	if err != nil {
		return err
	}
	value := Optional{Value: o.Value, Stated: true}
	nodes, err := g.nodesAt(o.At)
	for _, id := range nodes {
		*setting.in(&details[id].Settings) = value
	}
	// If no node has that name, it may be NODE/INTERFACE. Both may have slashes of their own,
	// so every slash is tried.
	for i := 0; err != nil && i < len(o.At); i++ {
		if o.At[i] != '/' {
			continue
		}
		nodes, unknown := g.nodesAt(o.At[:i])
		switch {
		case unknown != nil:
		case setting.name != hopPenalty.name:
			return fmt.Errorf("an interface has no %s of its own: name its node alone", setting.name)
		case penalise(connections, nodes, o.At[i+1:], value):
			return nil
		default:
			err = fmt.Errorf("%q has no interface or type of link %q", o.At[:i], o.At[i+1:])
		}
	}
	return err
}

func (g *Graph) nodesAt(place string) ([]int, error) {
	id, err := g.ID(place)
	switch {
	case err == nil:
		return []int{id}, nil
	case place != "gateways":
		return nil, err
	case g.Gateways() != nil:
		return g.Gateways(), nil
	}
	// Tunnel servers stand in where a map marks no gateway.
	var servers []int
	for id, isServer := range g.Servers() {
		if isServer {
			servers = append(servers, id)
		}
	}
	if servers == nil {
		return nil, errors.New("the network has no gateways: name each node")
	}
	return servers, nil
}

// penalise sets the penalty of some nodes' interfaces of a name or a type, and
// reports whether there is one.
func penalise(connections []Connection, nodes []int, name string, penalty Optional) (found bool) {
	for i := range connections {
		c := &connections[i]
		if slices.Contains(nodes, c.A) && name != "" && (c.InterfaceA == name || c.Type.String() == name) {
			c.PenaltyA, found = penalty, true
		}
		if slices.Contains(nodes, c.B) && name != "" && (c.InterfaceB == name || c.Type.String() == name) {
			c.PenaltyB, found = penalty, true
		}
	}
	return found
}
