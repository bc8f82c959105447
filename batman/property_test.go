package batman

import (
	"flag"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// TestMain seeds the property tests. Pass -rapid.seed to try another seed.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func TestSequenceArithmeticAgreesWithCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(4, 65536).Draw(t, "range")
		space, last := SeqSpace(size), Seq(rapid.IntRange(0, size-1).Draw(t, "last"))
		steps := rapid.OneOf(rapid.IntRange(0, size-1), rapid.IntRange(size/2-1, size/2+1)).Draw(t, "steps")
		number := last
		for range steps {
			number = space.Next(number)
		}
		if got := space.Since(number, last); got != steps {
			t.Fatalf("since is %d", got)
		}
		if got := space.Newer(space.Since(last, number)); got != (1 <= steps && steps <= size/2) {
			t.Fatalf("newer is %v", got)
		}
	})
}

func TestWindowsAgreeWithAListOfBooleans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.OneOf(rapid.IntRange(1, MaxWindow), rapid.IntRange(63, 65)).Draw(t, "size")
		row, model := make([]Window, 1), make([]bool, size)
		count := func() int { return len(slices.DeleteFunc(slices.Clone(model), func(b bool) bool { return !b })) }
		t.Repeat(map[string]func(*rapid.T){
			"mark": func(t *rapid.T) {
				age := rapid.IntRange(0, size-1).Draw(t, "age")
				row[0], model[age] = row[0].Mark(age), true
			},
			"slide": func(t *rapid.T) {
				steps := rapid.IntRange(0, 300).Draw(t, "steps")
				model = append(make([]bool, steps), model...)[:size]
				SlideAll(row, steps, FullWindow(size))
			},
			"replace": func(t *rapid.T) {
				part := rapid.IntRange(0, size).Draw(t, "part")
				marks := rapid.IntRange(0, size).Draw(t, "marks")
				row[0] = row[0].Replace(FullWindow(part), FullWindow(marks))
				for age := range part {
					model[age] = age < marks
				}
			},
			"": func(t *rapid.T) {
				span := 0
				for age := range 2 * MaxWindow {
					if row[0].Marked(age) != (age < size && model[age]) {
						t.Fatalf("age %d differs: %+v against %v", age, row[0], model)
					} else if row[0].Marked(age) {
						span = age + 1
					}
				}
				if row[0].Count() != count() || row[0].Span() != span {
					t.Fatalf("the count or the span differs: %+v against %v", row[0], model)
				}
			},
		})
	})
}

func drawParams(t *rapid.T) Params {
	size := rapid.IntRange(4, 21).Draw(t, "range")
	return Params{SeqRange: size, Window: rapid.IntRange(1, size/2).Draw(t, "window"), TTL: 5, LinkTimeout: rapid.IntRange(1, 6).Draw(t, "timeout")}
}

// drawOGM draws any OGM from a neighbour of A, and often an echo.
func drawOGM(t *rapid.T, p Params, own Seq) OGM {
	sender := rapid.SampledFrom([]NodeID{B, C, D}).Draw(t, "sender")
	if rapid.IntRange(0, 3).Draw(t, "kind") == 0 {
		return OGM{Originator: A, Sender: sender, Previous: A, Seq: own, TTL: 4, Flags: Direct}
	}
	return OGM{
		Originator: rapid.SampledFrom([]NodeID{X, X, B, sender, A}).Draw(t, "originator"), Sender: sender,
		Previous: rapid.SampledFrom([]NodeID{sender, X, A}).Draw(t, "previous"),
		Seq:      Seq(rapid.IntRange(0, p.SeqRange-1).Draw(t, "seq")), TTL: rapid.Uint8Range(1, 4).Draw(t, "ttl"),
		Quality: rapid.SampledFrom([]uint8{255, 245, 100, 0}).Draw(t, "quality"),
		Flags:   rapid.SampledFrom([]Flags{0, 0, 0, Direct, Unidirectional}).Draw(t, "flags"),
	}
}

func TestHandlingAnOGMAllocatesNothing(t *testing.T) {
	for _, v := range Variants() {
		s, m := linked(t, v), new(OGM)
		allocations := testing.AllocsPerRun(100, func() {
			*m = OGM{Originator: B, Sender: B, Previous: B, Seq: (m.Seq + 1) % 16, TTL: 10, Quality: 255}
			s.Release(0, m, s.Offer(0, m))
			m.Originator = X
			s.Receive(0, m)
		})
		if allocations != 0 {
			t.Errorf("%s: %v allocations", v.Name(), allocations)
		}
	}
}
