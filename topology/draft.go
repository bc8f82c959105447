package topology

import (
	"errors"
	"fmt"
	"slices"
)

// draft collects what a file says, and turns it into a graph by rules that are
// the same for every format.
type draft struct {
	options ReadOptions
	format  Format
	// line is where the reader is, for errors and notes. It is 0 for the whole file.
	line  int
	notes notebook
	// fileUnit is the unit that the file states for all its qualities, if any.
	fileUnit Unit

	nodes   []*draftNode
	byID    map[string]*draftNode
	links   map[[2]*draftNode]claim
	unrated int // links that give no quality
	rated   int
	// mentions counts links with their repeats, of which DOT makes many from little text.
	mentions int
}

type draftNode struct {
	id, label, name string
	line, index     int
	position        *Point
	coordinates     *coordinates
	listed, offline bool
}

// claim is what a file says about one direction of a link. A quality of 0 says
// that there is no such link.
type claim struct {
	quality float64
	// mirrored marks a copy of the other direction, which yields to a stated value.
	mirrored bool
}

func newDraft(options ReadOptions) *draft {
	return &draft{options: options, format: options.Format, byID: map[string]*draftNode{}, links: map[[2]*draftNode]claim{}}
}

// node returns the node with an id, and adds it if it is new.
func (d *draft) node(id string) (*draftNode, error) {
	id = cleanName(id)
	if n := d.byID[id]; n != nil {
		return n, nil
	}
	if id == "" {
		return nil, errors.New("a node's name is missing: give every node an id, and every link a source and a target")
	}
	if len(id) > maxName {
		return nil, fmt.Errorf("the name %s is longer than %d bytes: shorten it", excerpt(id), maxName)
	}
	n := &draftNode{id: id, line: d.line}
	d.nodes, d.byID[id] = append(d.nodes, n), n
	return n, checkSize(len(d.nodes), 0)
}

// list adds an entry of a file's list of nodes.
func (d *draft) list(id string, a attributes) (*draftNode, error) {
	n, err := d.node(id)
	if err != nil {
		return nil, err
	}
	if n.listed {
		return nil, fmt.Errorf("node %s is already listed on line %d: remove one, or give it another id", excerpt(n.id), n.line)
	}
	n.listed, n.line, n.label = true, d.line, a.first("hostname", "label", "name")
	d.place(n, a)
	return n, nil
}

// noteUnlisted is for formats that have a list of nodes.
func (d *draft) noteUnlisted() {
	if !slices.ContainsFunc(d.nodes, func(n *draftNode) bool { return n.listed }) {
		return
	}
	for _, n := range d.nodes {
		if !n.listed {
			d.notes.count("Added %s that only links mention", "node", n.line)
		}
	}
}

// ends returns the nodes of a link, or nil if the link is to be left out.
func (d *draft) ends(source, target string) (from, to *draftNode, err error) {
	d.mentions++
	if err := checkSize(0, d.mentions); err != nil {
		return nil, nil, err
	}
	if from, err = d.node(source); err != nil {
		return nil, nil, err
	}
	if to, err = d.node(target); err != nil {
		return nil, nil, err
	}
	switch {
	case from.offline || to.offline:
		d.notes.count("Left out %s to offline nodes", "link", d.line)
	case from == to:
		d.notes.count("Left out %s from a node to itself", "link", d.line)
	default:
		return from, to, nil
	}
	return nil, nil, nil
}

// link adds a link with the quality that its attributes give.
func (d *draft) link(source, target string, a attributes, oneWay bool) error {
	from, to, err := d.ends(source, target)
	if from == nil {
		return err
	}
	forward, back, err := d.qualities(a, oneWay)
	if err != nil {
		return err
	}
	return d.join(from, to, forward, back)
}

func (d *draft) join(from, to *draftNode, forward, back claim) error {
	if forward.quality == 0 && back.quality == 0 {
		d.notes.count("Left out %s with quality 0", "link", d.line)
	}
	repeated := d.claim(from, to, forward)
	if d.claim(to, from, back) || repeated {
		d.notes.count("Merged %s, keeping the best quality in each direction", "parallel link", d.line)
	}
	return checkSize(0, len(d.links))
}

// claim reports whether the direction had been stated before.
func (d *draft) claim(from, to *draftNode, c claim) (repeated bool) {
	if c.mirrored && c.quality == 0 {
		return false
	}
	old, known := d.links[[2]*draftNode{from, to}]
	if !known || old.mirrored && !c.mirrored || old.mirrored == c.mirrored && c.quality > old.quality {
		d.links[[2]*draftNode{from, to}] = c
	}
	return known && !old.mirrored && !c.mirrored
}

func (d *draft) graph() (*Graph, error) {
	kept := slices.DeleteFunc(d.nodes, func(n *draftNode) bool { return n.offline })
	if len(kept) == 0 && len(d.byID) > 0 {
		return nil, errors.New("every node is offline: use a map with nodes that are online")
	}
	d.nameNodes(kept)
	project(kept)
	slices.SortFunc(kept, func(a, b *draftNode) int { return compareNames(a.name, b.name) })
	nodes := make([]Node, len(kept))
	for index, n := range kept {
		n.index, nodes[index] = index, Node{n.name, n.position}
	}
	links := make([]Link, 0, len(d.links))
	for ends, c := range d.links {
		if c.quality > 0 {
			links = append(links, Link{ends[0].index, ends[1].index, c.quality})
		}
	}
	g, err := New(nodes, links)
	if err != nil {
		return nil, err
	}
	for _, n := range kept {
		if _, taken := g.ids[n.id]; !taken {
			g.ids[n.id] = n.index
		}
	}
	d.noteUnrated()
	return g, nil
}
