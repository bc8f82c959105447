package format

import (
	"errors"
	"fmt"
	"slices"
)

// Builder collects what a file says, and turns it into a network by rules that are
// the same for every format.
type Builder struct {
	Options Options
	Format  Name
	// Line is where the reader is, for errors and notes. It is 0 for the whole file.
	Line  int
	Notes Notes
	// FileUnit is the unit that the file states for all its qualities, if any.
	FileUnit Unit

	nodes   []*Entry
	byID    map[string]*Entry
	links   map[[2]*Entry]claim
	unrated int // links that give no quality
	rated   int
	// mentions counts links with their repeats, of which DOT makes many from little text.
	mentions int
}

// Entry is a node as the file gives it.
type Entry struct {
	id, label, name string
	line, index     int
	position        *Point
	coordinates     *coordinates
	listed          bool
	// Offline leaves the node out, with its links.
	Offline bool
}

// claim is what a file says about one direction of a link. A quality of 0 says
// that there is no such link.
type claim struct {
	quality float64
	// mirrored marks a copy of the other direction, which yields to a stated value.
	mirrored bool
}

// NewBuilder returns an empty builder.
func NewBuilder(options Options) *Builder {
	return &Builder{Options: options, Format: options.Format, byID: map[string]*Entry{}, links: map[[2]*Entry]claim{}}
}

// Node returns the node with an id, and adds it if it is new.
func (b *Builder) Node(id string) (*Entry, error) {
	id = CleanName(id)
	if n := b.byID[id]; n != nil {
		return n, nil
	}
	if id == "" {
		return nil, errors.New("a node's name is missing: give every node an id, and every link a source and a target")
	}
	if len(id) > MaxName {
		return nil, fmt.Errorf("the name %s is longer than %d bytes: shorten it", Excerpt(id), MaxName)
	}
	n := &Entry{id: id, line: b.Line}
	b.nodes, b.byID[id] = append(b.nodes, n), n
	return n, CheckSize(len(b.nodes), 0)
}

// List adds an entry of a file's list of nodes.
func (b *Builder) List(id string, a Attributes) (*Entry, error) {
	n, err := b.Node(id)
	if err != nil {
		return nil, err
	}
	if n.listed {
		return nil, fmt.Errorf("node %s is already listed on line %d: remove one, or give it another id", Excerpt(n.id), n.line)
	}
	n.listed, n.line, n.label = true, b.Line, a.First("hostname", "label", "name")
	b.Place(n, a)
	return n, nil
}

// NoteUnlisted is for formats that have a list of nodes.
func (b *Builder) NoteUnlisted() {
	if !slices.ContainsFunc(b.nodes, func(n *Entry) bool { return n.listed }) {
		return
	}
	for _, n := range b.nodes {
		if !n.listed {
			b.Notes.Count("Added %s that only links mention", "node", n.line)
		}
	}
}

// ends returns the nodes of a link, or nil if the link is to be left out.
func (b *Builder) ends(source, target string) (from, to *Entry, err error) {
	b.mentions++
	if err := CheckSize(0, b.mentions); err != nil {
		return nil, nil, err
	}
	if from, err = b.Node(source); err != nil {
		return nil, nil, err
	}
	if to, err = b.Node(target); err != nil {
		return nil, nil, err
	}
	switch {
	case from.Offline || to.Offline:
		b.Notes.Count("Left out %s to offline nodes", "link", b.Line)
	case from == to:
		b.Notes.Count("Left out %s from a node to itself", "link", b.Line)
	default:
		return from, to, nil
	}
	return nil, nil, nil
}

// Link adds a link with the quality that its attributes give.
func (b *Builder) Link(source, target string, a Attributes, oneWay bool) error {
	from, to, err := b.ends(source, target)
	if from == nil {
		return err
	}
	forward, back, err := b.qualities(a, oneWay)
	if err != nil {
		return err
	}
	return b.join(from, to, forward, back)
}

func (b *Builder) join(from, to *Entry, forward, back claim) error {
	if forward.quality == 0 && back.quality == 0 {
		b.Notes.Count("Left out %s with quality 0", "link", b.Line)
	}
	repeated := b.claim(from, to, forward)
	if b.claim(to, from, back) || repeated {
		b.Notes.Count("Merged %s, keeping the best quality in each direction", "parallel link", b.Line)
	}
	return CheckSize(0, len(b.links))
}

// claim reports whether the direction had been stated before.
func (b *Builder) claim(from, to *Entry, c claim) (repeated bool) {
	if c.mirrored && c.quality == 0 {
		return false
	}
	old, known := b.links[[2]*Entry{from, to}]
	if !known || old.mirrored && !c.mirrored || old.mirrored == c.mirrored && c.quality > old.quality {
		b.links[[2]*Entry{from, to}] = c
	}
	return known && !old.mirrored && !c.mirrored
}

// Network returns all that the reader has added.
func (b *Builder) Network() (*Network, error) {
	kept := slices.DeleteFunc(b.nodes, func(n *Entry) bool { return n.Offline })
	if len(kept) == 0 && len(b.byID) > 0 {
		return nil, errors.New("every node is offline: use a map with nodes that are online")
	}
	b.nameNodes(kept)
	project(kept)
	slices.SortFunc(kept, func(a, b *Entry) int { return CompareNames(a.name, b.name) })
	network := &Network{Nodes: make([]Node, len(kept))}
	for index, n := range kept {
		n.index, network.Nodes[index] = index, Node{Name: n.name, ID: n.id, Position: n.position}
	}
	for ends, c := range b.links {
		if c.quality > 0 {
			network.Connections = append(network.Connections, Connection{A: ends[0].index, B: ends[1].index, AToB: c.quality})
		}
	}
	b.noteUnrated()
	return network, nil
}

// ID returns the id that the file gives the node.
func (n *Entry) ID() string { return n.id }
