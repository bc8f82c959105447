package verify

import (
	"slices"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestUnusableSettingsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Settings){
		`unknown schedule "often"`:                    func(s *Settings) { s.Schedule = "often" },
		"no rounds that could overlap":                func(s *Settings) { s.Schedule, s.Overlap = Free, 1 },
		"buffer 0 is out of bounds":                   func(s *Settings) { s.Buffer = 0 },
		"restarts 101 is out of bounds: use 0 to 100": func(s *Settings) { s.Restarts = 101 },
		"target: ": func(s *Settings) { s.Target = "7" },
		"window":   func(s *Settings) { s.Window = 0 },
	} {
		_, err := Check(t.Context(), model(t, "line:2", "literal", change), Options{})
		expect.Error(t, err, want)
	}
	expect.NoError(t, model(t, "line:4096", "literal", func(s *Settings) { s.Buffer, s.Restarts = 1, 100 }).Validate())
	expect.Error(t, model(t, "line:4097", "literal").Validate(), "4096 at most")
	expect.Error(t, Model{Variant: batman.Variants()[0]}.Validate(), "incomplete")
	expect.Error(t, Model{Topology: graphOf(t, "01")}.Validate(), "incomplete")
}

func TestUnusablePropertiesAreRefused(t *testing.T) {
	m := model(t, "line:2", "literal", func(s *Settings) { s.Unbounded = true })
	for want, properties := range map[string][]Property{
		"an unbounded model has none":  {RoutesDiscovered(), LoopFree()},
		`property "" is incomplete`:    {Always("", func(State) bool { return true })},
		`property "nil" is incomplete`: {Always("nil", nil)},
		"65 properties are too many":   slices.Repeat([]Property{LoopFree()}, 65),
	} {
		_, err := Check(t.Context(), m, Options{Properties: properties})
		expect.Error(t, err, want)
	}
	expect.Equal(t, "the default that holds", named(check(t, m, Options{}), Holds), "loop-free")
	expect.Equal(t, "the last of 64", check(t, m, Options{Properties: slices.Repeat([]Property{LoopFree()}, 64)}).Properties[63].Verdict, Holds)
}

func TestAPropertyIsFoundByItsName(t *testing.T) {
	p, err := LookupProperty("optimal-routes")
	expect.NoError(t, err)
	expect.Equal(t, "the property", p, OptimalRoutes())
	_, err = LookupProperty("fast")
	expect.Error(t, err, "choose from loop-free, links-discovered, routes-discovered, optimal-routes")
}

// Each OGM of literal gets one hop further than the last, and the first makes two.
func TestCoverageNamesTheNodesWithNoRouteAndTheBudgetsThatTheyNeed(t *testing.T) {
	island := model(t, "line:2", "literal")
	island.Topology = graphOf(t, "01 23")
	for name, c := range map[string]struct {
		model Model
		want  Coverage
	}{
		"all routed":        {model(t, "line:3", "literal"), Coverage{Routed: 2, Of: 2}},
		"too far":           {model(t, "line:6", "literal"), Coverage{Routed: 3, Of: 5, Unrouted: []string{"4", "5"}, Needed: &Budgets{4, 1}}},
		"no confirmed link": {model(t, "line:2", "literal", func(s *Settings) { s.OGMs = 0 }), Coverage{Of: 1, Unrouted: []string{"1"}, Needed: &Budgets{2, 1}}},
		"an island":         {island, Coverage{Routed: 1, Of: 3, Unrouted: []string{"2", "3"}}},
	} {
		expect.Equal(t, name, *check(t, c.model, loopsOnly()).Coverage, c.want)
	}
}

