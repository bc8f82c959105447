// Package format has what the readers and writers of all file formats share.
// Each format is a package below it. A reader tells a [Builder] what its file
// says, and a writer is given a [Network].
package format

import "fmt"

// Name is the name of a format, as package topology exports it.
type Name string

// The formats that a reader has to tell apart.
const (
	Edges         Name = "edges"
	CSV           Name = "csv"
	MeshnetLab    Name = "meshnet-lab"
	Meshviewer    Name = "meshviewer"
	FreifunkGraph Name = "freifunk-graph"
	NetJSON       Name = "netjson"
)

// Options are those of topology.ReadOptions that readers need.
type Options struct {
	Format     Name
	Header     string
	Directed   bool
	Unit       Unit
	Undirected bool
	Axes       string
	Graph      int
	IDs        bool
}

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
