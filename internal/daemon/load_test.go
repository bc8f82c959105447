//go:build linux

package daemon_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/daemon/wire"
	"github.com/batlab/batlab/internal/testbed"
	"github.com/batlab/batlab/internal/testbed/expect"
)

// feeder plays the only neighbour of a host, with many originators behind it.
type feeder struct {
	conn   *net.UDPConn
	format wire.Format
	// relayed counts the distant OGMs that the host has rebroadcast.
	relayed atomic.Int64
}

var (
	feederAddress = netip.MustParseAddr("10.77.0.2")
	feederTarget  = netip.AddrPortFrom(netip.MustParseAddr("10.77.255.255"), wire.Port)
)

// newFeeder returns the host to be fed too. The feeder echoes until the test ends.
func newFeeder(tb testing.TB) (*feeder, *testbed.Host) {
	iv, err := batman.Lookup("iv")
	expect.NoError(tb, err)
	f, fed, feeding := &feeder{format: wire.FormatOf(iv.Traits())}, testbed.NewHost(tb), testbed.NewHost(tb)
	testbed.Cable(end(fed, testbed.Radio, "10.77.0.1/16"), end(feeding, testbed.Radio, feederAddress.String()+"/16"))
	feeding.Inside(func() (err error) {
		f.conn, err = net.ListenUDP("udp4", &net.UDPAddr{Port: wire.Port})
		return err
	})
	tb.Cleanup(func() { _ = f.conn.Close() })
	expect.NoError(tb, f.conn.SetReadBuffer(1<<20))
	go f.echo()
	return f, fed
}

func (f *feeder) send(ogms ...wire.OGM) {
	var datagram []byte
	for _, m := range ogms {
		datagram = f.format.Append(datagram, &m)
	}
	_, _ = f.conn.WriteToUDPAddrPort(datagram, feederTarget)
}

// echo answers each own OGM of the host with its echo, and with an own OGM.
func (f *feeder) echo() {
	data := make([]byte, wire.MaxDatagram)
	for {
		size, from, err := f.conn.ReadFromUDPAddrPort(data)
		if err != nil {
			return
		}
		ogms, _ := f.format.Decode(nil, data[:size])
		for _, m := range ogms {
			switch {
			case from.Addr() == feederAddress || m.Originator == feederAddress:
			case m.Originator == from.Addr():
				f.send(wire.OGM{Originator: m.Originator, Previous: m.Originator, Seq: m.Seq, TTL: 49, Quality: 245, Flags: batman.Direct})
				f.send(wire.OGM{Originator: feederAddress, Previous: feederAddress, Seq: m.Seq, TTL: 50, Quality: 255})
			default:
				f.relayed.Add(1)
			}
		}
	}
}

func distant(index, seq int) wire.OGM {
	originator := netip.AddrFrom4([4]byte{10, 77, byte(1 + index/250), byte(1 + index%250)})
	return wire.OGM{Originator: originator, Previous: originator, Seq: batman.Seq(seq), TTL: 40, Quality: 255}
}

// feed sends an OGM a second of each originator, evenly spread, and several to a datagram.
func (f *feeder) feed(ctx context.Context, originators, together, seconds int) {
	began := time.Now()
	for sent := 0; sent < originators*seconds && ctx.Err() == nil; {
		time.Sleep(time.Until(began.Add(time.Duration(sent) * time.Second / time.Duration(originators))))
		var ogms []wire.OGM
		for range together {
			ogms, sent = append(ogms, distant(sent%originators, 1+sent/originators)), sent+1
		}
		f.send(ogms...)
	}
}

// junk sends random bytes, OGMs that are cut short, and OGMs of ever new
// originators with networks, in equal parts and at most 20,000 a second.
func (f *feeder) junk(datagrams int) {
	bytes := rand.NewChaCha8([32]byte{})
	chance := rand.New(bytes)
	for i := range datagrams {
		m := distant(2000+chance.IntN(60_000), i)
		m.Networks = m.Networks.With(netip.PrefixFrom(netip.AddrFrom4([4]byte{10, 78, byte(i >> 8), byte(i)}), 32))
		data := f.format.Append(nil, &m)
		switch i % 3 {
		case 0:
			data = make([]byte, chance.IntN(700))
			_, _ = bytes.Read(data)
		case 1:
			data = data[:chance.IntN(len(data))]
		}
		_, _ = f.conn.WriteToUDPAddrPort(data, feederTarget)
		if i%20 == 0 {
			time.Sleep(time.Millisecond)
		}
	}
}

