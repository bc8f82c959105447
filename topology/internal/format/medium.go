package format

import (
	"slices"
	"strings"
)

// The types of link, as topology.LinkType has them.
const (
	Wifi  = "wifi"
	VPN   = "vpn"
	Wired = "wired"
)

// MaxRate is the highest rate of a link, in Mbit/s.
const MaxRate = 10_000_000

// Medium is what a link runs over. Its arrays have the source's value first.
type Medium struct {
	Type       string
	Interfaces [2]string
	Rates      [2]float64
	Penalties  [2]Optional
}

func (m Medium) reversed() Medium {
	slices.Reverse(m.Interfaces[:])
	slices.Reverse(m.Rates[:])
	slices.Reverse(m.Penalties[:])
	return m
}

// linkTypes has the words that tools use. Freifunk maps write "other" for an
// interface that is neither a radio nor a tunnel.
var linkTypes = map[string]string{
	"wifi": Wifi, "wireless": Wifi, "wlan": Wifi, "radio": Wifi,
	"vpn": VPN, "tunnel": VPN, "fastd": VPN, "l2tp": VPN, "gre": VPN, "wireguard": VPN, "openvpn": VPN,
	"wired": Wired, "other": Wired, "ethernet": Wired, "cable": Wired, "lan": Wired, "fiber": Wired, "fibre": Wired,
}

// IsLinkType reports whether a word names a type of link.
func IsLinkType(word string) bool { return linkTypes[AttributeName(word)] != "" }

// MediumNames are the attributes that give a link's medium.
var MediumNames = []string{
	"type", "linktype", "vpn", "sourceinterface", "targetinterface", "sourceaddr", "targetaddr", "sourcemac", "targetmac",
	"bandwidthmbit", "sourcembit", "targetmbit", "sourcehoppenalty", "targethoppenalty",
}

func (b *Builder) medium(a Attributes) (m Medium) {
	if word := a.First("linktype", "type"); word != "" {
		name := AttributeName(word)
		if m.Type = linkTypes[name]; m.Type == "" && name != "unknown" && !strings.HasSuffix(name, "directed") {
			b.Notes.Count("Ignored the type of %s, which is not wifi, vpn or wired", "link", b.Line)
		}
	}
	if isYes(a.First("vpn")) {
		m.Type = VPN
	}
	m.Interfaces = [2]string{a.First("sourceinterface", "sourceaddr", "sourcemac"), a.First("targetinterface", "targetaddr", "targetmac")}
	usable := true
	for end, text := range [2]string{a.First("sourcembit", "bandwidthmbit"), a.First("targetmbit", "bandwidthmbit")} {
		m.Interfaces[end] = CleanName(m.Interfaces[end])
		if rate, ok := ParseNumber(text); ok && rate >= 0 && rate <= MaxRate && !strings.Contains(text, "%") {
			m.Rates[end] = rate
		} else if text != "" {
			usable = false
		}
	}
	b.readSetting(&m.Penalties[0], HopPenalty, a.First("sourcehoppenalty"), 1)
	b.readSetting(&m.Penalties[1], HopPenalty, a.First("targethoppenalty"), 1)
	if !usable {
		b.Notes.Count("Ignored a rate of %s, which is no usable number of Mbit/s", "link", b.Line)
	}
	return m
}

// MediumFieldNames returns the names that [Medium.Fields] uses, in their order.
func MediumFieldNames() []string {
	return []string{"type", "source_interface", "target_interface", "bandwidth_mbit", "source_mbit", "target_mbit", "source_hop_penalty", "target_hop_penalty"}
}

// Fields returns what is stated about the medium, for a writer.
func (m Medium) Fields() Fields {
	var f Fields
	f.addText("type", m.Type)
	f.addText("source_interface", m.Interfaces[0])
	f.addText("target_interface", m.Interfaces[1])
	if m.Rates[0] == m.Rates[1] {
		f.addNumber("bandwidth_mbit", m.Rates[0])
	} else {
		f.addNumber("source_mbit", m.Rates[0])
		f.addNumber("target_mbit", m.Rates[1])
	}
	f.addOptional("source_hop_penalty", m.Penalties[0])
	f.addOptional("target_hop_penalty", m.Penalties[1])
	return f
}
