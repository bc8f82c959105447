package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology"
)

// InterfaceName names an interface by its node, and its name in the topology.
type InterfaceName struct{ Node, Interface string }

// linkTypes has each medium's type of link, and the Mbit/s that it is assumed to
// have where the topology gives no rate.
var linkTypes = [...]struct {
	topology.LinkType
	assumedRate float64
}{
	batman.UnknownMedium: {topology.UnknownLink, 100},
	batman.Wifi:          {topology.Wifi, 30},
	batman.VPN:           {topology.VPN, 100},
	batman.Wired:         {topology.Wired, 1000},
}

const media = len(linkTypes)

func mediumOf(t topology.LinkType) batman.Medium {
	for medium, known := range linkTypes {
		if known.LinkType == t {
			return batman.Medium(medium)
		}
	}
	return batman.UnknownMedium
}

// wiring is the interfaces and the links that a run starts with.
type wiring struct {
	interfaces [][]batman.Interface // by node
	// physical has parallel links as such. merged has one link for each pair of
	// nodes, with the best quality each way, for variants with one interface.
	physical, merged []wire
	statedRates      bool
	// assumedRates counts, by medium, the links that lack a rate.
	assumedRates [media]int
}

// wire is a link between two interfaces. Each array is by end.
type wire struct {
	ends       [2]batman.NodeID
	interfaces [2]uint8
	quality    [2]float64
	rate       [2]float64 // in Mbit/s
}

func newWire(a, b batman.NodeID) wire {
	rate := linkTypes[batman.UnknownMedium].assumedRate
	return wire{ends: [2]batman.NodeID{min(a, b), max(a, b)}, rate: [2]float64{rate, rate}}
}

func (w wire) neighbour(end int) batman.Neighbour {
	return batman.Neighbour{
		ID: w.ends[1-end], Interface: w.interfaces[end], PeerInterface: w.interfaces[1-end],
		Rate: uint32(max(1, min(math.Round(1000*w.rate[end]), math.MaxUint32))),
	}
}

// merge returns the better of two parallel links, with the best quality each way.
func (w wire) merge(other wire) wire {
	quality := [2]float64{max(w.quality[0], other.quality[0]), max(w.quality[1], other.quality[1])}
	if other.quality[0]+other.quality[1] > w.quality[0]+w.quality[1] {
		w = other
	}
	w.quality = quality
	return w
}

// device is an interface as a topology describes it.
type device struct {
	name   string
	medium batman.Medium
}

// same tells interfaces apart by their names, and those with none by their medium.
func (d device) same(other device) bool {
	return d.name == other.name && (d.name != "" || d.medium == other.medium)
}

// devices returns each node's interfaces in order of name. Where a node has
// too many, they lose their names, so that it has one for each medium.
func (p *plan) devices(connections []topology.Connection) ([][]device, error) {
	devices := make([][]device, p.Topology.Len())
	for name := range p.Interfaces {
		id, err := p.Topology.ID(name.Node)
		if err != nil || name.Interface == "" || int(p.Interfaces[name].Medium) >= media {
			return nil, fmt.Errorf("interface %q of node %q needs a name, a node that exists, and a known medium", name.Interface, name.Node)
		}
		devices[id] = append(devices[id], device{name: name.Interface})
	}
	for _, c := range connections {
		devices[c.A] = append(devices[c.A], device{c.InterfaceA, mediumOf(c.Type)})
		devices[c.B] = append(devices[c.B], device{c.InterfaceB, mediumOf(c.Type)})
	}
	distinct := func(list []device) []device {
		// An unknown medium sorts last, so that a known one is kept for a name.
		slices.SortFunc(list, func(a, b device) int { return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.medium-1, b.medium-1)) })
		return slices.CompactFunc(list, device.same)
	}
	for id, list := range devices {
		if devices[id] = distinct(slices.Clone(list)); len(devices[id]) > batman.MaxInterfaces {
			for i := range list {
				list[i].name = ""
			}
			devices[id] = distinct(list)
		} else if len(list) == 0 {
			devices[id] = []device{{}}
		}
	}
	return devices, nil
}

