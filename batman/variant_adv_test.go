package batman

import (
	"math"
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// advSubject is node A. B and C are on its primary interface, which is wifi, and
// D is on a second one. All three send from their primary interfaces.
type advSubject struct {
	*Driver
	t   *testing.T
	out Output
}

func newAdvSubject(t *testing.T, v Variant, settings Values) *advSubject {
	s, p := &advSubject{t: t}, MeshParams()
	p.Own = settings
	s.Driver = v.NewDriver(p, A, testNodes, Wiring{
		Interfaces: []Interface{{Medium: Wifi}, {Medium: VPN}},
		Neighbours: []Neighbour{{ID: B, Rate: 50_000}, {ID: C, Rate: 20_000}, {ID: D, Interface: 1, Rate: 100_000}},
	}, &s.out)
	return s
}

func (s *advSubject) receive(m OGM) Decision {
	m.Boot = max(m.Boot, 1)
	return s.Receive(slotOf(m.Sender), &m)
}

// expectSent compares one number of each message, in order of interface.
func (s *advSubject) expectSent(number func(OGM) int, want ...int) {
	s.t.Helper()
	var got []int
	for _, m := range s.out.Sent {
		got = append(got, number(m))
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("sent %+v, want %v", s.out.Sent, want)
	}
}

func (s *advSubject) expectHop(destination, want NodeID) {
	s.t.Helper()
	if got := s.NextHop(destination); got != slotOf(want) {
		s.t.Errorf("the next hop is in slot %d, want %d", got, slotOf(want))
	}
}

func (s *advSubject) expectRule(d Decision, want string) {
	s.t.Helper()
	if d.Rule() != want {
		s.t.Errorf("rule %s (%s), want %s", d.Rule(), d.Reason(), want)
	}
}

func qualityOf(m OGM) int { return int(m.Quality) }
func metricOf(m OGM) int  { return int(m.Metric) }

// perfectIV returns a subject whose links have been perfect for a whole window,
// and whose guard against jumps has run out.
func perfectIV(t *testing.T, settings Values) *advSubject {
	s := newAdvSubject(t, advIV, settings)
	s.exchange(70, B, C, D)
	s.SetTime(10_000)
	return s
}

// exchange plays some intervals of IV in which no OGM of some neighbours is lost, and no echo.
func (s *advSubject) exchange(intervals int, neighbours ...NodeID) {
	for range intervals {
		s.Originate()
		for _, id := range neighbours {
			s.hearOwnOGM(id)
			s.hearEcho(id)
		}
	}
}

func (s *advSubject) hearOwnOGM(id NodeID) {
	s.receive(OGM{Originator: id, Sender: id, Previous: id, Seq: s.Seq(), TTL: 50, Quality: 255})
}

func (s *advSubject) hearEcho(id NodeID) {
	s.receive(OGM{Originator: A, Sender: id, Previous: A, Seq: s.Seq(), Flags: Direct, OriginatorInterface: when[uint8](id == D, 2)})
}

func (s *advSubject) offer(sender NodeID, seq Seq, quality uint8) Decision {
	return s.receive(OGM{Originator: X, Sender: sender, Previous: X, Seq: seq, TTL: 49, Quality: quality})
}

func TestAdvIVSendsAnOGMInTheNameOfEachSecondaryInterface(t *testing.T) {
	ttl := func(m OGM) int { return int(m.TTL) }
	s := newAdvSubject(t, advIV, Values{})
	s.Originate()
	s.expectSent(ttl, 50, 50, 2)
	s = newAdvSubject(t, advIV, Values{}.With("dummy-primary", 1))
	s.Originate()
	s.expectSent(ttl, 50, 2, 50, 2)
}

func TestAdvIVShowsALinkAsPerfectAgainOnceTheEchoIsIn(t *testing.T) {
	s := perfectIV(t, Values{})
	s.Originate()
	expect.Equal(t, "the quality while the echo is under way", s.LinkQuality(slotOf(B)), 255*63/64)
	s.hearEcho(B)
	expect.Equal(t, "the quality after it", s.LinkQuality(slotOf(B)), 255)
}

func TestAdvIVMeasuresALinkOverItsWindowAndAtMost64OGMs(t *testing.T) {
	for window, counted := range map[int]int{16: 16, 128: 64} {
		s, p := &advSubject{t: t}, MeshParams()
		p.Window = window
		s.Driver = advIV.NewDriver(p, A, testNodes, Wiring{Interfaces: make([]Interface, 1), Neighbours: []Neighbour{{ID: B}}}, &s.out)
		s.exchange(counted+5, B)
		s.Originate()
		expect.Equal(t, "the quality with one echo missing", int(s.LinkQuality(slotOf(B))), 255*(counted-1)/counted)
	}
}

func TestAdvIVGoesOnCountingTheOGMsOfANeighbourThatDoesNotHearIt(t *testing.T) {
	s := newAdvSubject(t, advIV, Values{})
	s.SetTime(10_000)
	for range ForgetAges + 10 {
		s.Originate()
		s.hearOwnOGM(B)
		s.Age()
	}
	s.hearEcho(B)
	expect.Equal(t, "the quality with one echo for 64 OGMs", s.LinkQuality(slotOf(B)), 255/64)
}

func TestAdvIVKeepsFloodsAndWhatStaysOnALinkInSeparateFrames(t *testing.T) {
	s, sent := perfectIV(t, Values{}), map[string]Carriage{}
	note := func(name string, index int) { sent[name] = s.Frame(&s.out.Sent[index]) }
	s.Originate()
	note("own OGM", 0)
	note("interface's OGM", 2)
	s.hearOwnOGM(B)
	note("echo", 0)
	note("first relay", 1)
	for _, ttl := range []uint8{49, 2} {
		s.receive(OGM{Originator: X, Sender: B, Previous: X, Seq: 1, TTL: 49, Quality: 200})
		s.receive(OGM{Originator: X, Sender: B, Previous: X, Seq: 60 - Seq(ttl), TTL: ttl, Quality: 200})
		note(map[uint8]string{49: "relay", 2: "last relay"}[ttl], 0)
	}
	sent["interface's echo"] = s.Frame(&OGM{Kind: secondaryOGM, Flags: Direct | firstRelay, TTL: 1})

	flooded := []string{"last relay", "own OGM", "relay"}
	for first, want := range map[string][]string{
		"own OGM": flooded, "relay": flooded, "last relay": nil, "first relay": nil,
		"echo": {"interface's echo"}, "interface's OGM": {"interface's echo"}, "interface's echo": {"interface's echo"},
	} {
		var joining []string
		for name, c := range sent {
			if c.Joins != 0 && c.Joins == sent[first].Opens {
				joining = append(joining, name)
			}
		}
		slices.Sort(joining)
		expect.Equal(t, "what shares a frame with a first "+first, joining, want)
	}
}

func TestAnInterfacesOwnPenaltyReplacesThatOfItsMedium(t *testing.T) {
	s := perfectIV(t, Values{}.With("vpn-penalty", 100))
	s.SetInterface(1, Interface{Medium: VPN, Penalty: 55, OwnPenalty: true})
	s.offer(D, 1, 255)
	expect.Equal(t, "the TQ", s.Ranking(X, slotOf(D)).Score, 200)
}

func TestAdvIVRelaysOnlyWhatItsNextHopBringsAndPaysTwiceForTheSameWifi(t *testing.T) {
	s := perfectIV(t, Values{}.With("vpn-penalty", 55))
	s.expectRule(s.offer(B, 1, 200), "rank")
	s.expectRule(s.offer(C, 2, 100), "rank")
	s.expectRule(s.offer(B, 2, 200), "rank+relay")
	s.expectSent(qualityOf, 200*225/255*225/255, 200*225/255)
	s.expectRule(s.offer(B, 2, 200), "rank")
	if s.offer(D, 2, 255); s.Ranking(X, slotOf(D)).Score != 200 {
		t.Errorf("the interface's penalty leaves %+v", s.Ranking(X, slotOf(D)))
	}
}

func TestAdvIVKeepsARouteForEachOutgoingInterface(t *testing.T) {
	s := perfectIV(t, Values{})
	s.offer(B, 1, 200)
	s.offer(D, 1, 190)
	if own, wifi, vpn := s.NextHop(X), s.NextHopOn(X, 0), s.NextHopOn(X, 1); own != slotOf(B) || wifi != slotOf(D) || vpn != slotOf(B) {
		t.Errorf("the next hops are in the slots %d, %d and %d", own, wifi, vpn)
	}
}

func TestAdvIVLeavesASilentNextHopAfterFiveNumbers(t *testing.T) {
	s := perfectIV(t, Values{})
	s.offer(B, 1, 250)
	for seq := range Seq(4) {
		s.offer(C, seq+2, 100)
	}
	s.expectHop(X, B)
	s.offer(C, 6, 100)
	s.expectHop(X, C)
}

func TestAdvIVDropsWhatCameThroughItsNextHop(t *testing.T) {
	s := perfectIV(t, Values{})
	s.offer(B, 1, 100)
	s.expectRule(s.receive(OGM{Originator: X, Sender: C, Previous: B, Seq: 2, TTL: 48, Quality: 250}), "detour")
	// That holds only while the way to the next hop is direct.
	for seq := range Seq(6) {
		s.receive(OGM{Originator: B, Sender: C, Previous: B, Seq: 71 + seq, TTL: 49, Quality: 200})
	}
	s.expectRule(s.receive(OGM{Originator: X, Sender: C, Previous: B, Seq: 3, TTL: 48, Quality: 250}), "rank")
}

func TestAdvAcceptsOneRestartIn30Seconds(t *testing.T) {
	for _, s := range []*advSubject{perfectIV(t, Values{}), knownToV(t)} {
		boot := func(boot uint8, at uint32) Decision {
			s.SetTime(100 * at)
			return s.receive(OGM{Originator: X, Sender: B, Previous: X, Seq: Seq(at), TTL: 49, Quality: 200, Metric: 1000, Boot: boot})
		}
		boot(1, 100)
		boot(1, 101)
		s.expectRule(boot(2, 140), "rank+relay")
		s.expectRule(boot(3, 169), "protected")
		s.expectRule(boot(3, 170), "rank+relay")
	}
}

func TestAdvPurgesACandidateThatHasBeenOfNoUse(t *testing.T) {
	for _, s := range []*advSubject{perfectIV(t, Values{}), knownToV(t)} {
		s.hearOf(X, B, 1, 200)
		for age := range Seq(ForgetAges + 1) {
			s.expectHop(X, B)
			s.hearOf(X, C, 1, 100)
			s.hearOf(B, B, 71+age, 255)
			s.hearOf(C, C, 71+age, 255)
			s.Age()
		}
		s.expectHop(X, C)
	}
}

func TestAdvPurgesOnTimeACandidateThatFallsSilentLater(t *testing.T) {
	const silentFrom = ForgetAges / 2
	for _, s := range []*advSubject{perfectIV(t, Values{}), knownToV(t)} {
		for age := range Seq(silentFrom + ForgetAges + 1) {
			if age <= silentFrom {
				s.hearOf(X, B, 1, 200)
			}
			s.expectHop(X, B)
			s.hearOf(X, C, 1, 100)
			for _, id := range []NodeID{B, C, D} {
				s.hearOf(id, id, 71+age, 255)
			}
			s.Age()
		}
		s.expectHop(X, C)
	}
}

func TestAdvKeepsItsNextHopAmongEqualsWhenAnotherCandidateGoes(t *testing.T) {
	for _, order := range [][2]NodeID{{B, C}, {C, B}} {
		for _, s := range []*advSubject{perfectIV(t, Values{}), knownToV(t)} {
			s.hearOf(X, order[0], 1, 100)
			s.hearOf(X, order[1], 1, 100)
			s.hearOf(X, D, 1, 50)
			s.RemoveNeighbour(slotOf(D))
			s.expectHop(X, order[0])
		}
	}
}

func TestAdvTakesTheBestOfTheRestWhenItsNextHopGoes(t *testing.T) {
	for _, order := range [][2]NodeID{{B, C}, {C, B}} {
		for _, s := range []*advSubject{perfectIV(t, Values{}), knownToV(t)} {
			s.hearOf(X, D, 1, 200)
			s.hearOf(X, order[0], 1, 150)
			s.hearOf(X, order[1], 1, 100)
			s.RemoveNeighbour(slotOf(D))
			s.expectHop(X, order[0])
		}
	}
}

// hearOf hands either algorithm an OGM.
func (s *advSubject) hearOf(originator, sender NodeID, seq Seq, worth uint8) {
	s.receive(OGM{Originator: originator, Sender: sender, Previous: originator, Seq: seq, TTL: 49, Quality: worth, Metric: 100 * uint32(worth)})
}

func knownToV(t *testing.T) *advSubject {
	s := newAdvSubject(t, advV, Values{})
	for _, id := range []NodeID{B, C, D} {
		s.receive(OGM{Kind: elp, Originator: id, Sender: id})
	}
	s.Tick(0)
	return s
}

func (s *advSubject) announce(sender NodeID, seq Seq, kbit uint32) Decision {
	return s.receive(OGM{Originator: X, Sender: sender, Seq: seq, TTL: 49, Metric: kbit})
}

func TestAdvVNeedsAnELPFirstAndProbesWifiNeighbours(t *testing.T) {
	s := newAdvSubject(t, advV, Values{})
	s.expectRule(s.announce(B, 1, 1000), "stranger")
	s.Originate()
	s.expectSent(metricOf)
	s = knownToV(t)
	s.expectSent(func(m OGM) int { return s.Frame(&m).Bytes }, 20, 20, 200, 200, 200, 200)
}

func TestAdvVSendsItsOGMOnlyWhereItKnowsANeighbour(t *testing.T) {
	s := newAdvSubject(t, advV, Values{})
	s.receive(OGM{Kind: elp, Originator: D, Sender: D})
	s.Originate()
	s.expectSent(func(m OGM) int { return int(m.Interface) }, 1)
}

func TestAdvVKeepsItsRouteToANeighbourWhileELPComes(t *testing.T) {
	s := knownToV(t)
	s.hearOf(B, B, 1, 255)
	for range ForgetAges + 1 {
		s.receive(OGM{Kind: elp, Originator: B, Sender: B})
		s.Age()
	}
	s.expectHop(B, B)
}

func TestAdvVFallsBackOnANeighbourThatHasOnlyBroughtOldNumbers(t *testing.T) {
	s := knownToV(t)
	s.announce(B, 2, 30_000)
	s.expectRule(s.announce(C, 1, 10_000), "outdated")
	s.RemoveNeighbour(slotOf(B))
	s.expectHop(X, C)
}

func TestAdvVHalvesOnTheSameWifiAndSparesALoneSender(t *testing.T) {
	s := knownToV(t)
	s.announce(B, 1, 80_000)
	s.expectSent(metricOf, 25_000, 44_100)
	s.announce(B, 2, 1000)
	s.expectSent(metricOf, 800, 800)
	s.announce(D, 3, 80_000)
	s.expectSent(metricOf, 70_500)
}

func TestAdvVChangesForMoreThroughputOrAfterFiveNumbers(t *testing.T) {
	s := knownToV(t)
	s.announce(C, 1, 10_000)
	s.announce(B, 1, 10_000)
	s.expectHop(X, C)
	s.expectRule(s.announce(B, 1, 30_000), "rank")
	s.expectHop(X, B)
	s.announce(C, 5, 10_000)
	s.expectHop(X, B)
	s.expectRule(s.announce(B, 4, 30_000), "outdated")
	s.expectRule(s.announce(C, 6, 10_000), "rank+relay")
	s.expectHop(X, C)
}

func TestAdvVLeavesANextHopOfAnOldBootIfTheNewNumbersLieAhead(t *testing.T) {
	for boot, want := range map[uint8]NodeID{2: C, 200: B} {
		s := knownToV(t)
		s.announce(B, 1, 30_000)
		s.SetTime(10_000)
		s.expectRule(s.receive(OGM{Originator: X, Sender: C, Seq: 1, TTL: 1, Metric: 10_000, Boot: boot}), "rank")
		s.expectHop(X, want)
	}
}

func TestLinksToOneInterfaceShareItsRouteWhileEitherLasts(t *testing.T) {
	var out Output
	toB := Neighbour{ID: B, PeerInterface: 1}
	d := advIV.NewDriver(MeshParams(), A, testNodes, Wiring{Interfaces: make([]Interface, 2), Neighbours: []Neighbour{toB}}, &out)
	toB.Interface = 1
	second := d.AddNeighbour(toB)
	n := d.rules.(*advIVNode)
	isKnown := func(s Slot) bool {
		r, _ := n.RouteOn(n.LinkID(s), Local)
		return r.Known()
	}
	d.Receive(0, &OGM{Kind: secondaryOGM, Originator: B, Sender: B, Previous: B, OriginatorInterface: 2, TTL: 2, Quality: 255, Boot: 1})
	d.RemoveNeighbour(0)
	if other := d.AddNeighbour(Neighbour{ID: C, PeerInterface: 1}); !isKnown(second) || isKnown(other) {
		t.Errorf("B's interface is known: %v, and C's: %v", isKnown(second), isKnown(other))
	}
	if d.RemoveNeighbour(second); isKnown(d.AddNeighbour(toB)) {
		t.Error("B's interface is still known")
	}
}

func TestAdvIVsDecisionsSayWhy(t *testing.T) {
	s := newAdvSubject(t, advIV, Values{})
	expectWords(t, s.offer(B, 1, 200), "stranger: dropped: no route to the sender yet")
	expectWords(t, s.receive(OGM{Originator: B, Sender: B, Previous: B, TTL: 50, Quality: 255}), "relay: relayed, and not ranked: path quality 0")
	s = perfectIV(t, Values{})
	expectWords(t, s.offer(B, 1, 0), "useless: dropped: it offers no route")
	expectWords(t, s.offer(B, 1, 200), "rank: ranked, and not relayed")
	expectWords(t, s.offer(B, 2, 200), "rank+relay: ranked and relayed")
	s.offer(B, 3, 200)
	s.expectRule(s.offer(C, 2, 200), "duplicate")
	s.expectRule(s.receive(OGM{Originator: X, Sender: C, Previous: X, Seq: 3, TTL: 45, Quality: 100}), "duplicate")
	s.expectRule(s.receive(OGM{Originator: X, Sender: C, Previous: X, Seq: 3, TTL: 46, Quality: 100}), "rank")
	s.expectRule(s.receive(OGM{Originator: X, Sender: C, Previous: A, Seq: 4, TTL: 49, Quality: 100}), "previous")
	s.expectRule(s.receive(OGM{Originator: X, Sender: B, Previous: X, Seq: 4, TTL: 1, Quality: 200}), "rank")
}

func TestAdvIVCountsOnlyAnEchoOfTheIncomingInterfaceAndPresentBoot(t *testing.T) {
	for name, c := range map[string]struct {
		echo OGM
		want string
	}{
		"the latest":           {OGM{Sender: B, Seq: 70, Flags: Direct}, "echo"},
		"63 numbers late":      {OGM{Sender: B, Seq: 7, Flags: Direct}, "echo"},
		"64 numbers late":      {OGM{Sender: B, Seq: 6, Flags: Direct}, "own"},
		"not direct":           {OGM{Sender: B, Seq: 70}, "own"},
		"of another boot":      {OGM{Sender: B, Seq: 70, Flags: Direct, Boot: 2}, "own"},
		"of another interface": {OGM{Sender: D, Seq: 70, Flags: Direct}, "own"},
	} {
		expect.Equal(t, name, perfectIV(t, Values{}).receive(c.echo).Rule(), c.want)
	}
	s := newAdvSubject(t, advIV, Values{})
	s.Originate()
	expect.Equal(t, "from a sender with no OGM yet", s.receive(OGM{Sender: B, Seq: 1, Flags: Direct}).Rule(), "own")
}

func TestAdvIVFlagsAnEchoAndSendsNothingOnAnInterfaceThatIsDown(t *testing.T) {
	flags := func(m OGM) int { return int(m.Flags) }
	s := newAdvSubject(t, advIV, Values{})
	s.hearOwnOGM(B)
	s.expectSent(flags, int(Direct|firstRelay|notBest), int(firstRelay|notBest))
	s = perfectIV(t, Values{})
	s.Originate()
	s.hearOwnOGM(D)
	s.expectSent(flags, int(firstRelay), int(Direct|firstRelay))
	s.expectSent(func(m OGM) int { return int(m.Previous) }, int(D), int(D))
	s.expectSent(func(m OGM) int { return int(m.TTL) }, 49, 49)
	s.SetInterface(1, Interface{Down: true})
	s.hearOwnOGM(B)
	s.expectSent(func(m OGM) int { return int(m.Interface) }, 0)
}

func TestAdvIVBreaksATieForTheLinkWithMoreEchoes(t *testing.T) {
	for _, order := range [][2]NodeID{{B, C}, {C, B}} {
		s := perfectIV(t, Values{})
		// B misses one number each way, which leaves its link's quality at 255.
		s.exchange(1, C)
		s.exchange(1, B, C)
		s.offer(order[0], 1, 200)
		s.offer(order[1], 1, 200)
		expect.Equal(t, "the scores", []int{s.Ranking(X, 0).Score, s.Ranking(X, 1).Score}, []int{200, 200})
		s.expectHop(X, C)
	}
}

func TestAdvIVKeepsRoutesOnlyToTheSecondaryInterfacesThatItHearsThere(t *testing.T) {
	s := &advSubject{t: t}
	s.Driver = advIV.NewDriver(MeshParams(), A, testNodes, Wiring{
		Interfaces: make([]Interface, 2),
		Neighbours: []Neighbour{{ID: B}, {ID: C, PeerInterface: 1}, {ID: D, Interface: 1, PeerInterface: 1}},
	}, &s.out)
	of := func(originator, sender NodeID, iface uint8) Decision {
		return s.receive(OGM{Kind: secondaryOGM, Originator: originator, OriginatorInterface: iface + 1, Sender: sender, Previous: originator, TTL: 2, Quality: 255})
	}
	s.expectRule(of(C, B, 1), "stranger")
	s.expectRule(of(C, B, 2), "none")
	s.expectRule(of(D, B, 1), "none")
	s.expectRule(of(D, D, 1), "relay")
	s.expectSent(func(m OGM) int { return int(m.Interface) }, 1)
	s.expectSent(func(m OGM) int { return s.Frame(&m).Bytes }, 24)
	expect.Equal(t, "the size of a primary OGM", s.Frame(&OGM{}).Bytes, 24+28)
}

func TestAdvTakesANumber64BehindForAJump(t *testing.T) {
	for _, s := range []*advSubject{perfectIV(t, Values{}), knownToV(t)} {
		last := func(seq Seq, at uint32) Seq {
			s.SetTime(100 * at)
			s.hearOf(X, B, seq, 200)
			entry, _ := s.Originator(X)
			return entry.Seq
		}
		last(999, 100)
		last(1000, 100)
		expect.Equal(t, "after one 64 behind, within 30 s of the first", last(936, 129), 1000)
		expect.Equal(t, "after one 63 behind", last(937, 130), 1000)
		expect.Equal(t, "after one 64 behind", last(936, 130), 936)
	}
}

func TestAFollowerRescoresAsTheNodeWouldRelay(t *testing.T) {
	wifi := Interface{Medium: Wifi, Penalty: 51}
	s := perfectIV(t, Values{})
	offer := s.Follower().Offer(slotOf(B), &OGM{Quality: 200})
	expect.Equal(t, "IV on another interface", s.Follower().Rescore(offer, Relaying{Incoming: wifi, HopPenalty: 51}), 128)
	expect.Equal(t, "IV back on wifi", s.Follower().Rescore(offer, Relaying{Incoming: wifi, HopPenalty: 51, Back: true}), 101)
	s.Follower().TickOn(1)
	expect.Equal(t, "the links after a tick on D's interface", []uint8{s.LinkQuality(0), s.LinkQuality(2)}, []uint8{255, 255 * 63 / 64})

	s = knownToV(t)
	offer = s.Follower().Offer(slotOf(B), &OGM{Metric: 80_000})
	expect.Equal(t, "V on another interface", s.Follower().Rescore(offer, Relaying{Incoming: wifi, Rate: 50_000, HopPenalty: 51}), 32_000)
	expect.Equal(t, "V back on wifi", s.Follower().Rescore(offer, Relaying{Incoming: wifi, Rate: 90_000, Back: true}), 32_000)
	s.Follower().SetHopPenalty(51)
	s.Follower().TickOn(1)
	s.announce(D, 1, 10_000)
	s.expectSent(metricOf, 8000)
	s.SetNextHopOn(X, 0, slotOf(C))
	expect.Equal(t, "an overruled next hop", []Slot{s.NextHop(X), s.NextHopOn(X, 0)}, []Slot{slotOf(D), slotOf(C)})
}

func TestAdvVTakesALinksRateAtItsNextTick(t *testing.T) {
	for rate, want := range map[uint32]int{0: 1000, 50: 100, 12_345: 12_300} {
		s := &advSubject{t: t}
		s.Driver = advV.NewDriver(MeshParams(), A, testNodes, Wiring{Neighbours: []Neighbour{{ID: B, Rate: rate}}}, &s.out)
		s.expectRule(s.receive(OGM{Kind: elp, Originator: B, Sender: B}), "elp")
		s.announce(B, 1, 80_000)
		expect.Equal(t, "the score before the tick", s.Ranking(X, 0).Score, 0)
		s.Tick(0)
		s.announce(B, 2, 80_000)
		expect.Equal(t, "the score after it", s.Ranking(X, 0).Score, want)
	}
}

func TestAdvVDropsItsOwnOGMAndOneWithNoThroughput(t *testing.T) {
	s := knownToV(t)
	s.Originate()
	s.expectSent(metricOf, math.MaxUint32, math.MaxUint32)
	s.expectRule(s.receive(OGM{Originator: A, Sender: B, Metric: 1000}), "own")
	s.expectRule(s.announce(B, 1, 0), "useless")
}

func TestAdvVSendsNoOGMBackToItsOriginatorOrToAForgottenNeighbour(t *testing.T) {
	iface := func(m OGM) int { return int(m.Interface) }
	s := knownToV(t)
	s.hearOf(D, B, 1, 200)
	s.expectSent(iface, 0)
	s.RemoveNeighbour(slotOf(C))
	s.Tick(0)
	s.expectSent(func(m OGM) int { return int(m.Kind) }, elp, elp, elpProbe, elpProbe)
	s.announce(B, 1, 10_000)
	s.expectSent(iface, 1)
}

func TestOnlyAVariantThatMeasuresLinksOtherwiseCanDoWithoutFloods(t *testing.T) {
	p, dummy := MeshParams(), MeshParams()
	dummy.Own = Values{}.With("dummy-primary", 1)
	iv, v := advIV.Definition().FloodsOptional, advV.Definition().FloodsOptional
	expect.Equal(t, "IV, IV with a dummy primary, and V", []bool{iv(p), iv(dummy), v(p)}, []bool{false, true, true})
}

func TestLinksToOneInterfaceShareItsRouteFromTheStart(t *testing.T) {
	toB := Neighbour{ID: B, PeerInterface: 1}
	d := advIV.NewDriver(MeshParams(), A, testNodes, Wiring{
		Interfaces: make([]Interface, 2),
		Neighbours: []Neighbour{{ID: B}, toB, {ID: C, PeerInterface: 1}, {ID: B, Interface: 1, PeerInterface: 1}},
	}, new(Output))
	n := d.rules.(*advIVNode)
	var shares []bool
	for s := range n.Slots() {
		shares = append(shares, n.LinkID(s) == n.LinkID(1))
	}
	expect.Equal(t, "the links that lead to B's second interface", shares, []bool{false, true, false, true})
}
