package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology/internal/format"
)

// ReadOptions adjust [Read]. With the zero value it goes by the content, and
// refuses what is ambiguous.
type ReadOptions struct {
	// Name is what errors call the input, such as its file name.
	Name string
	// Format overrides the format that the content suggests.
	Format Format
	// Header says whether the first row of an edge list is a header.
	Header Header
	// Directed makes each row of an edge list one direction, unless the row says otherwise.
	Directed bool
	// Unit says what the numbers on links mean.
	Unit Unit
	// IDs names nodes by their ids in the file, even if they have labels.
	IDs bool
	// Undirected takes an entry for one direction as a two-way link.
	Undirected bool
	// Axes says what the x and y of nodes are.
	Axes Axes
	// Graph chooses a graph of a NetJSON collection, counted from 1.
	Graph int
}

// Header says whether an edge list has a header.
type Header string

// The zero Header leaves the answer to the content.
const (
	WithHeader    Header = format.WithHeader
	WithoutHeader Header = format.WithoutHeader
)

// Unit says how a number on a link becomes the link's quality.
type Unit string

// With the zero Unit, the file must say what its numbers are, or have fractions.
const (
	// Fraction is the quality itself, from 0 to 1.
	Fraction Unit = format.Fraction
	// Percent runs from 0 to 100.
	Percent Unit = format.Percent
	// TQ is batman-adv's transmit quality, from 0 to 255.
	TQ Unit = format.TQ
	// ETX is 1 over the product of both directions' qualities, which are taken as equal.
	ETX Unit = format.ETX
	// Inverse is 1 over the quality.
	Inverse Unit = format.Inverse
	// Loss is 1 minus the quality.
	Loss Unit = format.Loss
	// NoUnit ignores the numbers, and makes every link perfect.
	NoUnit Unit = format.NoUnit
)

// Units returns all units.
func Units() []Unit { return []Unit{Fraction, Percent, TQ, ETX, Inverse, Loss, NoUnit} }

// Axes says what the x and y of nodes are.
type Axes string

// With the zero Axes, x and y are a position in the plane, unless a meshnet-lab
// file plainly has latitude and longitude there.
const (
	Plane  Axes = "plane"
	LatLon Axes = "lat-lon"
	LonLat Axes = "lon-lat"
)

// AllAxes returns all meanings of x and y.
func AllAxes() []Axes { return []Axes{Plane, LatLon, LonLat} }

func (o ReadOptions) check() error {
	switch {
	case o.Header != "" && o.Header != WithHeader && o.Header != WithoutHeader:
		return fmt.Errorf("unknown header option %q: choose yes or no", o.Header)
	case o.Directed && o.Undirected:
		return errors.New("links cannot be both directed and undirected: choose one")
	case o.Graph < 0:
		return fmt.Errorf("there is no graph %d: choose one from 1", o.Graph)
	}
	return cmp.Or(
		checkChoice("format", cmp.Or(o.Format, Edges), InputFormats()),
		checkChoice("quality unit", cmp.Or(o.Unit, Fraction), Units()),
		checkChoice("coordinates", cmp.Or(o.Axes, Plane), AllAxes()),
	)
}

func checkChoice[Name ~string](kind string, name Name, choices []Name) error {
	if slices.Contains(choices, name) {
		return nil
	}
	names := lists.Map(choices, func(choice Name) string { return string(choice) })
	return fmt.Errorf("unknown %s %q: choose from %s", kind, name, strings.Join(names, ", "))
}