func (p *plan) planWiring() error {
	connections := slices.DeleteFunc(p.Topology.Connections(), func(c topology.Connection) bool {
		return p.movement.moves(batman.NodeID(c.A)) || p.movement.moves(batman.NodeID(c.B))
	})
	devices, err := p.devices(connections)
	if err != nil {
		return err
	}
	p.interfaces = make([][]batman.Interface, len(devices))
	for id, list := range devices {
		for _, d := range list {
			stated := p.Interfaces[InterfaceName{p.Topology.Name(id), d.name}]
			p.interfaces[id] = append(p.interfaces[id], batman.Interface{Medium: cmp.Or(stated.Medium, d.medium), Penalty: stated.Penalty})
		}
	}
	for _, c := range connections {
		w, medium := newWire(batman.NodeID(c.A), batman.NodeID(c.B)), mediumOf(c.Type)
		w.quality = [2]float64{c.AToB, c.BToA}
		for end, name := range [2]string{c.InterfaceA, c.InterfaceB} {
			i := slices.IndexFunc(devices[w.ends[end]], device{name, medium}.same)
			if i < 0 {
				i = slices.Index(devices[w.ends[end]], device{"", medium})
			}
			w.interfaces[end] = uint8(i)
		}
		// An end that states no rate is taken to be as fast as the other.
		assumed := linkTypes[medium].assumedRate
		w.rate = [2]float64{cmp.Or(c.RateA, c.RateB, assumed), cmp.Or(c.RateB, c.RateA, assumed)}
		if p.statedRates = p.statedRates || c.RateA+c.RateB > 0; c.RateA+c.RateB == 0 {
			p.assumedRates[medium]++
		}
		p.physical = addWire(p.physical, w, func(last wire) bool { return last.interfaces == w.interfaces })
		p.merged = addWire(p.merged, w, func(wire) bool { return true })
	}
	return nil
}

// addWire adds a link to a list in order of ends, or merges it with a like one.
func addWire(list []wire, w wire, alike func(wire) bool) []wire {
	for i := len(list) - 1; i >= 0 && list[i].ends == w.ends; i-- {
		if alike(list[i]) {
			list[i] = list[i].merge(w)
			return list
		}
	}
	return append(list, w)
}

// wires returns the links as a variant sees them.
func (w *wiring) wires(v batman.Variant) []wire {
	if v.Traits().Interfaces {
		return w.physical
	}
	return w.merged
}

// judgesThroughput reports whether rates mean anything in the experiment.
func (p *plan) judgesThroughput() bool {
	return p.statedRates || slices.ContainsFunc(p.Variants, func(v batman.Variant) bool { return v.Traits().Rates })
}

// Notes says what a valid experiment assumes, or leaves unused.
func (e Experiment) Notes() (notes []string) {
	p, err := newPlan(e)
	if err != nil {
		return nil
	}
	var assumed, framed []string
	for medium, links := range p.assumedRates {
		if t := linkTypes[medium]; links > 0 && p.judgesThroughput() {
			assumed = append(assumed, fmt.Sprintf("%v Mbit/s on %s of type %s", t.assumedRate, words.Count(links, "link"), t.LinkType))
		}
	}
	if assumed != nil {
		notes = append(notes, "Where the network gives no rate, throughput rests on an assumed one: "+strings.Join(assumed, ", ")+
			". Set rates with --link-rate.")
	}
	for _, v := range e.Variants {
		if v.Definition().Framing != nil {
			framed = append(framed, v.Name())
		}
	}
	if framed != nil && e.Settings.Buffer > 0 {
		notes = append(notes, "The queues and delays of this preset do not apply to "+words.List(framed)+
			", whose frames have their own timing in seconds. Use --preset mesh to compare like with like.")
	}
	return notes
}
