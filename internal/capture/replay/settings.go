package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/capture/packet"
)

// settings are what the model needs to know, and the wire does not say.
type settings struct {
	hopPenalty uint8
	interfaces []batman.Interface
	// rates has the kbit/s to neighbours, and interfaceRates that to the others on each interface.
	rates          map[packet.Address]uint32
	interfaceRates []uint32
	// places has the interface of neighbours, where the capture does not tell it.
	places map[packet.Address]int
	// purgePhase is when, within each second, the node looks for what to purge.
	purgePhase float64

	options Options
	// isFitted says that there were rebroadcasts to infer from.
	isFitted bool
}

const kernelHopPenalty = 30

// defaults returns the settings that options give, and the kernel's for the rest.
func defaults(s *survey, o Options) (settings, error) {
	const assumedRate = 100_000
	d := settings{hopPenalty: kernelHopPenalty, rates: map[packet.Address]uint32{}, places: map[packet.Address]int{}, options: o}
	if o.HopPenalty != nil {
		d.hopPenalty = *o.HopPenalty
	}
	for _, address := range s.interfaces {
		iface := batman.Interface{Penalty: o.Penalties[address]}
		if o.HalfDuplex[address] {
			iface.Medium = batman.Wifi
		}
		d.interfaces, d.interfaceRates = append(d.interfaces, iface), append(d.interfaceRates, cmp.Or(o.Rates[address], assumedRate))
	}
	maps.Copy(d.rates, o.Rates)
	for _, address := range slices.Concat(sorted(o.Penalties), sorted(o.HalfDuplex)) {
		if !slices.Contains(s.interfaces, address) {
			return d, fmt.Errorf("%s is no interface of the node: choose from %v", address, s.interfaces)
		}
	}
	for _, address := range sorted(o.Rates) {
		if !slices.Contains(s.interfaces, address) && s.neighbours[address] == nil {
			return d, fmt.Errorf("%s is neither a neighbour nor an interface of the node: choose from %v", address, append(sorted(s.neighbours), s.interfaces...))
		}
	}
	return d, nil
}

func sorted[Value uint8 | uint32 | int | bool | *neighbour | []evidence](byAddress map[packet.Address]Value) []packet.Address {
	return slices.SortedFunc(maps.Keys(byAddress), packet.Address.Compare)
}

func (s settings) clone() settings {
	s.interfaces, s.interfaceRates, s.rates, s.places = slices.Clone(s.interfaces), slices.Clone(s.interfaceRates), maps.Clone(s.rates), maps.Clone(s.places)
	return s
}

// place returns the interface on which a neighbour is heard.
func (s *settings) place(v *survey, neighbour packet.Address) int {
	if iface, isPlaced := s.places[neighbour]; isPlaced {
		return iface
	}
	iface, _ := v.interfaceOf(v.neighbours[neighbour])
	return iface
}

func (s *settings) rate(neighbour packet.Address, iface int) uint32 {
	return cmp.Or(s.rates[neighbour], s.interfaceRates[iface])
}

// givenRate returns the rate to a neighbour if the options have it, and else 0.
func (s *settings) givenRate(v *survey, neighbour packet.Address) uint32 {
	return cmp.Or(s.options.Rates[neighbour], s.options.Rates[v.interfaces[s.place(v, neighbour)]])
}

func (s *settings) relayingOn(iface int) batman.Relaying {
	return batman.Relaying{Incoming: s.interfaces[iface], HopPenalty: s.hopPenalty}
}

// list returns the settings that bear on the node's algorithm and its captured interfaces.
func (s settings) list(v *survey) (list []Setting) {
	const kbitPerMbit = 1000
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
	for _, address := range sorted(v.neighbours) {
		if v.isV {
			add("link-rate", address, float64(s.rate(address, s.place(v, address)))/kbitPerMbit, s.givenRate(v, address) > 0)
			if last := &list[len(list)-1]; last.Origin == Inferred && s.rates[address] == 0 {
				last.Origin = Assumed
			}
		}
	}
	if s.purgePhase != 0 {
		add("purge-phase", packet.Address{}, s.purgePhase, false)
	}
	return list
}
