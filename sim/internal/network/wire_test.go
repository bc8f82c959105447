package network

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestMergedLinksHaveTheBestQualityEachWayAndAllElseOfTheBetter(t *testing.T) {
	vpn := Wire{Quality: [2]float64{0.9, 0.8}, Connection: 1, VPN: true, Router: 7}
	radio := Wire{Quality: [2]float64{1, 0.2}, Connection: 2, Router: NoNode}
	want := Wire{Quality: [2]float64{1, 0.8}, Connection: 1, Router: NoNode}
	expect.Equal(t, "a tunnel and a radio link", []Wire{vpn.Merge(radio), radio.Merge(vpn)}, []Wire{want, want})
	expect.Equal(t, "two tunnels", vpn.Merge(vpn), vpn)
}

func TestANodeIsToldARateInKbitsThatIsAtLeastOne(t *testing.T) {
	w := Wire{Ends: [2]batman.NodeID{3, 5}, Interfaces: [2]uint8{1, 2}, Rate: [2]float64{2.5, 1e-9}}
	expect.Equal(t, "ends", []batman.Neighbour{w.neighbour(0), w.neighbour(1)},
		[]batman.Neighbour{{ID: 5, Interface: 1, PeerInterface: 2, Rate: 2500}, {ID: 3, Interface: 2, PeerInterface: 1, Rate: 1}})
}
