package capture

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/batlab/batlab/internal/study/capture/capturetest"
	"github.com/batlab/batlab/internal/study/capture/packet"
	"github.com/batlab/batlab/internal/study/capture/replay"
	"github.com/batlab/batlab/internal/testbed/expect"
)

type (
	record = capturetest.Record
	ogm    = capturetest.OGM
	flood  = capturetest.Flood
)

func node(n int) packet.Address { return capturetest.Address(n) }

func read(t *testing.T, file io.Reader) *Capture {
	t.Helper()
	c, err := Read(t.Context(), file, &replay.Options{})
	expect.NoError(t, err)
	return c
}

func readRecords(t *testing.T, records ...record) *Capture {
	t.Helper()
	return read(t, capturetest.File{}.Of(capturetest.Sorted(records...)...))
}

func (c *Capture) originator(n int) Originator {
	return c.Originators[slices.IndexFunc(c.Originators, func(o Originator) bool { return o.Address == node(n) })]
}

// client returns a client's frame of some size, to an address that begins with a byte.
func client(first byte, size int) []byte { return append([]byte{first}, make([]byte, size-1)...) }

func TestTrafficIsAddedUpByKindAndOriginator(t *testing.T) {
	c := readRecords(t,
		record{Time: 0, Data: capturetest.Ethernet(9, ogm{Originator: 1, Hops: 1, TVLVBytes: 12}.Bytes(), ogm{Originator: 2, Hops: 1}.Bytes())},
		record{Time: 1, Data: capturetest.Ethernet(9, capturetest.Broadcast(2, client(0x33, 972)))},
		record{Time: 2, Data: capturetest.Ethernet(9, capturetest.Broadcast(2, client(2, 72)))},
		record{Time: 10, Data: capturetest.Ethernet(9, capturetest.Unicast(1, client(2, 476)))})
	// 1100 bytes in 10 s are 0.88 kbit/s, and in 30 days 0.28512 GB.
	expect.Equal(t, "broadcasts", c.Traffic[packet.Broadcast], Traffic{packet.Broadcast, 2, Volume{1100, 0.88, 0.2851}, 1000})
	expect.Equal(t, "OGMs", c.Total(packet.Kind.IsRouting).Bytes, 14+36+24)
	var bytes [][3]int64
	for _, o := range c.Originators {
		bytes = append(bytes, [3]int64{o.Bytes, o.RoutingBytes, o.BroadcastBytes})
	}
	expect.Equal(t, "bytes of nodes 2 and 1", bytes, [][3]int64{{1124, 24, 1100}, {50, 50, 0}})
	on := c.Interfaces[0]
	expect.Equal(t, "the interface", [3]int64{on.Routing.Bytes, on.Overhead.Bytes, on.Unicast.Bytes}, [3]int64{74, 1100, 500})
	expect.Contains(t, strings.Join(c.Notes, ""), "No route is explained")
}

func TestEachInterfaceHasItsOwnTraffic(t *testing.T) {
	on := func(device uint32, outgoing bool, time float64, frame []byte) record {
		return record{Time: time, Data: capturetest.Cooked(frame, device, outgoing)}
	}
	small, large := capturetest.Ethernet(1, capturetest.ELP(1, 1)), capturetest.Ethernet(2, capturetest.Broadcast(1, client(2, 72)))
	heard := capturetest.Ethernet(7, capturetest.ELP(7, 1))
	// Device 3 is a bridge, and 4 its port.
	c := read(t, capturetest.File{LinkType: layers.LinkTypeLinuxSLL2}.Of(
		on(3, true, 0, small), on(4, true, 0, small), on(4, false, 1, heard), on(3, false, 1, heard), on(5, true, 2, large)))
	var got [][2]int64
	for _, i := range c.Interfaces {
		got = append(got, [2]int64{int64(i.Address[5]), i.Routing.Bytes + i.Overhead.Bytes})
	}
	expect.Equal(t, "interfaces and their bytes", got, [][2]int64{{2, 100}, {1, 68}})
	expect.Equal(t, "ELP frames", c.Traffic[packet.ELP].Frames, 2)
	expect.Contains(t, strings.Join(c.Notes, ""), "Counted 2 frames only once")
}

