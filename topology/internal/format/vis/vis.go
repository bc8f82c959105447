// Package vis reads the maps that routing daemons draw of their own networks:
// those of batadv-vis, of batmand's vis server, and of olsrd's dot_draw plugin.
package vis

import (
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/dot"
)

// reports holds what the routers of a network have reported.
type reports struct {
	routers []router
	entries []entry
}

// router lists addresses of one router, which may be listed again with others.
type router struct {
	line      int
	primary   string
	secondary []string
}

// entry is a neighbour, client or network that an interface has reported.
type entry struct {
	line     int
	from, to string
	// label is the cost of the link to a neighbour, or else clientLabel or networkLabel.
	label string
}

const (
	clientLabel  = "TT"
	networkLabel = "HNA"
)

func (e entry) isLink() bool {
	return !strings.EqualFold(e.label, clientLabel) && !strings.EqualFold(e.label, networkLabel)
}

// Read reads any syntax of these formats.
func Read(b *format.Builder, text string) error {
	if !dot.Recognise(text) {
		return readJSON(b, text)
	}
	g, err := dot.Parse(b, text)
	if err != nil {
		return err
	}
	return ReadDOT(b, g)
}

func (s reports) addTo(b *format.Builder) error {
	b.SingleLinks = true
	if b.FileUnit = format.Inverse; b.Format == format.OLSRDOT {
		b.FileUnit = b.NoteUnit(format.ETX)
	}
	if err := s.addRouters(b); err != nil {
		return err
	}
	clients, counts := map[string]bool{}, map[string]int{}
	for _, e := range s.entries {
		b.Line = e.line
		id, err := b.Node(e.from, nil)
		switch {
		case err != nil:
		case e.isLink():
			err = addLink(b, e)
		case !isMAC(e.to) && strings.EqualFold(e.label, networkLabel):
			_, err = b.Node(id, format.Attributes{"isgateway": strconv.FormatBool(isDefaultRoute(e.to))})
			b.Notes.Count("Left out %s, since a network is no router", "announced network", e.line)
		case b.Find(e.to) == "" && !isMulticast(e.to) && !clients[strings.ToLower(e.to)]:
			// A client that several routers list counts once: it has roamed, or they all answer to its address.
			clients[strings.ToLower(e.to)] = true
			counts[id]++
			b.Notes.Count("Counted %s at the routers, and not as nodes", "client", e.line)
		}
		if err != nil {
			return err
		}
	}
	for id, count := range counts {
		if _, err := b.Node(id, format.Attributes{"clients": strconv.Itoa(count)}); err != nil {
			return err
		}
	}
	return nil
}

// addRouters lists all primary addresses first, so that none is taken for
// another router's interface.
func (s reports) addRouters(b *format.Builder) error {
	for _, r := range s.routers {
		if b.Line = r.line; b.Find(r.primary) == "" {
			if _, err := b.List(r.primary, nil); err != nil {
				return err
			}
		}
	}
	for _, r := range s.routers {
		for _, address := range r.secondary {
			b.AddAddress(b.Find(r.primary), address)
		}
	}
	return nil
}

// addLink takes a link for two-way even if only one end has reported it, since
// these protocols rate only links that work both ways.
func addLink(b *format.Builder, e entry) error {
	a := format.Attributes{"quality": e.label}
	switch b.Format {
	case format.OLSRDOT:
		a["quality"] = format.OLSRCost(e.label, 1)
	case format.BatadvVis:
		a["sourceinterface"], a["targetinterface"] = e.from, e.to
	}
	return b.Link(e.from, e.to, a, false)
}

func isMAC(address string) bool {
	mac, err := net.ParseMAC(address)
	return err == nil && len(mac) == 6
}

// isMulticast holds for the address of a group, which a router lists as it does a client's.
func isMulticast(address string) bool {
	mac, err := net.ParseMAC(address)
	return err == nil && mac[0]&1 != 0
}

func isIP(address string) bool {
	_, err := netip.ParseAddr(address)
	return err == nil
}

func isDefaultRoute(network string) bool {
	return slices.Contains([]string{"0.0.0.0/0", "0.0.0.0/0.0.0.0", "::/0"}, network)
}
