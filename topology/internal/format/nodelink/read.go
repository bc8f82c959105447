// Package nodelink reads and writes the JSON formats that have a list of nodes
// and a list of links.
package nodelink

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/jsonscan"
)

// document holds the top-level values that the three JSON formats use.
type document map[string]jsonscan.Value

// Read reads any of the formats, and settles which it is.
func Read(b *format.Builder, text string) error {
	m, err := parseDocument(b, text)
	if err != nil {
		return err
	}
	b.Format = cmp.Or(b.Options.Format, m.dialect())
	for _, entry := range m["nodes"].Members {
		if err := listNode(b, entry); err != nil {
			return err
		}
	}
	directed := m["directed"].Scalar() == "true"
	add := func(a format.Attributes) error { return b.Link(a["source"], a["target"], a, directed) }
	if b.Format == format.NetJSON {
		if add, err = netJSONLinks(b, m); err != nil {
			return err
		}
	}
	for _, entry := range m["links"].Members {
		b.Line = entry.Line
		a := entry.Attributes()
		if !isID(a["source"]) || !isID(a["target"]) {
			return errors.New(`a link needs a "source" and a "target", each a string or a number`)
		}
		if err := add(a); err != nil {
			return err
		}
	}
	b.NoteUnlisted()
	return nil
}

func parseDocument(b *format.Builder, text string) (document, error) {
	root, err := jsonscan.Parse(b, text)
	if err != nil {
		return nil, err
	}
	m := document{}
	for name, value := range root.Members {
		if name == "edges" {
			name = "links"
		}
		if !slices.Contains([]string{"nodes", "links", "type", "metric", "directed"}, name) || value.Text == "null" {
			continue
		}
		b.Line = value.Line
		if _, twice := m[name]; twice {
			return nil, fmt.Errorf("%q is given twice: keep one", name)
		}
		if (name == "nodes" || name == "links") && !value.IsList() {
			return nil, fmt.Errorf("%q is not a list: use meshviewer.json, meshnet-lab JSON or a NetJSON NetworkGraph", name)
		}
		m[name] = value
	}
	b.Line = root.Line
	if m["type"].Scalar() == "NetworkCollection" {
		return nil, errors.New("this is a NetJSON NetworkCollection: save one NetworkGraph of it as a file of its own")
	}
	if _, ok := m["links"]; !ok {
		return nil, errors.New(`this JSON has no "links": use meshviewer.json, meshnet-lab JSON or a NetJSON NetworkGraph`)
	}
	return m, nil
}

func (m document) dialect() format.Name {
	if format.AttributeName(m["type"].Scalar()) == "networkgraph" || m["metric"].Text != "" {
		return format.NetJSON
	}
	for _, entry := range m["nodes"].Members {
		if entry.Attributes()["nodeid"] != "" {
			return format.Meshviewer
		}
		break
	}
	return format.MeshnetLab
}

// isID tells strings and numbers from what else an attribute may hold.
func isID(value string) bool { return value != "" && value != jsonscan.NotScalar }

func listNode(b *format.Builder, entry jsonscan.Value) error {
	b.Line = entry.Line
	a, key := entry.Attributes(), "id"
	if b.Format == format.Meshviewer {
		key = "node_id"
	}
	id := a[format.AttributeName(key)]
	if !isID(id) {
		return fmt.Errorf("a node needs its %q, as a string or a number", key)
	}
	n, err := b.List(id, a)
	if err != nil {
		return err
	}
	if online := strings.ToLower(a.First("isonline")); online == "false" || online == "0" {
		n.Offline = true
		b.Notes.Count("Left out %s", "offline node", b.Line)
	}
	return nil
}