func TestEachDeviceOfAPcapngFileHasAllThatPassesIt(t *testing.T) {
	var file bytes.Buffer
	w, err := pcapgo.NewNgWriter(&file, layers.LinkTypeEthernet)
	expect.NoError(t, err)
	_, err = w.AddInterface(pcapgo.NgInterface{LinkType: layers.LinkTypeEthernet})
	expect.NoError(t, err)
	frame := capturetest.Ethernet(1, capturetest.ELP(1, 1))
	for _, device := range []int{1, 0} {
		info := gopacket.CaptureInfo{Timestamp: time.Unix(1, 0), InterfaceIndex: device, Length: len(frame), CaptureLength: len(frame)}
		expect.NoError(t, w.WritePacket(info, frame))
	}
	expect.NoError(t, w.Flush())
	c := read(t, &file)
	expect.Equal(t, "bytes in all, and on each device", []int64{c.Traffic[packet.ELP].Bytes, c.Interfaces[0].Routing.Bytes, c.Interfaces[1].Routing.Bytes}, []int64{34, 34, 34})
}

func ordinary(count int) (floods []flood) {
	for n := range count {
		floods = append(floods, flood{OGM: ogm{Originator: 100 + n, TVLVBytes: 44}, Interval: 5, Until: 100})
	}
	return floods
}

func TestOriginatorsShowTheirIntervalsSizesAndRestarts(t *testing.T) {
	c := readRecords(t, capturetest.Floods(append(ordinary(5),
		flood{OGM: ogm{Originator: 1, TVLVBytes: 44, Gateway: true}, Interval: 1, Until: 100},
		flood{OGM: ogm{Originator: 2}, Interval: 5, Until: 100}, flood{OGM: ogm{Originator: 2, Seq: 1 << 30}, Interval: 5, Until: 100},
		flood{OGM: ogm{Originator: 3}, Interval: 5, Until: 20}, flood{OGM: ogm{Originator: 3, Seq: 1 << 20}, Interval: 5, From: 40, Until: 60},
		flood{OGM: ogm{Originator: 3, Seq: 1 << 30}, Interval: 5, From: 90, Until: 100},
		flood{OGM: ogm{Originator: 4, TVLVBytes: 8}, Interval: 5, Until: 10}, flood{OGM: ogm{Originator: 4, Seq: 3, TVLVBytes: 144}, Interval: 5, From: 15, Until: 100},
		flood{OGM: ogm{Originator: 5}, Interval: 5},
	)...)...)
	gateway := c.originator(1)
	expect.Equal(t, "the gateway", gateway, Originator{node(1), 1, 56, 0, 1, true, false, 101, gateway.Volume, 101 * 94, 0})
	expect.Equal(t, "nodes with an interval", len(c.Nodes()), 9)
	var odd []string
	for _, o := range c.Oddities {
		odd = append(odd, o.Kind+" "+strings.TrimPrefix(o.Text, "02:00:00:00:00:"))
	}
	expect.Equal(t, "oddities", odd, []string{
		"frequent 01 sends an OGM every 1 s, 5 times as often as the typical node.",
		"large-tvlv 04 adds 144 bytes of announcements to each OGM, and the typical node 44.",
		"two-counts 02 has 2 counts of OGMs side by side. Several nodes seem to use this address, and routes to it will flap.",
		"restarts 03 restarted 2 times.",
	})
}

