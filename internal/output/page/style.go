package page

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/study/settings"
)

// style is how a variant is drawn. Dashes and symbols tell variants apart without colour.
type style struct {
	Name   string `json:"name"`
	Colour string `json:"colour"`
	Dash   string `json:"dash"`
	Symbol string `json:"symbol"`
}

// palette has the hues of Okabe and Ito, at a lightness that shows on white and on near black.
var palette = []style{
	{Colour: "#1f7fc4", Dash: "none", Symbol: "circle"},
	{Colour: "#d55e00", Dash: "7 3", Symbol: "square"},
	{Colour: "#c268a0", Dash: "2 2.5", Symbol: "triangle"},
	{Colour: "#009e73", Dash: "9 3 2 3", Symbol: "diamond"},
	{Colour: "#b08900", Dash: "14 4", Symbol: "star"},
	{Colour: "#7d73d9", Dash: "9 3 2 3 2 3", Symbol: "wye"},
}

// styleOf gives a variant the same look on every page. One that only another
// version of batlab knows, as in a merged sweep, is grey.
func styleOf(variant string) *style {
	s := style{Colour: "#808890", Dash: "4 4", Symbol: "cross"}
	if i := slices.Index(settings.VariantNames(batman.Variants()), variant); i >= 0 {
		s = palette[i%len(palette)]
	}
	s.Name = variant
	return &s
}

func variantCell(variant string) cell {
	c := cell{Text: variant, Variant: styleOf(variant)}
	if v, err := batman.Lookup(variant); err == nil {
		c.Hint = v.Summary()
	}
	return c
}
