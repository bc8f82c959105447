// Package format has what the readers and writers of all file formats share. Each format
// is a package below it. They deal in text alone: a reader passes names and [Attributes] to
// a [Builder], and a writer is given a [Network] of names and [Fields]. Package topology,
// which imports them, turns that text into its own types and back.
package format

import "fmt"

// The formats that a reader has to tell apart.
const (
	Edges         = "edges"
	CSV           = "csv"
	MeshnetLab    = "meshnet-lab"
	Meshviewer    = "meshviewer"
	NetJSON       = "netjson"
	FreifunkGraph = "freifunk-graph"
	BatadvVis     = "batadv-vis"
	BatmandVis    = "batmand-vis"
	OLSRDOT       = "olsr-dot"
)

// The answers to whether an edge list has a header.
const (
	WithHeader    = "yes"
	WithoutHeader = "no"
)

// The limits on a network and its file.
const (
	MaxNodes   = 50_000
	MaxLinks   = 4_000_000
	MaxNesting = 100
	// MaxName is the most bytes in a name.
	MaxName = 1000
	// MaxRate is the highest rate of a link, in Mbit/s.
	MaxRate = 10_000_000
)

// ErrNesting refuses a file that passes MaxNesting.
var ErrNesting = fmt.Errorf("the file nests more than %d levels deep: use a flatter one", MaxNesting)

// CheckSize refuses more nodes or directed links than the limits allow.
func CheckSize(nodes, links int) error {
	if nodes > MaxNodes {
		return fmt.Errorf("the network has more than %d nodes: use a smaller one", MaxNodes)
	}
	if links > MaxLinks {
		return fmt.Errorf("the network has more than %d directed links: use a smaller one", MaxLinks)
	}
	return nil
}
