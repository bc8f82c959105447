// Package nodelink reads and writes the JSON formats that have a list of nodes
// and a list of links.
package nodelink

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/jsonscan"
)

// document holds the top-level values that the formats use.
type document map[string]jsonscan.Value

var documentNames = []string{"nodes", "links", "type", "metric", "protocol", "directed", "coordinates", "batadv", "collection"}

// inPlane is the value of "coordinates" by which a file says that x and y are not degrees.
const inPlane = "plane"

const formatRemedy = "use meshviewer.json, graph.json, meshnet-lab JSON, a NetJSON NetworkGraph or the output of batadv-vis"

// Read reads any of the formats, and settles which it is.
func Read(b *format.Builder, text string) error {
	root, err := jsonscan.Parse(b, text)
	if err != nil {
		return err
	}
	d, err := parseDocument(b, root)
	b.Format = cmp.Or(b.Options.Format, d.dialect())
	switch {
	case err != nil:
	case d["batadv"].IsObject():
		d, err = parseDocument(b, d["batadv"])
	case d.isType("networkcollection"):
		d, err = d.chooseGraph(b)
	}
	if err != nil {
		return err
	}
	if !d["links"].IsList() {
		return errors.New(`this JSON has no "links": ` + formatRemedy)
	}
	switch b.Format {
	case format.NetJSON:
		return d.readNetJSON(b)
	case format.FreifunkGraph:
		return d.readFreifunkGraph(b)
	}
	return d.readMap(b)
}

func parseDocument(b *format.Builder, root jsonscan.Value) (document, error) {
	d := document{}
	for name, value := range root.Members {
		if name == "edges" {
			name = "links"
		}
		if !slices.Contains(documentNames, name) || value.Text == "null" {
			continue
		}
		b.Line = value.Line
		if _, twice := d[name]; twice {
			return nil, fmt.Errorf("%q is given twice: keep one", name)
		}
		if (name == "nodes" || name == "links") && !value.IsList() {
			return nil, fmt.Errorf("%q is not a list: %s", name, formatRemedy)
		}
		d[name] = value
	}
	b.Line = root.Line
	return d, nil
}

func (d document) isType(name string) bool { return format.AttributeName(d["type"].Scalar()) == name }

func (d document) dialect() string {
	switch {
	case d["batadv"].IsObject():
		return format.FreifunkGraph
	case d.isType("networkgraph") || d.isType("networkcollection") || d["metric"].Text != "":
		return format.NetJSON
	case d["nodes"].First().Attributes()["nodeid"] == "":
		return format.MeshnetLab
	case d["links"].First().Attributes()["bidirect"] != "":
		return format.FreifunkGraph
	}
	return format.Meshviewer
}

// readMap reads meshviewer.json, and the node-link JSON of meshnet-lab and networkx.
func (d document) readMap(b *format.Builder) error {
	b.InPlane = d["coordinates"].Scalar() == inPlane
	key := "id"
	if b.Format == format.Meshviewer {
		key = "node_id"
	}
	var ids []string
	for _, entry := range d["nodes"].Members {
		a := entry.Attributes()
		id, err := listNode(b, entry, a, key)
		if err != nil {
			return err
		}
		b.AddAddress(id, a["mac"])
		ids = append(ids, id)
	}
	byIndex := b.Format == format.MeshnetLab && d.linksByIndex(b, ids)
	if byIndex {
		b.Notes.Say("Took source and target as places in the list of nodes, since none is the id of a node.")
	}
	directed := d["directed"].Scalar() == "true"
	return d.eachLink(b, func(source, target string, a format.Attributes) error {
		if byIndex {
			source, target = ids[index(source, len(ids))], ids[index(target, len(ids))]
		}
		return b.Link(source, target, a, directed)
	})
}

// linksByIndex reports whether the links name nodes by their places in the list, from 0,
// as D3 and old versions of networkx do.
func (d document) linksByIndex(b *format.Builder, ids []string) bool {
	if slices.ContainsFunc(ids, format.IsNumber) {
		return false
	}
	for _, entry := range d["links"].Members {
		for _, end := range []jsonscan.Value{entry.Member("source"), entry.Member("target")} {
			if strings.HasPrefix(end.Text, `"`) || index(end.Scalar(), len(ids)) < 0 || b.Find(end.Scalar()) != "" {
				return false
			}
		}
	}
	return d["links"].First().Text != ""
}

// index returns the place in a list that a text gives, or -1.
func index(text string, length int) int {
	if i, err := strconv.Atoi(text); err == nil && i >= 0 && i < length {
		return i
	}
	return -1
}

// idIn returns a member of an entry as an id, or nothing if it is none. A list is
// a tuple of networkx, and is written as Python prints it.
func idIn(entry jsonscan.Value, a format.Attributes, name string) string {
	if a[name] != format.NotScalar {
		return a[name]
	}
	return tuple(entry.Member(name))
}

func tuple(value jsonscan.Value) string {
	if value.IsObject() {
		return ""
	} else if !value.IsList() {
		return value.Scalar()
	}
	var parts []string
	for _, part := range value.Members {
		parts = append(parts, tuple(part))
	}
	if parts == nil || slices.Contains(parts, "") {
		return ""
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

func listNode(b *format.Builder, entry jsonscan.Value, a format.Attributes, key string) (id string, err error) {
	b.Line = entry.Line
	own := idIn(entry, a, format.AttributeName(key))
	if own == "" {
		return "", fmt.Errorf("a node needs its %q, as a string or a number", key)
	}
	return b.List(own, a)
}

func (d document) eachLink(b *format.Builder, add func(source, target string, a format.Attributes) error) error {
	for _, entry := range d["links"].Members {
		b.Line = entry.Line
		a := entry.Attributes()
		source, target := idIn(entry, a, "source"), idIn(entry, a, "target")
		if source == "" || target == "" {
			return errors.New(`a link needs a "source" and a "target", each a string or a number`)
		}
		if err := add(source, target, a); err != nil {
			return err
		}
	}
	return nil
}
