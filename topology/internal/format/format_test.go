package format_test

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology/internal/format"
)

func TestNumbersAreReadAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]float64{"0.5": 0.5, " 0,5\u200b": 0.5, "7 %": 0.07, "5e1%": 0.5, "-2E3": -2000, "+.25": 0.25} {
		if got, ok := format.ParseNumber(text); got != want || !ok {
			t.Errorf("%q gives %v and %v, want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "%", "1_0", "0x10", "NaN", "inf", "1,000,000", "1e999"} {
		if format.IsNumber(text) {
			t.Errorf("%q passes for a number", text)
		}
	}
}

func TestEachUnitGivesAQuality(t *testing.T) {
	for _, c := range []struct {
		unit, text string
		want       float64
	}{
		{"", "0", 0}, {"", "1", 1}, {format.Percent, "7", 0.07}, {format.Percent, "7%", 0.07}, {format.TQ, "51", 0.2}, {format.TQ, "50%", 0.5},
		{format.ETX, "16", 0.25}, {format.ETX, "Infinity", 0}, {format.Inverse, "8", 0.125}, {format.Inverse, "INF", 0},
		{format.Loss, "0.7", 0.3}, {format.Loss, "70%", 0.3}, {format.LossPercent, "70", 0.3}, {format.LossPercent, "70%", 0.3},
		{format.NoUnit, "300", 1}, {format.NoUnit, "good", 1}, {format.NoUnit, "0", 0},
	} {
		state := format.State{FileUnit: c.unit}
		claims, err := state.Claims(format.Attributes{"quality": c.text, "reversequality": c.text}, false)
		measured := format.Claim{Quality: c.want, Basis: format.Measured}
		if err != nil || claims != [2]format.Claim{measured, measured} {
			t.Errorf("%q in the unit %q gives %+v (%v), want %v", c.text, c.unit, claims, err, c.want)
		}
	}
	for unit, text := range map[string]string{"": "inf", format.Percent: "101", format.TQ: "256", format.ETX: "0.9", format.Inverse: "-2", format.Loss: "2"} {
		state := format.State{FileUnit: unit}
		_, err := state.Claims(format.Attributes{"quality": text}, false)
		expect.Error(t, err, "the quality "+strconv.Quote(text))
	}
}

func TestNamesAreOrderedByBytesAndNumbersByValue(t *testing.T) {
	names := []string{"-", "02", "2", "2a", "9", "10", "A", "a", "a1", "a1b2", "a1b10", "a02", "aa", "b"}
	for i, a := range names {
		for j, b := range names {
			if got := format.CompareNames(a, b); cmp.Compare(got, 0) != cmp.Compare(i, j) {
				t.Errorf("%q against %q gives %d", a, b, got)
			}
		}
	}
}

func TestInvisibleDifferencesAreRemovedFromNames(t *testing.T) {
	expect.Equal(t, "name", format.CleanName("\ufeff Old\u00a0Mu\u0308hle\u200b\t"), "Old Mühle")
	expect.Equal(t, "attribute", format.AttributeName("Qualita\u0308t_09 (%)"), "qualität09")
}

func TestACostOfOLSRBecomesAnETX(t *testing.T) {
	for cost, want := range map[string]string{"2048": "2", "102": "1", "50": "50", "0": "infinite", "4194304": "infinite", "4193280": "4095", "high": "high"} {
		expect.Equal(t, "the ETX for "+cost, format.OLSRCost(cost, 1024), want)
	}
}

func TestAnExcerptHasAtMost60Characters(t *testing.T) {
	sixty := strings.Repeat("ä", 60)
	expect.Equal(t, "a text that fits", format.Excerpt(sixty), `"`+sixty+`"`)
	expect.Equal(t, "a longer one", format.Excerpt(sixty+"b"), `"`+sixty+`..."`)
}

func TestTheLimitsThemselvesAreAllowed(t *testing.T) {
	expect.NoError(t, format.CheckSize(50_000, 4_000_000))
	expect.Error(t, format.CheckSize(50_001, 0), "50000 nodes")
	expect.Error(t, format.CheckSize(0, 4_000_001), "4000000 directed links")
}

func TestEdgesAreSortedAndDirectedOnlyIfSomeDirectionsDiffer(t *testing.T) {
	outline := func(links ...format.Link) string {
		edges, directed := (&format.Network{Links: links}).Edges()
		text := fmt.Sprint(directed)
		for _, e := range edges {
			text += fmt.Sprintf(" %d>%d", e.From, e.To)
			for _, f := range e.Fields {
				text += ":" + f.Value
			}
		}
		return text
	}
	even := format.Link{A: 0, B: 2, AToB: 1, BToA: 1}
	expect.Equal(t, "even links", outline(even), "false 0>2:1")
	expect.Equal(t, "a one-way link", outline(even, format.Link{A: 2, B: 1, AToB: 0.5}, format.Link{A: 0, B: 1, AToB: 0.5}), "true 0>1:0.5 0>2:1 2>0:1 2>1:0.5")
	even.IsParallel = true
	expect.Equal(t, "parallel links", outline(even, format.Link{A: 0, B: 2, AToB: 0.5, IsParallel: true}), "true 0>2:1 0>2:0.5:0 2>0:1")
}
