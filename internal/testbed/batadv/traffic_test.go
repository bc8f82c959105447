package batadv

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/batlab/batlab/internal/study/capture/capturetest"
)

func frameFrom(sender port, packets ...[]byte) []byte {
	return slices.Concat(make([]byte, 6), sender.address(), []byte{0x43, 0x05}, slices.Concat(packets...))
}

func ogmOf(originator port, tvlvBytes int) []byte {
	return capturetest.OGM{Originator: originator.node<<8 | originator.index, TVLVBytes: tvlvBytes}.Bytes()
}

func TestAServerSendsOnceForEachTunnel(t *testing.T) {
	const typeUnicast = 0x40
	serverTap, tap, loneTap := port{north, 2}, port{routerA, 2}, port{loneRouter, 1}
	// These have 14 + 80 + 24 + 68 = 186 bytes, and 14 + 6 = 20.
	broadcast := frameFrom(serverTap, ogmOf(port{north, 0}, 56), ogmOf(serverTap, 0), ogmOf(port{routerB, 0}, 44))
	unicast := frameFrom(tap, []byte{typeUnicast, 0, 0, 0, 0, 0})
	counted, n := newTraffic(), dialled()
	counted.add(broadcast)
	counted.addHeard(tap, broadcast)
	counted.addHeard(loneTap, broadcast)
	counted.add(unicast)
	counted.addHeard(serverTap, unicast)

	want := []InterfaceTraffic{
		{End{"north", 2}, Rate{Bytes: 186, Frames: 1}, Rate{OtherBytes: 10}},
		{End{"a", 2}, Rate{OtherBytes: 10}, Rate{Bytes: 93, Frames: 0.5}},
		{End{"lone", 1}, Rate{}, Rate{Bytes: 93, Frames: 0.5}},
	}
	idle := func(i InterfaceTraffic) bool { return i.Sent == Rate{} && i.Heard == Rate{} }
	if diff := cmp.Diff(want, slices.DeleteFunc(counted.byInterface(n, 2), idle)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(map[string][]int{"north": {56}, "b": {44}}, counted.primaryTVLVBytes(n.Case)); diff != "" {
		t.Error(diff)
	}
	r := Recording{Case: n.Case}
	if counted.writeTotals(&r, 2); r.BytesPerNodeSecond != 20.6 || r.FramesPerNodeSecond != 0.2 {
		t.Errorf("five nodes sent 206 bytes in two frames and two seconds: %+v", r)
	}
}