func TestAResultSaysWhichSearchesDecided(t *testing.T) {
	twoEach := func(s *Settings) { s.OGMs, s.Target = 2, "1" }
	for name, c := range map[string]struct {
		model              Model
		searched, finished []string
		note               string
	}{
		"single OGMs need no search": {model(t, "line:3", "literal"), []string{"0"}, []string{"1", "2", "0"}, ""},
		"the target comes first":     {model(t, "line:3", "literal", twoEach), []string{"1", "2", "0"}, []string{"1", "2", "0"}, ""},
		"the others are silent":      {model(t, "line:3", "literal", func(s *Settings) { s.OGMs = 0 }), []string{"0"}, []string{"0"}, ""},
		"not separable":              {model(t, "line:2", "adv-iv"), []string{""}, nil, "cannot be followed alone"},
		"warm":                       {model(t, "line:2", "literal", func(s *Settings) { s.WarmRounds = 1 }), []string{""}, nil, "after a warm-up"},
		"free for ever": {
			model(t, "line:2", "literal", free, func(s *Settings) { s.Unbounded, s.Buffer, s.TTL, s.SeqRange, s.Window = true, 1, 1, 4, 1 }), []string{""}, nil, "fill any queue",
		},
		"overlap for ever": {
			model(t, "line:2", "literal", func(s *Settings) { s.Unbounded, s.Overlap, s.TTL, s.SeqRange, s.Window = true, 1, 1, 4, 1 }), []string{""}, nil, "overlap for ever",
		},
	} {
		r := check(t, c.model, loopsOnly())
		var searched []string
		var states, transitions int64
		for _, s := range r.Searches {
			searched, states, transitions = append(searched, s.Destination), states+s.States, transitions+s.Transitions
		}
		expect.Equal(t, name+": searched and finished", [][]string{searched, r.Finished}, [][]string{c.searched, c.finished})
		expect.Equal(t, name+": states and transitions", []int64{r.States, r.Transitions}, []int64{states, transitions})
		if r.Reduced != (c.note == "") || r.Reduced != (r.Notes == nil) || named(r, Holds) == "" {
			t.Errorf("%s: got %+v", name, r)
		} else if !r.Reduced {
			expect.Contains(t, r.Notes[0], c.note)
		}
	}
}

func TestRandomRunsFindALoopBeforeALargeSearchDoes(t *testing.T) {
	m, o := model(t, "ring:3", "alternative-verbatim", targetOGMs(4), func(s *Settings) { s.OGMs = 4 }), loopsOnly()
	// With no claim to be separable, the full search comes first.
	d := m.Variant.Definition()
	d.Traits.Separable = false
	m.Variant, o.largeStates = d.Variant(), 100
	if r := check(t, m, o); r.Properties[0].Trace == nil || r.Properties[0].Trace.Shortest || r.Searches[0].Complete {
		t.Errorf("got %+v", r)
	}
	if o.Unreduced = true; !check(t, m, o).Properties[0].Trace.Shortest {
		t.Error("random runs have replaced a shortest trace")
	}
}

func TestASymbolicSearchCountsOGMsInThePlaceOfADepth(t *testing.T) {
	m, o := model(t, "line:3", "literal", targetOGMs(3)), loopsOnly()
	o.largeStates = 1
	s := check(t, m, o).Searches[0]
	expect.Equal(t, "the search", s, Search{Destination: "0", States: check(t, m, loopsOnly()).States, Complete: true, Symbolic: true, OGMs: 3})
}

func TestAViolationThatNoRunShowsIsSoughtAgainInTheRefinedModel(t *testing.T) {
	r := check(t, model(t, "ring:3", "alternative", free), Options{Properties: Properties()})
	if r.Searches[0].Complete || r.Searches[1].Destination != "0" || r.Notes != nil || named(r, Holds) != "loop-free links-discovered" {
		t.Errorf("got %+v", r)
	}
}

func TestWithRestartsRandomRunsComeBeforeTheSymbolicSearch(t *testing.T) {
	for restarts, wantSymbolic := range []bool{true, false} {
		m, o := model(t, "ring:3", "alternative-verbatim", func(s *Settings) { s.Restarts, s.TargetOGMs, s.OGMs = restarts, 3, 2 }), loopsOnly()
		o.largeStates = 4
		if r := check(t, m, o); named(r, Violated) == "" || r.Searches[0].Symbolic != wantSymbolic {
			t.Errorf("with %d restarts, got %+v", restarts, r)
		}
	}
}
