package replay

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/study/capture/packet"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func randomSettings(random *rand.Rand, s *survey) settings {
	pick := func(values ...int) int { return values[random.IntN(len(values))] }
	rate := func() uint32 { return 1000 * uint32(pick(1, 10, 24, 54, 100, 300, 1000, 1+random.IntN(200))) }
	chosen, _ := defaults(s, Options{})
	chosen.hopPenalty = uint8(pick(0, 10, 15, 30, 60, random.IntN(150)))
	for i := range chosen.interfaces {
		chosen.interfaces[i].Penalty, chosen.interfaceRates[i] = uint8(pick(0, 0, 0, 60, random.IntN(150))), rate()
		if random.IntN(3) > 0 {
			continue
		}
		chosen.interfaces[i].Medium = batman.Wifi
		for _, l := range chosen.links(s) {
			if l.iface == i {
				chosen.rates[l] = rate()
			}
		}
	}
	return chosen
}

// resent returns a capture as if its node had other settings.
func resent(events []event, s *survey, chosen settings) (changed []event) {
	p := newPlayer(s, chosen, Options{Warmup: new(0.0)})
	for _, e := range events {
		if s.isRebroadcast(e) {
			continue
		}
		p.judge.forget()
		p.play(&e)
		changed = append(changed, e)
		for _, r := range p.judge.queue {
			sent := event{Message: e.Message, time: e.time, source: r.Interface, direction: packet.Outgoing}
			sent.segment = events[slices.IndexFunc(events, func(e event) bool { return e.source == r.Interface })].segment
			sent.Previous, sent.TTL, sent.Flags, sent.Metric = r.Previous, r.TTL, r.Flags, uint32(r.Score)
			if s.isV {
				sent.Metric /= kbitPerStep
			}
			changed = append(changed, sent)
		}
	}
	return changed
}

func TestSettingsAreInferredThatGiveEveryRebroadcast(t *testing.T) {
	seeds, names := uint64(5), []string{"iv-dummy-primary", "iv-loss", "v-penalties", "v-two-interfaces"}
	if testing.Short() {
		seeds, names = 1, names[:1]
	}
	for _, name := range names {
		events := eventsOf(t, name)
		original := &Replay{waiting: events}
		original.begin()
		for seed := range seeds {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				t.Parallel()
				chosen := randomSettings(rand.New(rand.NewPCG(seed, 0)), original.survey)
				result := played(t, resent(events, original.survey, chosen), Options{})
				// A link whose OGM is relayed only once, along with a parallel one's, may stay unknown.
				if r := result.Rebroadcasts; r.Sent == 0 || r.errors() > 0 || r.Warmup != nil && r.Warmup.errors() > 2 {
					t.Errorf("with %v\ninferred %v\nand predicted %+v %+v", chosen.list(original.survey), result.Settings, r.Tally, r.Warmup)
				}
			})
		}
	}
}

// surveyed returns a capture, what it shows of its node, and the settings to start from.
func surveyed(t *testing.T, name string) ([]event, *survey, settings) {
	if testing.Short() {
		t.Skip("each of these tests searches for settings, which takes a quarter of a second")
	}
	r := &Replay{waiting: eventsOf(t, name)}
	r.begin()
	start, err := defaults(r.survey, Options{})
	expect.NoError(t, err)
	return eventsOf(t, name), r.survey, start
}

func ratesOf(r *Result) (rates []Setting) {
	return lists.Filter(r.Settings, func(s Setting) bool { return s.Name == "link-rate" })
}

func TestAGivenRateStandsEvenIfTheCaptureSaysOtherwise(t *testing.T) {
	events, _, _ := surveyed(t, "v-two-interfaces")
	result := played(t, until(events, 20), Options{Rates: map[packet.Address]uint32{at(1, 0): 7000}})
	expect.Equal(t, "the rate", ratesOf(result)[0], Setting{"link-rate", at(1, 0), 7, Given})
}

// With this hop penalty, all rates from 23.8 to 24.1 Mbit/s are relayed as 5.1.
func TestOfTheRatesThatFitAWholeOneIsTaken(t *testing.T) {
	events, s, chosen := surveyed(t, "v-two-interfaces")
	chosen.hopPenalty, chosen.interfaceRates = 200, []uint32{24_000, 24_000}
	rates := ratesOf(played(t, resent(until(events, 20), s, chosen), Options{HopPenalty: &chosen.hopPenalty}))
	expect.Equal(t, "the rates", lists.Map(rates, func(s Setting) float64 { return s.Value }), []float64{24, 24, 24, 24})
}

func TestRatesAreSoughtAmongWhatTheNodeItselfRelayed(t *testing.T) {
	events, s, _ := surveyed(t, "v-two-interfaces")
	relayed := events[slices.IndexFunc(events, s.isRebroadcast)]
	heard := relayed
	heard.source, heard.Metric = at(1, 0), relayed.Metric+1
	f := fitter{survey: s, sample: []event{heard, heard, relayed}}
	expect.Equal(t, "the throughputs", f.announced(), []int64{scoreOf(&relayed)})
}

func TestAnInterfaceThatWasDownBeforeAStartIsUpAfterIt(t *testing.T) {
	events, s, start := surveyed(t, "iv-penalties")
	p := newPlayer(s, fitScores(s, start, events), Options{})
	p.driver.SetInterface(1, batman.Interface{Down: true})
	for i := range events {
		p.play(&events[i])
	}
	expect.Equal(t, "the rebroadcasts that differ", p.errors(), 0)
}

// With only its neighbours' own OGMs, a lower rate and the default penalty would give the same.
func TestWithTheRatesGivenVsHopPenaltyIsFound(t *testing.T) {
	events, s, chosen := surveyed(t, "v-two-interfaces")
	chosen.hopPenalty, chosen.interfaceRates = 200, []uint32{24_000, 24_000}
	fresh := lists.Filter(until(events, 20), func(e event) bool { return e.IsFresh() })
	result := played(t, resent(fresh, s, chosen), Options{Rates: map[packet.Address]uint32{at(0, 0): 24_000, at(0, 1): 24_000}})
	expect.Equal(t, "the hop penalty", result.Settings[0], Setting{"hop-penalty", packet.Address{}, 200, Inferred})
}