func TestTheCommonestTVLVSizeWinsEvenIfItComesLate(t *testing.T) {
	var floods []flood
	for i := range 12 {
		floods = append(floods, flood{OGM: ogm{Originator: 1, Seq: uint32(i), TVLVBytes: 100 + i}, Interval: 1, From: float64(i), Until: float64(i)})
	}
	c := readRecords(t, capturetest.Floods(append(floods, flood{OGM: ogm{Originator: 1, Seq: 12, TVLVBytes: 28}, Interval: 1, From: 12, Until: 14})...)...)
	expect.Equal(t, "TVLV bytes", c.originator(1).TVLVBytes, 28)
}

func TestANodeThatCausesAThirdOfAllBroadcastsIsOddInALargeMesh(t *testing.T) {
	for _, c := range []struct{ nodes, broadcasts, senders, odd int }{{10, 50, 2, 2}, {9, 50, 2, 0}, {10, 48, 2, 0}, {10, 51, 3, 0}} {
		records := capturetest.Floods(ordinary(c.nodes)...)
		for i := range c.broadcasts {
			records = append(records, record{Time: float64(i), Data: capturetest.Ethernet(9, capturetest.Broadcast(100+i%c.senders, client(2, 60)))})
		}
		odd := readRecords(t, records...).Oddities
		if len(odd) != c.odd || c.odd > 0 && !strings.Contains(odd[0].Text, "cause 50% of all broadcasts") {
			t.Errorf("%+v: %v", c, odd)
		}
	}
}

func TestTheSeriesGetsCoarserAndKeepsItsRates(t *testing.T) {
	frame := capturetest.Ethernet(9, capturetest.Unicast(1, client(2, 976)))
	var records []record
	for second := range 1004 {
		records = append(records, slices.Repeat([]record{{Time: float64(second), Data: frame}}, 1+second/500)...)
	}
	s := readRecords(t, records...).Series
	kbit := s.Kbit[packet.Unicast]
	expect.Equal(t, "step, spans, kinds and the last time", []float64{s.Step, float64(len(kbit)), float64(len(s.Kbit)), s.Times[250]}, []float64{4, 251, 1, 1000})
	expect.Equal(t, "kbit/s", []float64{kbit[0], kbit[124], kbit[125], kbit[250]}, []float64{8, 8, 16, 32})
	expect.Equal(t, "spans, if the last is mostly missing", len(readRecords(t, records[:len(records)-6]...).Series.Times), 250)
}

func TestWhatACaptureLacksIsSaid(t *testing.T) {
	file := capturetest.File{Snap: 60}.Of(capturetest.Floods(ordinary(1)...)...)
	file.Truncate(file.Len() - 1)
	c := read(t, file)
	expect.Contains(t, strings.Join(c.Notes, " "), "ends early, as it is cut short", "The snap length cut 20 frames")
	expect.Equal(t, "the node", [2]float64{c.Originators[0].Interval, float64(c.Originators[0].TVLVBytes)}, [2]float64{5, 44})
	expect.Equal(t, "notes of a whole capture", len(readRecords(t, capturetest.Floods(ordinary(1)...)...).Notes), 1)
}

func TestACaptureThatNamesNoDevicesSaysHowToTakeOneThatDoes(t *testing.T) {
	frame := capturetest.Ethernet(1, capturetest.ELP(1, 1))
	for linkType, data := range map[layers.LinkType][]byte{
		layers.LinkTypeLinuxSLL:  slices.Concat([]byte{0, 1, 0, 1, 0, 6}, frame[6:12], []byte{0, 0}, frame[12:]),
		layers.LinkTypeLinuxSLL2: capturetest.Cooked(frame, 1, false),
	} {
		notes := strings.Join(read(t, capturetest.File{LinkType: linkType}.Of(record{Data: data})).Notes, "")
		expect.Equal(t, "the advice for "+linkType.String(), strings.Contains(notes, "-y LINUX_SLL2"), linkType == layers.LinkTypeLinuxSLL)
	}
}