// cpuTime sums over the threads of a process.
func cpuTime(tb testing.TB, p *testbed.Process) (total time.Duration) {
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.PID()))
	expect.NoError(tb, err)
	for _, path := range threads {
		total += time.Duration(readNumber(tb, path, ""))
	}
	return total
}

// megabytes reads VmRSS, or its peak VmHWM.
func megabytes(tb testing.TB, p *testbed.Process, key string) float64 {
	return float64(readNumber(tb, fmt.Sprintf("/proc/%d/status", p.PID()), key+":")) * 1024 / 1e6
}

func readNumber(tb testing.TB, path, after string) int64 {
	text, err := os.ReadFile(path)
	expect.NoError(tb, err)
	_, rest, _ := strings.Cut(string(text), after)
	number, err := strconv.ParseInt(strings.Fields(rest)[0], 10, 64)
	expect.NoError(tb, err)
	return number
}

func TestJunkIsCountedAndCostsNoRoute(t *testing.T) {
	t.Parallel()
	f, h := newFeeder(t)
	n := start(t, h, testbed.Radio, "--max-originators", "100", "--forget", "1h")
	seq := 0
	testbed.Eventually(t, "a distant originator has a route", func() bool {
		seq++
		f.send(distant(0, seq))
		return strings.Contains(ourRoutes(h), "10.77.1.1 via")
	})
	f.junk(6000)
	testbed.Eventually(t, "the junk is counted", func() bool {
		drops := n.status().Drops
		return drops["malformed"] > 0 && drops["foreign_version"] > 0 && drops["originator_limit"] > 0
	})
	if held := len(n.status().Originators); held > 100 || !strings.Contains(ourRoutes(h), "10.77.1.1 via") {
		t.Errorf("%d originators, and these routes:\n%s", held, ourRoutes(h))
	}
}

const loadOriginators = 1000

// BenchmarkThousandOriginators runs the daemon and batmand at the same time,
// each with a feeder of its own.
func BenchmarkThousandOriginators(b *testing.B) {
	const warmup, measured = 15 * time.Second, 30 * time.Second
	for _, together := range []int{1, 25} {
		b.Run(fmt.Sprintf("%d-a-datagram", together), func(b *testing.B) {
			ourFeeder, ours := newFeeder(b)
			theirFeeder, theirs := newFeeder(b)
			names, hosts, feeders := []string{"batlab", "batmand"}, []*testbed.Host{ours, theirs}, []*feeder{ourFeeder, theirFeeder}
			programs := []*testbed.Process{start(b, ours, testbed.Radio, "--interval", "1s").Process, theirs.StartBatmand(testbed.Radio).Process}
			for _, f := range feeders {
				go f.feed(b.Context(), loadOriginators, together, int((warmup+measured).Seconds())+1)
			}
			time.Sleep(warmup)
			var before [2]time.Duration
			for i, p := range programs {
				before[i] = cpuTime(b, p)
				feeders[i].relayed.Store(0)
			}
			time.Sleep(measured)
			for i, p := range programs {
				b.ReportMetric(100*float64(cpuTime(b, p)-before[i])/float64(measured), names[i]+"-cpu-%")
				b.ReportMetric(float64(feeders[i].relayed.Load())/measured.Seconds(), names[i]+"-relayed/s")
				b.ReportMetric(megabytes(b, p, "VmHWM"), names[i]+"-peak-MB")
				if routes := strings.Count(hosts[i].IP("route show table all"), " via "); routes < loadOriginators {
					b.Errorf("%s has only %d routes", names[i], routes)
				}
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkJunk gives the resident memory after each of five floods, on top of
// a thousand originators. The first fills the tables to their limits.
func BenchmarkJunk(b *testing.B) {
	f, h := newFeeder(b)
	n := start(b, h, testbed.Radio, "--interval", "1s")
	go f.feed(b.Context(), loadOriginators, 1, 300)
	time.Sleep(10 * time.Second)
	b.ReportMetric(megabytes(b, n.Process, "VmRSS"), "MB-after-0")
	for flood := 1; flood <= 5; flood++ {
		f.junk(300_000)
		b.ReportMetric(megabytes(b, n.Process, "VmRSS"), fmt.Sprint("MB-after-", flood))
	}
	b.ReportMetric(megabytes(b, n.Process, "VmHWM"), "MB-peak")
	b.ReportMetric(float64(n.status().Counters.DatagramsReceived), "datagrams")
	b.ReportMetric(0, "ns/op")
	routes := "\n" + ourRoutes(h)
	for i := range loadOriginators {
		if !strings.Contains(routes, "\n"+distant(i, 0).Originator.String()+" via") {
			b.Fatalf("the route to %s is lost", distant(i, 0).Originator)
		}
	}
}
