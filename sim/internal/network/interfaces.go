package network

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// device is an interface as a topology describes it.
type device struct {
	name    string
	medium  batman.Medium
	penalty topology.Optional
}

// same tells interfaces apart by their names, and those with none by all else.
func (d device) same(other device) bool { return d.name == other.name && (d.name != "" || d == other) }

// compare puts first, among those of one name, one with a known medium.
func (d device) compare(other device) int {
	return cmp.Or(cmp.Compare(d.name, other.name), cmp.Compare(d.medium-1, other.medium-1), cmp.Compare(d.penaltyOrder(), other.penaltyOrder()))
}

func (d device) penaltyOrder() float64 {
	if !d.penalty.Stated {
		return -1
	}
	return d.penalty.Value
}

// distinct returns each interface once, in order of name.
func distinct(devices []device) []device {
	devices = slices.Clone(devices)
	slices.SortFunc(devices, device.compare)
	return slices.CompactFunc(devices, device.same)
}

// endDevices returns the interfaces at the two ends of the connection of an index.
func (p *Wiring) endDevices(index int, c topology.Connection) [2]device {
	ends := [2]device{{c.InterfaceA, mediumOf(c.Type), c.PenaltyA}, {c.InterfaceB, mediumOf(c.Type), c.PenaltyB}}
	for end := range ends {
		if ends[end].name == "" && p.Separate && (c.Type == topology.VPN || c.Type == topology.Wired) {
			ends[end].name = fmt.Sprintf("link %d", index)
		}
	}
	return ends
}

// planInterfaces gives each node its interfaces, and returns which of them each
// end of each connection is on.
func (p *Wiring) planInterfaces(connections []topology.Connection) ([][2]uint8, error) {
	type linkEnd struct{ connection, end int }
	devices, ends := make([][]device, p.Topology.Len()), make([][]linkEnd, p.Topology.Len())
	for i, c := range connections {
		for end, id := range [2]int{c.A, c.B} {
			if !p.movesEither(c) {
				devices[id], ends[id] = append(devices[id], p.endDevices(i, c)[end]), append(ends[id], linkEnd{i, end})
			}
		}
	}
	for id, stated := range p.Stated {
		for name := range stated {
			devices[id] = append(devices[id], device{name: name})
		}
	}
	on := make([][2]uint8, len(connections))
	p.Interfaces = make([][]batman.Interface, len(devices))
	for id, list := range devices {
		if err := sharePenalties(list); err != nil {
			return nil, fmt.Errorf("node %q: %w", p.Topology.Name(id), err)
		}
		if keepWithin(list, p.InterfaceLimit) {
			p.Crowded = append(p.Crowded, p.Topology.Name(id))
		}
		own := distinct(list)
		if len(own) == 0 {
			own = []device{{}}
		}
		for _, d := range own {
			stated := p.Stated[id][d.name]
			if stated.Medium = cmp.Or(stated.Medium, d.medium); d.penalty.Stated {
				stated.Penalty, stated.OwnPenalty = uint8(d.penalty.Value), true
			}
			p.Interfaces[id] = append(p.Interfaces[id], stated)
		}
		for i, e := range ends[id] {
			on[e.connection][e.end] = uint8(slices.IndexFunc(own, list[i].same))
		}
	}
	return on, nil
}

// sharePenalties gives all links of a named interface the penalty that any of them states.
func sharePenalties(devices []device) error {
	penalties := map[string]topology.Optional{}
	for _, d := range devices {
		if known := penalties[d.name]; d.name != "" && d.penalty.Stated {
			if penalties[d.name] = d.penalty; known.Stated && known != d.penalty {
				return fmt.Errorf("its interface %q has the hop penalties %v and %v: give it one", d.name, known.Value, d.penalty.Value)
			}
		}
	}
	for i, d := range devices {
		devices[i].penalty = cmp.Or(penalties[d.name], d.penalty)
	}
	return nil
}

// keepWithin merges the interfaces that are too many into one for each medium,
// and reports whether there were any.
func keepWithin(devices []device, limit int) bool {
	own := distinct(devices)
	if len(own) <= limit {
		return false
	}
	for i, d := range devices {
		if !slices.ContainsFunc(own[:limit-MediumCount], d.same) {
			devices[i] = device{medium: d.medium}
		}
	}
	return true
}
