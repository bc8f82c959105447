package topology

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/dot"
	"github.com/batlab/batlab/topology/internal/format/edgelist"
	"github.com/batlab/batlab/topology/internal/format/graphml"
	"github.com/batlab/batlab/topology/internal/format/nodelink"
)

// Format is a file format for networks.
type Format string

// The formats that [Read] recognises and [Write] writes.
const (
	// Edges is one link a line, with spaces between the names and qualities.
	Edges Format = "edges"
	// CSV is one link a row, with commas, semicolons, tabs or bars between the cells.
	CSV Format = "csv"
	// DOT is the language of Graphviz.
	DOT Format = "dot"
	// GraphML is the XML that networkx, igraph, Gephi and yEd exchange.
	GraphML Format = "graphml"
	// MeshnetLab is the JSON of the meshnet-lab emulator.
	MeshnetLab Format = "meshnet-lab"
	// Meshviewer is the meshviewer.json of Freifunk maps.
	Meshviewer Format = "meshviewer"
	// NetJSON is a NetJSON NetworkGraph.
	NetJSON Format = "netjson"
)

// feature is something that not every format can hold.
type feature uint8

const (
	oneWayLinks feature = 1 << iota
	positions
	controlCharacters
)

// codec reads and writes one format.
type codec struct {
	format Format
	read   func(b *format.Builder, text string) error
	write  func(out format.Output, n *format.Network)
	holds  feature
}

var codecs = []codec{
	{Edges, edgelist.Read, edgelist.WriteEdges, oneWayLinks | controlCharacters},
	{CSV, edgelist.Read, edgelist.WriteCSV, oneWayLinks},
	{DOT, dot.Read, dot.Write, oneWayLinks | positions},
	{GraphML, graphml.Read, graphml.Write, oneWayLinks | positions},
	{NetJSON, nodelink.Read, nodelink.WriteNetJSON, oneWayLinks | positions | controlCharacters},
	{MeshnetLab, nodelink.Read, nodelink.WriteMeshnetLab, positions | controlCharacters},
	{Meshviewer, nodelink.Read, nodelink.WriteMeshviewer, controlCharacters},
}

// Formats returns all formats.
func Formats() []Format {
	var formats []Format
	for _, c := range codecs {
		formats = append(formats, c.format)
	}
	return formats
}

func (f Format) check() error { return checkChoice("format", f, Formats()) }

func (f Format) codec() codec { return codecs[slices.Index(Formats(), f)] }

func checkChoice[Name ~string](kind string, name Name, choices []Name) error {
	if slices.Contains(choices, name) {
		return nil
	}
	var names []string
	for _, choice := range choices {
		names = append(names, string(choice))
	}
	return fmt.Errorf("unknown %s %q: choose from %s", kind, name, strings.Join(names, ", "))
}

var (
	jsonStart = regexp.MustCompile(`^\s*(\{|\[\s*([\[\]{"]|\d+\s*[,\]]|$))`)
	// wrappedJSON is JSON under a comment or a code fence, which gets JSON's errors.
	wrappedJSON = regexp.MustCompile("^\\s*((#|//|/\\*|```).*\\s+)+\\{\\s*\"")
	xmlStart    = regexp.MustCompile(`^\s*<([?!]|(?i:(\w+:)?graphml|html|gexf|svg)\b)`)
)

// recognise tells the syntax of a text. The reader of that syntax settles the
// format within it.
func recognise(text string) Format {
	switch {
	case jsonStart.MatchString(text), wrappedJSON.MatchString(text):
		return MeshnetLab
	case xmlStart.MatchString(text):
		return GraphML
	case dot.Recognise(text):
		return DOT
	}
	return Edges
}
