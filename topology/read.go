package topology

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// ReadOptions adjust [Read].
type ReadOptions struct {
	// Name is what errors call the input, such as its file name.
	Name string
}

// Source says how a graph was read.
type Source struct {
	// Notes say what was dropped or assumed, one sentence each.
	Notes []string
}

// Read reads an edge list: two node names a line, with blank lines and
// comments from # allowed. Nodes are numbered in order of appearance.
func Read(r io.Reader, options ReadOptions) (*Graph, Source, error) {
	var s sketch
	ids, seen := map[string]int{}, map[[2]int]bool{}
	id := func(name string) int {
		if _, known := ids[name]; !known {
			ids[name] = len(s.nodes)
			s.nodes = append(s.nodes, Node{Name: name})
		}
		return ids[name]
	}
	lines := bufio.NewScanner(r)
	for line := 1; lines.Scan(); line++ {
		text, _, _ := strings.Cut(lines.Text(), "#")
		fields := strings.Fields(text)
		if len(fields) == 0 {
			continue
		}
		if len(fields) != 2 || fields[0] == fields[1] {
			return nil, Source{}, fmt.Errorf("%s:%d: write two different node names a line", options.Name, line)
		}
		a, b := id(fields[0]), id(fields[1])
		if pair := [2]int{min(a, b), max(a, b)}; !seen[pair] {
			seen[pair] = true
			s.join(a, b)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, Source{}, fmt.Errorf("%s: %w", options.Name, err)
	}
	g, err := New(s.nodes, s.links)
	if err != nil {
		return nil, Source{}, fmt.Errorf("%s: %w", options.Name, err)
	}
	return g, Source{}, nil
}
