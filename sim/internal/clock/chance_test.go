package clock

import (
	"maps"
	"slices"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

// These are the first numbers of SplitMix64 from the state 0.
func TestTheSourceIsSplitMix64(t *testing.T) {
	var s Source
	expect.Equal(t, "numbers", []uint64{s.Uint64(), s.Uint64()}, []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4})
}

func TestNoTwoSourcesOfAnySeedsAndRunsAreAlike(t *testing.T) {
	seen := map[Source]bool{}
	for seed := range uint64(10) {
		for run := range 10 {
			var c Chance
			c.Seed(seed, run)
			for _, s := range []Source{c.Timers, c.Delays, c.Losses, c.Churn, c.Movement, c.Ticks, c.Tunnels, c.Boots} {
				seen[s] = true
			}
		}
	}
	expect.Equal(t, "different sources", len(seen), 800)
}

func TestDurationsAreSpreadEvenlyBetweenTheirBounds(t *testing.T) {
	var s Source
	counts := map[int]float64{}
	for range 3000 {
		counts[int(Between(2, 5).Draw(&s).Time())]++
	}
	expect.Equal(t, "whole seconds drawn", slices.Sorted(maps.Keys(counts)), []int{2, 3, 4})
	for _, count := range counts {
		expect.Near(t, "draws in one second", count, 1000, 100)
	}
}
