package promela

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/batlab/batlab/batman"
)

// factNames are the fields of [batman.Facts] as the model spells them, in the
// order of the bits of a factSet.
var factNames = []string{"newer", "fresh", "in_range", "(ttl == last_ttl)", "(ttl >= last_ttl)", "best", "(sender[via] == dest)"}

type factSet uint8

func (s factSet) facts() batman.Facts {
	has := func(bit int) bool { return s>>bit&1 != 0 }
	return batman.Facts{Newer: has(0), Fresh: has(1), InRange: has(2), SameTTL: has(3), GoodTTL: has(4), ViaBest: has(5), FromOriginator: has(6)}
}

func possible(f batman.Facts) bool {
	return (!f.Newer || !f.InRange) && (!f.Fresh || f.InRange) && (!f.SameTTL || f.GoodTTL)
}

// conjunction requires the tested facts to be as in wanted.
type conjunction struct{ tested, wanted factSet }

func (c conjunction) matches(s factSet) bool { return s&c.tested == c.wanted }

func (c conjunction) String() string {
	var terms []string
	for bit, name := range factNames {
		if c.wanted>>bit&1 != 0 {
			terms = append(terms, name)
		} else if c.tested>>bit&1 != 0 {
			terms = append(terms, "!"+name)
		}
	}
	return cmp.Or(strings.Join(terms, " && "), "true")
}

// expression writes a reading's condition in Promela. It asks the condition
// about all possible facts, and covers those that it accepts with the shortest
// conjunctions that match none that it rejects.
func expression(condition func(batman.Facts) bool) string {
	var accepted, rejected []factSet
	var conjunctions []conjunction
	for s := range factSet(1 << len(factNames)) {
		if f := s.facts(); possible(f) && condition(f) {
			accepted = append(accepted, s)
		} else if possible(f) {
			rejected = append(rejected, s)
		}
		for wanted := range s + 1 {
			if wanted&^s == 0 {
				conjunctions = append(conjunctions, conjunction{s, wanted})
			}
		}
	}
	slices.SortStableFunc(conjunctions, func(a, b conjunction) int { return bits.OnesCount8(uint8(a.tested)) - bits.OnesCount8(uint8(b.tested)) })
	var chosen []string
	for _, c := range conjunctions {
		if slices.ContainsFunc(accepted, c.matches) && !slices.ContainsFunc(rejected, c.matches) {
			accepted, chosen = slices.DeleteFunc(accepted, c.matches), append(chosen, c.String())
		}
	}
	return cmp.Or(strings.Join(chosen, " || "), "false")
}
