package topology

import (
	"regexp"
	"slices"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/dot"
	"github.com/batlab/batlab/topology/internal/format/edgelist"
	"github.com/batlab/batlab/topology/internal/format/graphml"
	"github.com/batlab/batlab/topology/internal/format/nodelink"
	"github.com/batlab/batlab/topology/internal/format/vis"
)

// Format is a file format for networks, by the name that --input-format takes.
type Format string

// The formats that [Read] recognises and [Write] writes.
const (
	// Edges is one link a line, with spaces between the names and qualities.
	Edges Format = format.Edges
	// CSV is one link a row, with commas, semicolons, tabs or bars between the cells.
	CSV Format = format.CSV
	// DOT is the language of Graphviz.
	DOT Format = "dot"
	// GraphML is the XML that networkx, igraph, Gephi and yEd exchange.
	GraphML Format = "graphml"
	// MeshnetLab is the JSON of the meshnet-lab emulator.
	MeshnetLab Format = format.MeshnetLab
	// Meshviewer is the meshviewer.json of Freifunk maps.
	Meshviewer Format = format.Meshviewer
	// NetJSON is a NetJSON NetworkGraph.
	NetJSON Format = format.NetJSON
)

// The formats that [Read] recognises, and [Write] does not write.
const (
	// FreifunkGraph is the graph.json of older Freifunk maps.
	FreifunkGraph Format = format.FreifunkGraph
	// BatadvVis is the DOT, JSON or jsondoc of batadv-vis.
	BatadvVis Format = format.BatadvVis
	// BatmandVis is the DOT or JSON of batmand's vis server.
	BatmandVis Format = format.BatmandVis
	// OLSRDOT is the output of olsrd's dot_draw plugin.
	OLSRDOT Format = format.OLSRDOT
)

// feature is something that not every format can hold.
type feature uint8

const (
	oneWayLinks feature = 1 << iota
	positions
	controlCharacters
	// locations are latitude and longitude.
	locations
	// linkDetails are types, interfaces, rates and parallel links.
	linkDetails
	// roles are clients, gateways and next hops.
	roles

	allDetails = locations | linkDetails | roles
)

// codec reads one format, and writes it unless write is nil.
type codec struct {
	format Format
	read   func(b *format.Builder, text string) error
	write  func(out format.Output, n *format.Network)
	holds  feature
}

var codecs = []codec{
	{Edges, edgelist.Read, edgelist.WriteEdges, oneWayLinks | controlCharacters},
	{CSV, edgelist.Read, edgelist.WriteCSV, oneWayLinks | linkDetails},
	{DOT, readDOT, dot.Write, oneWayLinks | positions | allDetails},
	{GraphML, graphml.Read, graphml.Write, oneWayLinks | positions | allDetails},
	{NetJSON, nodelink.Read, nodelink.WriteNetJSON, oneWayLinks | positions | controlCharacters | allDetails},
	{MeshnetLab, nodelink.Read, nodelink.WriteMeshnetLab, positions | controlCharacters | allDetails},
	{Meshviewer, nodelink.Read, nodelink.WriteMeshviewer, controlCharacters | allDetails},
	{format: FreifunkGraph, read: nodelink.Read},
	{format: BatadvVis, read: vis.Read},
	{format: BatmandVis, read: vis.Read},
	{format: OLSRDOT, read: vis.Read},
}

// Formats returns the formats that can be both read and written.
func Formats() []Format {
	return slices.DeleteFunc(InputFormats(), func(f Format) bool { return f.codec().write == nil })
}

// InputFormats returns all formats that can be read.
func InputFormats() []Format { return lists.Map(codecs, func(c codec) Format { return c.format }) }

func (f Format) codec() codec { return codecs[slices.Index(InputFormats(), f)] }

// readDOT reads a drawing, or the map of a routing daemon if the graph looks like one.
func readDOT(b *format.Builder, text string) error {
	g, err := dot.Parse(b, text)
	if err != nil {
		return err
	}
	if daemon := vis.RecogniseDOT(g, text); daemon != "" && b.Options.Format == "" {
		b.Format = daemon
		return vis.ReadDOT(b, g)
	}
	return g.AddTo(b)
}

var (
	jsonStart = regexp.MustCompile(`^\s*(\{|\[\s*([\[\]{"]|\d+\s*[,\]]|$))`)
	// wrappedJSON matches JSON after a comment or a code fence. Reading it as JSON gives a
	// more useful error than reading it as an edge list.
	wrappedJSON = regexp.MustCompile("^\\s*((#|//|/\\*|```).*\\s+)+\\{\\s*\"")
	xmlStart    = regexp.MustCompile(`^\s*<([?!]|(?i:(\w+:)?graphml|html|gexf|svg)\b)`)
)

// recognise tells the syntax of a text. The reader of that syntax settles the
// format within it.
func recognise(text string) Format {
	switch {
	case vis.RecogniseJSON(text):
		return BatadvVis
	case jsonStart.MatchString(text), wrappedJSON.MatchString(text):
		return MeshnetLab
	case xmlStart.MatchString(text):
		return GraphML
	case dot.Recognise(text):
		return DOT
	}
	return Edges
}
