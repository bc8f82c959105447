package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Builder collects what a file says, and turns it into a network by rules that
// are the same for every format.
type Builder struct {
	Options Options
	Format  Name
	// Line is where the reader is, for errors and notes. It is 0 for the whole file.
	Line  int
	Notes Notes
	// FileUnit is the unit that the file states for all its qualities, if any.
	FileUnit Unit
	// SingleLinks says that entries between the same interfaces, named or not,
	// are about one link.
	SingleLinks bool
	// Throughputs says that some link has the throughput that B.A.T.M.A.N. V measured.
	Throughputs bool

	nodes []*Entry
	byID  map[string]*Entry
	// byAddress holds nil for an address that several nodes have.
	byAddress  map[string]*Entry
	statements []statement
	// mentions counts links including repeats, because a short DOT file can repeat very many.
	mentions int
}

// Entry is a node as the file gives it.
type Entry struct {
	Node
	label, nextHop string
	// gateways are those that it reports, for IPv4 and then for IPv6.
	gateways        []string
	line, index     int
	listed, offline bool
}

// NewBuilder returns an empty builder.
func NewBuilder(options Options) *Builder {
	return &Builder{Options: options, Format: options.Format, byID: map[string]*Entry{}, byAddress: map[string]*Entry{}}
}

// Find returns the node with an id or an address, or nil.
func (b *Builder) Find(id string) *Entry {
	id = CleanName(id)
	return cmp.Or(b.byID[id], b.byAddress[id])
}

// Node returns the node with an id or an address, and adds it if it is new.
func (b *Builder) Node(id string) (*Entry, error) {
	if n := b.Find(id); n != nil {
		return n, nil
	}
	id = CleanName(id)
	if id == "" {
		return nil, errors.New("a node's name is missing: give every node an id, and every link a source and a target")
	}
	if len(id) > MaxName {
		return nil, fmt.Errorf("the name %s is longer than %d bytes: shorten it", Excerpt(id), MaxName)
	}
	n := &Entry{Node: Node{ID: id}, line: b.Line}
	b.nodes, b.byID[id] = append(b.nodes, n), n
	return n, CheckSize(len(b.nodes), 0)
}

// AddAddress makes the address of an interface stand for its node.
func (b *Builder) AddAddress(n *Entry, address string) {
	address = CleanName(address)
	if owner, known := b.byAddress[address]; known && owner != n {
		n = nil
	}
	if address != "" {
		b.byAddress[address] = n
	}
}

// List adds an entry of a file's list of nodes. Among entries with the same id, the first
// that is online takes precedence, and later ones add what it lacks.
func (b *Builder) List(id string, a Attributes) (*Entry, error) {
	n, err := b.Node(id)
	if err != nil {
		return nil, err
	}
	offline := isNo(a.First("isonline"))
	if n.listed {
		b.Notes.Count("Merged %s into an earlier node with the same id", "repeated node", b.Line)
	}
	switch {
	case !n.listed || n.offline && !offline:
		*n = Entry{Node: Node{ID: n.ID}, line: b.Line, listed: true, offline: offline}
	case offline:
		return n, nil
	}
	n.label = cmp.Or(n.label, a.First("hostname", "label", "name"))
	if n.Position == nil && n.Location == nil {
		b.Place(n, a)
	}
	b.Describe(n, a)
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

// Link adds a link with the qualities and the medium that its attributes give.
// An end is the id of a node, or the address of one of its interfaces.
func (b *Builder) Link(source, target string, a Attributes, oneWay bool) error {
	b.mentions++
	if err := CheckSize(0, b.mentions); err != nil {
		return err
	}
	s := statement{line: b.Line, order: b.mentions, Medium: b.medium(a)}
	for end, id := range [2]string{source, target} {
		n, err := b.Node(id)
		if err != nil {
			return err
		}
		if s.ends[end] = n; s.Interfaces[end] == "" && n.ID != id && n.ID != CleanName(id) {
			s.Interfaces[end] = CleanName(id)
		}
	}
	switch {
	case s.ends[0].offline || s.ends[1].offline:
		b.Notes.Count("Left out %s to offline nodes", "link", b.Line)
		return nil
	case s.ends[0] == s.ends[1]:
		b.Notes.Count("Left out %s from a node to itself", "link", b.Line)
		return nil
	}
	var err error
	if b.readThroughputs(&s, a) {
		b.Throughputs = true
	} else if s.claims, err = b.claims(a, oneWay && !b.Options.Undirected); err != nil {
		return err
	}
	if s.isDead() {
		b.Notes.Count("Left out %s with quality 0", "dead link", b.Line)
	}
	b.statements = append(b.statements, s)
	return nil
}

// LinkInFractions is Link for an entry whose qualities are not in the file's unit.
func (b *Builder) LinkInFractions(source, target string, a Attributes) error {
	defer func(unit Unit) { b.FileUnit = unit }(b.FileUnit)
	b.FileUnit = Fraction
	return b.Link(source, target, a, false)
}

// HasNoLinks reports whether the reader has yet to add a link.
func (b *Builder) HasNoLinks() bool { return len(b.statements) == 0 }

// Network returns all that the reader has added.
func (b *Builder) Network() (*Network, error) {
	var kept []*Entry
	for _, n := range b.nodes {
		if n.offline {
			b.Notes.Count("Left out %s", "offline node", n.line)
		} else {
			kept = append(kept, n)
		}
	}
	if len(kept) == 0 && len(b.nodes) > 0 {
		return nil, errors.New("every node is offline: use a map with nodes that are online")
	}
	b.nameNodes(kept)
	b.locate(kept)
	slices.SortFunc(kept, func(m, n *Entry) int { return CompareNames(m.Name, n.Name) })
	for index, n := range kept {
		n.index = index
	}
	b.resolveGateways(kept)
	network := &Network{Connections: b.connections()}
	for _, n := range kept {
		network.Nodes = append(network.Nodes, n.Node)
	}
	return network, nil
}
