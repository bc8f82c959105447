package batadv

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestMapJoinsBothEndsOfALink(t *testing.T) {
	tap, serverTap, radio, farRadio := port{routerA, 2}, port{north, 2}, port{routerA, 1}, port{routerB, 1}
	m := newMap(hamlet(), map[int]selection{routerA: {gateway: south, next: routerB}},
		map[hop]float64{{tap, serverTap}: 255, {serverTap, tap}: 204, {farRadio, radio}: 51})
	wantLinks := []MapLink{
		{"vpn", "020000000000", "020000000200", 0.8, 1, "02:00:00:00:00:02", "02:00:00:00:02:02"},
		{"other", "020000000200", "020000000300", 0, 0.2, "02:00:00:00:02:01", "02:00:00:00:03:01"},
	}
	if diff := cmp.Diff(wantLinks, m.Links); diff != "" {
		t.Error(diff)
	}
	wantNodes := []MapNode{
		{ID: "020000000100", Hostname: "south", IsOnline: true, IsGateway: true},
		{ID: "020000000200", Hostname: "a", IsOnline: true, Clients: 3, Gateway: "020000000100", GatewayNextHop: "020000000300"},
	}
	if diff := cmp.Diff(wantNodes, m.Nodes[south:routerB]); diff != "" {
		t.Error(diff)
	}
}
