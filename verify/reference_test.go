package verify

import "testing"

// The values are those of an independent implementation.
func TestUnreducedSearchMatchesTheReferenceValues(t *testing.T) {
	for _, want := range quickOnes(6, []struct {
		model    Model
		states   int64
		outcomes int
		violated string
	}{
		{model(t, "ring:4", "literal"), 14547, 148, ""},
		{model(t, "ring:4", "alternative"), 14112, 73, ""},
		{model(t, "ring:4", "alternative-verbatim"), 14112, 73, ""},
		{model(t, "ring:3", "alternative"), 1446, 19, ""},
		{model(t, "ring:3", "alternative-verbatim"), 1446, 25, "loop-free"},
		{model(t, "line:4", "literal"), 2352, 39, "routes-discovered"},
		{model(t, "ring:4", "literal", free), 174210, 419, "routes-discovered"},
		{model(t, "ring:5", "literal"), 346290, 406, ""},
	}) {
		r := check(t, want.model, Options{Unreduced: true})
		if r.States != want.states || r.Outcomes != want.outcomes || named(r, Violated) != want.violated || named(r, Unknown) != "" {
			t.Errorf("%s: got %d states, %d outcomes and %q violated; want %d, %d and %q",
				r.Variant, r.States, r.Outcomes, named(r, Violated), want.states, want.outcomes, want.violated)
		}
	}
}
