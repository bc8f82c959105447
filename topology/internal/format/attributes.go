package format

import (
	"slices"
	"strings"
)

// Attributes are the values that a file gives a node or a link, by [AttributeName].
type Attributes map[string]string

// First returns the first of the named values that is not empty.
func (a Attributes) First(names ...string) string {
	for _, name := range names {
		if value := strings.TrimFunc(a[name], IsBlank); value != "" {
			return value
		}
	}
	return ""
}

// The attributes that say something about a link.
var (
	ForwardNames = []string{"quality", "tq"}
	BackNames    = []string{"reversequality"}
	EndNames     = []string{"sourcetq", "targettq"}
	// throughputNames hold the kbit/s that each end of a link has measured.
	throughputNames = []string{"sourcetp", "targettp"}
	// vagueNames hold a quality only if the user says in which unit.
	vagueNames = []string{"weight", "cost", "metric", "value", "label"}
	// MediumNames give a link's type, interfaces, rates and hop penalties.
	MediumNames = []string{
		"type", "linktype", "vpn", "sourceinterface", "targetinterface", "sourceaddr", "targetaddr", "sourcemac", "targetmac",
		"bandwidthmbit", "sourcembit", "targetmbit", "sourcehoppenalty", "targethoppenalty",
	}
	// LinkNames are all attributes that a link can have.
	LinkNames = slices.Concat(ForwardNames, BackNames, EndNames, throughputNames, vagueNames, MediumNames, []string{Loss, ETX})
)

// NodeNames are the attributes that give a node's position, roles and settings.
var NodeNames = []string{
	"x", "y", "latitude", "lat", "longitude", "lon", "lng", "long",
	"clients", "clientcount", "isgateway", "isserver", "gateway", "gateway6", "gatewaynexthop", "domain",
	"hoppenalty", "ogminterval", "originterval", "tvlvbytes", "gwbandwidthmbit",
}

// LinkType returns "wifi", "vpn" or "wired" for a word that tools use for such a link,
// and "" for any other word. Freifunk maps write "other" for an interface that is
// neither a radio nor a tunnel.
func LinkType(word string) string {
	switch AttributeName(word) {
	case "wifi", "wireless", "wlan", "radio":
		return "wifi"
	case "vpn", "tunnel", "fastd", "l2tp", "gre", "wireguard", "openvpn":
		return "vpn"
	case "wired", "other", "ethernet", "cable", "lan", "fiber", "fibre":
		return "wired"
	}
	return ""
}

// NotScalar stands for a list or an object where a plain value belongs.
const NotScalar = "(a list or an object)"

// IsYes holds for the ways in which files write true.
func IsYes(value string) bool {
	return value == "1" || strings.EqualFold(value, "true") || strings.EqualFold(value, "yes")
}

// IsNo holds for the ways in which files write false.
func IsNo(value string) bool {
	return value == "0" || strings.EqualFold(value, "false") || strings.EqualFold(value, "no")
}
