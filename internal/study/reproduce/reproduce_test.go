package reproduce

import (
	"math"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/base/stats"
)

func TestCriteria(t *testing.T) {
	measured := &Estimate{Mean: 2, CI95: [2]float64{1.9, 2.1}, Range95: [2]float64{1.6, 2.4}}
	for _, c := range []struct {
		criterion Criterion
		published string
		want      bool
	}{
		{Figure, "2.4", true}, {Figure, "2.5", false}, {Figure, "2.41", false}, {Figure, "1.5", false}, {Figure, "2", true},
		{Round, "2", true}, {Round, "3", false},
		{Direction, "> 0", true}, {Direction, "< 0", false},
	} {
		if got := agrees(Claim{Published: c.published, Measured: measured, Criterion: c.criterion}); got != c.want {
			t.Errorf("%s %s: agrees is %t", c.criterion, c.published, got)
		}
	}
}

func TestTheRangeIsStudentsPredictionInterval(t *testing.T) {
	var s stats.Sample
	for _, x := range []float64{9, 10, 11} {
		s.Add(x)
	}
	// The standard deviation is 1, and t is 4.303 for 2 degrees of freedom.
	if got, want := estimate(&s).Range95[1], 10+4.303*math.Sqrt(1+1.0/3); math.Abs(got-want) > 0.001 {
		t.Errorf("the range ends at %v, want %v", got, want)
	}
}

func TestConclusionsAgreeAndDistantFiguresDoNot(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes the timed experiment eight times")
	}
	r, err := Run(t.Context(), Options{Repeats: 8, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range r.Claims {
		differs := c.Key == "buffer_mean" || c.Key == "buffer_max" || c.Variant == alternative
		switch {
		case c.Agrees == nil:
			if c.Key != "next_hops" {
				t.Errorf("%s of %s is not judged", c.Key, c.Variant)
			}
		case c.Criterion != Figure && !*c.Agrees, c.Criterion == Figure && differs && *c.Agrees:
			t.Errorf("%s of %s: published %s, measured %+v, agrees %t", c.Key, c.Variant, c.Published, c.Measured, *c.Agrees)
		}
	}
	for _, f := range r.Findings[1:3] {
		if !strings.Contains(f.Text, "is violated") {
			t.Errorf("%s: %s", f.Key, f.Text)
		}
	}
}
