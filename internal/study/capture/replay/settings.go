package replay

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/study/capture/packet"
)

// settings are what the model needs to know, and the wire does not say.
type settings struct {
	hopPenalty uint8
	interfaces []batman.Interface
	// rates has the kbit/s to neighbours, and interfaceRates that to the others on each interface.
	rates          map[link]uint32
	interfaceRates []uint32
	// places has the interface of neighbours, where the capture does not tell it.
	places map[packet.Address]int
	// ranBefore says that the node was running when the capture began.
	ranBefore bool
	// upFrom has when an interface came up, if that was later than its node started.
	upFrom map[upKey]float64
	// purgePhase is when, within each second, the node looks for what to purge.
	purgePhase float64

	options Options
	// isFitted says that there were rebroadcasts to infer from.
	isFitted bool
}

// upKey is an interface in one of the node's lives, which count from 1.
type upKey struct{ life, iface int }

const kernelHopPenalty = 30

// defaults returns the settings that options give, and the kernel's for the rest.
func defaults(s *survey, o Options) (settings, error) {
	const assumedRate = 100_000
	d := settings{hopPenalty: kernelHopPenalty, rates: map[link]uint32{}, places: map[packet.Address]int{}, upFrom: map[upKey]float64{}, ranBefore: s.knewLinks, options: o}
	if o.HopPenalty != nil {
		d.hopPenalty = *o.HopPenalty
	}
	for _, address := range s.interfaces {
		iface := batman.Interface{Penalty: o.Penalties[address]}
		if o.HalfDuplex[address] {
			iface.Medium = batman.Wifi
		}
		d.interfaces, d.interfaceRates = append(d.interfaces, iface), append(d.interfaceRates, assumedRate)
	}
	for _, address := range slices.Concat(sorted(o.Penalties), sorted(o.HalfDuplex)) {
		if !slices.Contains(s.interfaces, address) {
			return d, fmt.Errorf("%s is no interface of the node: choose from %v", address, s.interfaces)
		}
	}
	if len(o.Rates) > 0 && !s.isV {
		return d, errors.New("the node runs B.A.T.M.A.N. IV, which has no use for --link-rate: leave it out")
	}
	for _, address := range sorted(o.Rates) {
		if !slices.Contains(s.interfaces, address) && s.neighbours[address] == nil {
			return d, fmt.Errorf("%s is neither a neighbour nor an interface of the node: choose from %v", address, append(sorted(s.neighbours), s.interfaces...))
		}
	}
	return d, nil
}

func sorted[Value uint8 | uint32 | bool | *neighbour](byAddress map[packet.Address]Value) []packet.Address {
	return slices.SortedFunc(maps.Keys(byAddress), packet.Address.Compare)
}

func (s settings) clone() settings {
	s.interfaces, s.interfaceRates, s.rates, s.places = slices.Clone(s.interfaces), slices.Clone(s.interfaceRates), maps.Clone(s.rates), maps.Clone(s.places)
	s.upFrom = maps.Clone(s.upFrom)
	return s
}

// linksTo returns the links to a neighbour.
func (s *settings) linksTo(v *survey, neighbour packet.Address) (links []link) {
	if iface, isPlaced := s.places[neighbour]; isPlaced {
		return []link{{neighbour, iface}}
	}
	for _, iface := range v.heardOn(v.neighbours[neighbour]) {
		links = append(links, link{neighbour, iface})
	}
	if links == nil {
		// The last interface is the best guess, as the first may be a dummy.
		return []link{{neighbour, len(v.interfaces) - 1}}
	}
	return links
}

// linkOf returns the link over which a known neighbour's message came.
func (s *settings) linkOf(v *survey, e *event) link {
	if iface, known := v.interfaceOn(e.segment); known {
		return link{e.source, iface}
	}
	return s.linksTo(v, e.source)[0]
}

// links returns all links, in the order of their neighbours.
func (s *settings) links(v *survey) (links []link) {
	for _, neighbour := range sorted(v.neighbours) {
		links = append(links, s.linksTo(v, neighbour)...)
	}
	return links
}

func (s *settings) rate(v *survey, l link) uint32 {
	return cmp.Or(s.givenRate(v, l), s.rates[l], s.interfaceRates[l.iface])
}

// givenRate returns the rate of a link if the options have it, and else 0.
func (s *settings) givenRate(v *survey, l link) uint32 {
	return cmp.Or(s.options.Rates[l.neighbour], s.options.Rates[v.interfaces[l.iface]])
}

func (s *settings) relayingOn(iface int) batman.Relaying {
	return batman.Relaying{Incoming: s.interfaces[iface], HopPenalty: s.hopPenalty}
}

// list returns the settings that bear on the node's algorithm and its captured interfaces.
func (s settings) list(v *survey) (list []Setting) {
	add := func(name string, at packet.Address, value float64, given bool) {
		origin := Assumed
		if given {
			origin = Given
		} else if s.isFitted {
			origin = Inferred
		}
		list = append(list, Setting{name, at, value, origin})
	}
	add("hop-penalty", packet.Address{}, float64(s.hopPenalty), s.options.HopPenalty != nil)
	for i, address := range v.interfaces {
		if _, given := s.options.Penalties[address]; given || s.interfaces[i].Penalty > 0 {
			add("interface-penalty", address, float64(s.interfaces[i].Penalty), given)
		}
		if s.interfaces[i].Medium == batman.Wifi {
			add("wifi", address, 1, s.options.HalfDuplex[address])
		}
	}
	for _, l := range s.links(v) {
		if v.isV {
			add("link-rate", l.neighbour, float64(s.rate(v, l))/kbitPerMbit, s.givenRate(v, l) > 0)
			if last := &list[len(list)-1]; last.Origin == Inferred && s.rates[l] == 0 {
				last.Origin = Assumed
			}
		}
	}
	if s.purgePhase != 0 {
		add("purge-phase", packet.Address{}, s.purgePhase, false)
	}
	return list
}
