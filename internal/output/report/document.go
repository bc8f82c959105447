// Package report turns results into text, JSON and CSV.
package report

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"runtime/debug"
	"strconv"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/topology"
)

// FormatVersion is the version of every JSON result. Keys may be added within
// a version, and none is removed or changes its meaning.
const FormatVersion = 1

// release is the version of a build that carries none of its own.
const release = "0.1.0"

// Version returns the version of this build.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return release
}

// Header starts every JSON result.
type Header struct {
	FormatVersion int `json:"format_version"`
	// Kind says which command's result follows.
	Kind    string `json:"kind"`
	Version string `json:"batlab_version"`
	// Command repeats the work. It leaves out what cannot change the result.
	Command string `json:"command"`
}

// NewHeader returns the header of a result that batlab gives for these arguments.
func NewHeader(kind string, args ...string) Header {
	return Header{FormatVersion, kind, Version(), words.Shell(append([]string{"batlab"}, args...)...)}
}

// Topology identifies the network of a result.
type Topology struct {
	// Source is the generator or file.
	Source string `json:"source"`
	Nodes  int    `json:"nodes"`
	// Links counts the linked pairs of nodes.
	Links int `json:"links"`
	// Digest is the SHA-256 of the names, links and positions as they were read.
	Digest string `json:"digest"`
	// Notes say what was dropped or assumed in reading.
	Notes []string `json:"notes,omitempty"`
}

// NewTopology describes a graph.
func NewTopology(source string, g *topology.Graph, notes []string) Topology {
	var content []byte
	for id, name := range g.Names() {
		at, placed := g.Position(id)
		content = fmt.Appendf(content, "%q %v %v %v\n", name, placed, at.X, at.Y)
	}
	for _, l := range g.Links() {
		content = append(strconv.AppendInt(content, int64(l.From), 10), ' ')
		content = append(strconv.AppendInt(content, int64(l.To), 10), ' ')
		content = append(strconv.AppendFloat(content, l.Quality, 'g', -1, 64), '\n')
	}
	digest := sha256.Sum256(content)
	return Topology{source, g.Len(), len(g.Pairs()), hex.EncodeToString(digest[:]), notes}
}

// String names the network and its size.
func (t Topology) String() string {
	return fmt.Sprintf("%s (%s, %s)", t.Source, words.Count(t.Nodes, "node"), words.Count(t.Links, "link"))
}
