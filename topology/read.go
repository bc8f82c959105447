package topology

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/batlab/batlab/internal/base/textfile"
	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/foreign"
)

// Limits on a file, far above the largest community maps.
const (
	// MaxFileSize is the most bytes that [Read] takes.
	MaxFileSize = 128 << 20
	// MaxNesting is how deep JSON values, XML elements and DOT subgraphs may nest.
	MaxNesting = format.MaxNesting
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

// Header says whether an edge list has a header.
type Header string

// The zero Header leaves the answer to the content.
const (
	WithHeader    Header = "yes"
	WithoutHeader Header = "no"
)

// Source says how a graph was read.
type Source struct {
	// Format is the format of the file.
	Format Format
	// Notes say what was dropped or assumed, one sentence each.
	Notes []string
	// Throughputs says that the file has those that B.A.T.M.A.N. V measured.
	Throughputs bool
}

// Read reads a network in any [Format]. An error names the line where it can.
//
// Nodes are numbered in the order of their names, with numbers compared by
// value. So ids depend neither on the format nor on the order of the file, and
// nodes named from 0 to N-1 have those ids.
func Read(r io.Reader, options ReadOptions) (*Graph, Source, error) {
	b := format.NewBuilder(format.Options{
		Format: format.Name(options.Format), Header: string(options.Header), Directed: options.Directed, Unit: format.Unit(options.Unit), IDs: options.IDs,
		Undirected: options.Undirected, Axes: string(options.Axes), Graph: options.Graph,
	})
	g, err := read(b, r, options)
	if err == nil {
		return g, Source{Format(b.Format), append(b.Notes.Sentences(), g.Doubts()...), b.Throughputs}, nil
	}
	place := options.Name
	if place == "" {
		place = "input"
	}
	if b.Line > 0 {
		place = fmt.Sprintf("%s:%d", place, b.Line)
	}
	return nil, Source{}, fmt.Errorf("%s: %w", place, err)
}

func read(b *format.Builder, r io.Reader, options ReadOptions) (*Graph, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	data, err := readLimited(r)
	if err != nil {
		return nil, err
	}
	text, note, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if note != "" {
		b.Notes.Say(note)
	}
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the file is empty: write one link a line, such as \"a b\"")
	}
	if b.Format == "" {
		b.Format = format.Name(recognise(text))
	}
	// Almost any text can be read as an edge list, so unsupported formats are ruled out first.
	// In other formats, that test only serves to explain a failure.
	if b.Format == format.Edges && options.Format == "" {
		if err := foreign.Refuse(text); err != nil {
			return nil, err
		}
	}
	if err := Format(b.Format).codec().read(b, text); err != nil {
		if refusal := foreign.Refuse(text); refusal != nil && b.HasNoLinks() {
			b.Line, err = 0, refusal
		}
		return nil, err
	}
	b.Line = 0
	network, err := b.Network()
	if err != nil {
		return nil, err
	}
	return fromNetwork(network)
}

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

func readLimited(r io.Reader) ([]byte, error) {
	tooLarge := fmt.Errorf("the file is larger than %d MiB: use a smaller one", MaxFileSize>>20)
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.IsDir() {
			return nil, errors.New("this is a directory: name a file")
		} else if err == nil && info.Size() > MaxFileSize {
			return nil, tooLarge
		}
	}
	data, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, tooLarge
	}
	return data, err
}
