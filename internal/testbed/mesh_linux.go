package testbed

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/testenv"
	"github.com/batlab/batlab/topology"
)

// Radio is the name of each host's interface in a [Mesh].
const Radio = "mesh0"

// Mesh is hosts on one channel: a bridge, whose filter says who hears whom.
type Mesh struct {
	Hosts []*Host
	// air holds the bridge.
	air   *Host
	links []topology.Link
}

const meshNetwork = "10.77.0.0/24"

// Address returns the address of a host of a mesh.
func Address(id int) string { return fmt.Sprintf("10.77.0.%d", id+1) }

// NewMesh returns a host for each node of a graph.
func NewMesh(tb testing.TB, g *topology.Graph) *Mesh {
	tb.Helper()
	m := &Mesh{air: NewHost(tb)}
	testenv.Program(tb, "nft")
	m.air.IP("link add air up type bridge")
	m.SetLinks(g.Links())
	for id := range g.Len() {
		h := NewHost(tb)
		m.air.IP(fmt.Sprintf("link add port%d up master air type veth peer name %s netns %s", id, Radio, h.path()))
		h.bringUp(Radio, Address(id)+"/24")
		m.Hosts = append(m.Hosts, h)
	}
	return m
}

// SetLinks replaces all links at once. Each reception succeeds on its own,
// with the link's quality.
func (m *Mesh) SetLinks(links []topology.Link) {
	m.air.tb.Helper()
	m.links = links
	m.air.runWithInput(BridgeRules(links), "nft", "-f", "-")
}

// BridgeRules returns input for nft that replaces all rules at once. A bridge then carries
// frames only over some links, where node N has the port named portN. Further rules go first.
func BridgeRules(links []topology.Link, further ...string) string {
	var rules strings.Builder
	rules.WriteString("flush ruleset\ntable bridge air {\nchain hear {\ntype filter hook forward priority 0; policy drop;\n")
	rules.WriteString(strings.Join(further, "\n") + "\n")
	for _, l := range links {
		fmt.Fprintf(&rules, "iifname port%d oifname port%d ", l.From, l.To)
		if l.Quality < 1 {
			fmt.Fprintf(&rules, "numgen random mod 10000 < %.0f ", l.Quality*10000)
		}
		rules.WriteString("accept\n")
	}
	return rules.String() + "}\n}\n"
}

// Cut removes the link between two hosts, in both directions.
func (m *Mesh) Cut(a, b int) {
	m.air.tb.Helper()
	m.SetLinks(slices.DeleteFunc(slices.Clone(m.links), func(l topology.Link) bool {
		return l.From == a && l.To == b || l.From == b && l.To == a
	}))
}

// End is one end of a cable.
type End struct {
	Host *Host
	// Name is the interface's, and Address has a prefix length.
	Name, Address string
}

// Cable joins two hosts directly.
func Cable(a, b End) {
	a.Host.tb.Helper()
	a.Host.IP(fmt.Sprintf("link add %s type veth peer name %s netns %s", a.Name, b.Name, b.Host.path()))
	a.Host.bringUp(a.Name, a.Address)
	b.Host.bringUp(b.Name, b.Address)
}

func (h *Host) bringUp(name, address string) {
	h.tb.Helper()
	h.IP("address add "+address+" broadcast + dev "+name, "link set "+name+" up")
}
