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

var (
	// colours start with the hues of Okabe and Ito, at a lightness that shows on white and on near black.
	colours = []string{"#1f7fc4", "#d55e00", "#c268a0", "#009e73", "#b08900", "#7d73d9", "#2a9db5", "#d1495b", "#7f9a1e"}
	dashes  = []string{"none", "7 3", "2 2.5", "9 3 2 3", "14 4", "9 3 2 3 2 3"}
	symbols = []string{"circle", "square", "triangle", "diamond", "star", "wye"}
)

// nthStyle shifts the symbols each time that the dashes start again, so that 36 variants
// differ even without colour.
func nthStyle(i int) style {
	return style{Colour: colours[i%len(colours)], Dash: dashes[i%len(dashes)], Symbol: symbols[(i+i/len(symbols))%len(symbols)]}
}

// styleOf gives a variant the same look on every page. One that only another
// version of batlab knows, as in a merged sweep, is grey.
func styleOf(variant string) *style {
	s := style{Colour: "#808890", Dash: "4 4", Symbol: "cross"}
	if i := slices.Index(settings.VariantNames(batman.Variants()), variant); i >= 0 {
		s = nthStyle(i)
	}
	s.Name = variant
	return &s
}
