package batadv

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/sim"
)

func TestRecordsATown(t *testing.T) {
	t.Parallel()
	town := Record(t, hamlet().WithFailure(sim.Event{Kind: sim.UplinkDown, Node: "a"})).Town
	if text, err := json.Marshal(town); err == nil {
		t.Logf("%s", text)
	}

	var links []string
	for _, l := range town.Map.Links {
		if l.SourceTQ > 0 && l.TargetTQ > 0 {
			links = append(links, l.Type+" "+l.SourceAddress[12:]+" "+l.TargetAddress[12:])
		}
	}
	wantLinks := []string{"other 00:01 01:01", "vpn 00:02 02:02", "vpn 00:02 04:01", "vpn 01:02 03:02", "other 02:01 03:01"}
	if diff := cmp.Diff(wantLinks, links); diff != "" {
		t.Errorf("the map should have the links of the case: %s", diff)
	}
	if lone := town.Map.Nodes[loneRouter]; lone.Gateway == "" || lone.GatewayNextHop != nodeID(north) {
		t.Errorf("lone should reach a gateway through north: %+v", lone)
	}

	// A gateway's announcement takes 12 bytes.
	wantTVLVs := map[string][]int{"north": {56}, "south": {56}, "a": {44}, "b": {44}, "lone": {44}}
	if diff := cmp.Diff(wantTVLVs, town.TVLVBytes); diff != "" {
		t.Errorf("the TVLVs should be those of Gluon: %s", diff)
	}
	if slices.ContainsFunc(town.Traffic, func(i InterfaceTraffic) bool { return i.Sent.Bytes == 0 || i.Heard.Bytes == 0 }) {
		t.Error("each interface should send and hear OGMs")
	}

	routers := town.Failure.Routers
	if a := routers[0]; !a.Broken || a.Time == nil || *a.Time == 0 {
		t.Errorf("a should lose its gateway, and come back through b: %+v", a)
	}
	if lone := routers[2]; lone.FailedBefore || lone.Broken {
		t.Errorf("the tunnel of lone should go on working: %+v", lone)
	}
}