func TestARoutersRoutesAreExplainedAndADoubtAboutTheRouterIsNoted(t *testing.T) {
	file, err := os.Open("testdata/iv-operator-vlan.pcap.gz")
	expect.NoError(t, err)
	defer file.Close()
	c := read(t, file)
	if c.Result == nil || len(c.Routes) == 0 {
		t.Fatalf("no route is explained, and the notes are %q", c.Notes)
	}
	expect.Contains(t, strings.Join(c.Notes, ""), "may as well be taken on")
}

// interrupting ends a context once its reader is used up.
type interrupting struct {
	io.Reader
	interrupt func()
}

func (r interrupting) Read(p []byte) (n int, err error) {
	if n, err = r.Reader.Read(p); n == 0 {
		r.interrupt()
	}
	return n, err
}

func TestAnInterruptGivesWhatWasRead(t *testing.T) {
	file := capturetest.File{}.Of(capturetest.Floods(ordinary(1)...)...)
	file.Truncate(file.Len() - 1)
	ctx, interrupt := context.WithCancel(t.Context())
	c, err := Read(ctx, interrupting{file, interrupt}, nil)
	expect.NoError(t, err)
	if !c.Partial || c.Frames != 20 || c.Notes != nil {
		t.Errorf("partial: %v, with %d frames and the notes %v", c.Partial, c.Frames, c.Notes)
	}
}

func TestMadeUpOriginatorsTakeBoundedMemory(t *testing.T) {
	var records []record
	for n := range 50_010 {
		records = append(records, record{Data: capturetest.Ethernet(1, capturetest.Broadcast(n, nil))})
	}
	c := readRecords(t, records...)
	expect.Equal(t, "originators and frames", [2]int{len(c.Originators), c.Frames}, [2]int{50_000, 50_010})
	expect.Contains(t, strings.Join(c.Notes, ""), "first 50000 originators")
	expect.Equal(t, "notes if all just fit", len(readRecords(t, records[:50_000]...).Notes), len(c.Notes)-1)
}

// FuzzRead holds that any file gives an error, or a result that adds up and can be written.
func FuzzRead(f *testing.F) {
	iv := capturetest.Sorted(
		record{Data: capturetest.Ethernet(1, ogm{Originator: 1}.Bytes())}, record{Time: 0.1, Data: capturetest.Ethernet(2, ogm{Originator: 2}.Bytes())},
		record{Time: 0.2, Data: capturetest.Ethernet(1, ogm{Originator: 2, Hops: 1, Flags: 5, Lost: 255}.Bytes())},
		record{Time: 1, Data: capturetest.Ethernet(2, ogm{Originator: 1, Hops: 1, Flags: 4}.Bytes(), ogm{Originator: 3, Previous: 4, Hops: 2}.Bytes())})
	f.Add(capturetest.File{}.Of(iv...).Bytes())
	f.Add(capturetest.File{NG: true}.Of(iv...).Bytes())
	var v []record
	for i, frame := range [][]byte{
		capturetest.Ethernet(2, capturetest.ELP(2, 1)), capturetest.Ethernet(3, capturetest.ELP(3, 1)), capturetest.Ethernet(1, capturetest.ELP(1, 1)),
		capturetest.Ethernet(2, ogm{Originator: 2, Throughput: 1000}.Bytes()), capturetest.Ethernet(1, ogm{Originator: 2, Hops: 1, Throughput: 882}.Bytes()),
	} {
		v = append(v, record{Time: float64(i) / 10, Data: capturetest.Cooked(frame, 2, frame[11] == 1)})
	}
	f.Add(capturetest.File{LinkType: layers.LinkTypeLinuxSLL2}.Of(v...).Bytes())
	f.Fuzz(func(t *testing.T, file []byte) {
		c, err := Read(t.Context(), strings.NewReader(string(file)), &replay.Options{})
		if err != nil {
			return
		}
		frames := 0
		for _, part := range c.Traffic {
			frames += part.Frames
		}
		_, err = json.Marshal(c)
		expect.NoError(t, err)
		expect.Equal(t, "frames by kind", frames, c.Frames)
	})
}
