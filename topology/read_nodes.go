package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/batlab/batlab/topology/internal/format"
)

// builder collects what a reader finds in a file, and turns it into a graph by rules
// that are the same for every format. [format.Collector] documents its exported methods.
type builder struct {
	*format.State
	options ReadOptions
	nodes   []*nodeEntry
	byID    map[string]*nodeEntry
	// byAddress holds nil for an address that several nodes have.
	byAddress  map[string]*nodeEntry
	statements []statement
	// mentions counts links including repeats, because a short DOT file can repeat very many.
	mentions int
	// throughputs says that some link has the throughput that B.A.T.M.A.N. V measured.
	throughputs bool
}

// nodeEntry is a node as the file gives it.
type nodeEntry struct {
	Node
	Details
	label, nextHop string
	// gateways are the names that it reports for its IPv4 gateway and then for its IPv6 gateway.
	gateways        []string
	line, index     int
	listed, offline bool
}

func newBuilder(o ReadOptions) *builder {
	options := format.Options{Format: string(o.Format), Header: string(o.Header), Unit: string(o.Unit), Directed: o.Directed, Graph: o.Graph}
	state := &format.State{Options: options, Format: options.Format}
	return &builder{State: state, options: o, byID: map[string]*nodeEntry{}, byAddress: map[string]*nodeEntry{}}
}

// find returns the node with an id or an address, or nil.
func (b *builder) find(id string) *nodeEntry {
	id = format.CleanName(id)
	return cmp.Or(b.byID[id], b.byAddress[id])
}

func (b *builder) Find(name string) string {
	if n := b.find(name); n != nil {
		return n.FileID
	}
	return ""
}

// node returns the node with an id or an address, and adds it if it is new.
func (b *builder) node(id string) (*nodeEntry, error) {
	if n := b.find(id); n != nil {
		return n, nil
	}
	id = format.CleanName(id)
	if id == "" {
		return nil, errors.New("a node's name is missing: give every node an id, and every link a source and a target")
	}
	if len(id) > format.MaxName {
		return nil, fmt.Errorf("the name %s is longer than %d bytes: shorten it", format.Excerpt(id), format.MaxName)
	}
	n := &nodeEntry{Details: Details{FileID: id}, line: b.Line}
	b.nodes, b.byID[id] = append(b.nodes, n), n
	return n, format.CheckSize(len(b.nodes), 0)
}

func (b *builder) Node(name string, a format.Attributes) (string, error) {
	n, err := b.node(name)
	if err != nil {
		return "", err
	}
	b.describe(n, a)
	return n.FileID, nil
}

func (b *builder) AddAddress(id, address string) {
	n, address := b.byID[id], format.CleanName(address)
	if owner, known := b.byAddress[address]; known && owner != n {
		n = nil
	}
	if address != "" {
		b.byAddress[address] = n
	}
}

func (b *builder) List(name string, a format.Attributes) (string, error) {
	n, err := b.node(name)
	if err != nil {
		return "", err
	}
	offline := format.IsNo(a.First("isonline"))
	if n.listed {
		b.Notes.Count("Merged %s into an earlier node with the same id", "repeated node", b.Line)
	}
	switch {
	case !n.listed || n.offline && !offline:
		*n = nodeEntry{Details: Details{FileID: n.FileID}, line: b.Line, listed: true, offline: offline}
	case offline:
		return n.FileID, nil
	}
	n.label = cmp.Or(n.label, a.First("hostname", "label", "name"))
	b.describe(n, a)
	return n.FileID, nil
}

// graph returns all that the reader has added.
func (b *builder) graph() (*Graph, error) {
	hasList := slices.ContainsFunc(b.nodes, func(n *nodeEntry) bool { return n.listed })
	for _, n := range b.nodes {
		if hasList && !n.listed {
			b.Notes.Count("Added %s that only links mention", "node", n.line)
		}
	}
	var kept []*nodeEntry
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
	slices.SortFunc(kept, func(m, n *nodeEntry) int { return format.CompareNames(m.Name, n.Name) })
	for index, n := range kept {
		n.index = index
	}
	b.resolveGateways(kept)
	nodes, details := split(kept)
	return assemble(nodes, details, b.connections())
}

func split(entries []*nodeEntry) ([]Node, []Details) {
	nodes, details := make([]Node, len(entries)), make([]Details, len(entries))
	for i, n := range entries {
		nodes[i], details[i] = n.Node, n.Details
	}
	return nodes, details
}

// nameNodes names each node by its label, or by its id if it has none. A label
// that is not unique gets the id behind it.
func (b *builder) nameNodes(nodes []*nodeEntry) {
	uses := map[string]int{}
	for _, n := range nodes {
		if n.Name = format.CleanName(n.label); n.Name == "" || len(n.Name) > format.MaxName || b.options.IDs {
			n.Name = n.FileID
		}
		uses[n.Name]++
	}
	taken := map[string]bool{}
	for _, n := range nodes {
		if uses[n.Name] > 1 && n.Name != n.FileID {
			b.Notes.Count("Put the id behind the name of %s, since the name is not unique", "node", n.line)
			n.Name += " (" + n.FileID + ")"
		}
		if taken[n.Name] || len(n.Name) > format.MaxName {
			b.Notes.Say("Named all nodes by their ids, since their labels do not tell them apart.")
			for _, n := range nodes {
				n.Name = n.FileID
			}
			return
		}
		taken[n.Name] = true
	}
}
