package topology

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/batlab/batlab/internal/file/textfile"
)

// Limits on a file, far above the largest community maps.
const (
	// MaxFileSize is the most bytes that [Read] takes.
	MaxFileSize = 128 << 20
	// MaxNesting is how deep JSON values, XML elements and DOT subgraphs may nest.
	MaxNesting = 100
	// maxName is the most bytes in a node's name.
	maxName = 1000
	// maxLine is the most bytes in a line of an edge list.
	maxLine = 1 << 20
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
}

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
}

// Read reads a network in any [Format]. An error names the line where it can.
//
// Nodes are numbered in the order of their names, with numbers compared by
// value. So ids depend neither on the format nor on the order of the file, and
// nodes named from 0 to N-1 have those ids.
func Read(r io.Reader, options ReadOptions) (*Graph, Source, error) {
	d := newDraft(options)
	g, err := d.read(r)
	if err == nil {
		return g, Source{d.format, d.notes.sentences()}, nil
	}
	place := options.Name
	if place == "" {
		place = "input"
	}
	if d.line > 0 {
		place = fmt.Sprintf("%s:%d", place, d.line)
	}
	return nil, Source{}, fmt.Errorf("%s: %w", place, err)
}

func (d *draft) read(r io.Reader) (*Graph, error) {
	if err := d.options.check(); err != nil {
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
		d.notes.say(note)
	}
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the file is empty: write one link a line, such as \"a b\"")
	}
	if d.format == "" {
		d.format = recognise(text)
	}
	if err := d.format.codec().read(d, text); err != nil {
		return nil, err
	}
	d.line = 0
	return d.graph()
}

func (o ReadOptions) check() error {
	if o.Format != "" {
		if err := o.Format.check(); err != nil {
			return err
		}
	}
	if o.Header != "" && o.Header != WithHeader && o.Header != WithoutHeader {
		return fmt.Errorf("unknown header option %q: choose yes or no", o.Header)
	}
	return o.Unit.check()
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

var errNesting = fmt.Errorf("the file nests more than %d levels deep: use a flatter one", MaxNesting)
