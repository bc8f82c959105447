package eventqueue

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/batlab/batlab/batman"
)

func TestTheCalendarKeepsTheOrderOfTimeAndArrival(t *testing.T) {
	for _, shape := range [][2]int{{0, 10}, {7, 1}, {1000, 50}, {100000, 20000}} {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			rng, c := rand.New(rand.NewPCG(1, 2)), NewCalendar(int64(shape[0]), shape[1])
			var want []Timed
			for now, number := int64(0), 0; number < 20000; {
				for range rng.IntN(200) {
					number++
					want = append(want, Timed{now + int64(rng.IntN(shape[0]+1)), batman.OGM{Seq: batman.Seq(number)}})
					c.Add(want[len(want)-1].At, &want[len(want)-1].OGM)
				}
				if rng.IntN(10) == 0 {
					c.Refill(now, c.Drain(nil))
				}
				slices.SortStableFunc(want, func(a, b Timed) int { return int(a.At - b.At) })
				for now += int64(rng.IntN(shape[0]/3 + 2)); c.Ready(now); want = want[1:] {
					var got Timed
					if got.At = c.Take(&got.OGM); got != want[0] {
						t.Fatalf("got %+v, want %+v", got, want[0])
					}
				}
				if len(want) > 0 && want[0].At <= now {
					t.Fatalf("%+v is overdue at %d", want[0], now)
				}
			}
		})
	}
}
