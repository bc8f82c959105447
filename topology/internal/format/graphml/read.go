// Package graphml reads and writes GraphML.
package graphml

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

// reader reads GraphML token by token. Nested graphs become one.
type reader struct {
	*format.Builder
	open []*element
	// keys maps the id of a key to the name of its attribute.
	keys map[string]string
	// defaults holds the default values for "node" and for "edge".
	defaults map[string]format.Attributes
	graphs   int
	groups   []*element
}

// element is an XML element that has been opened.
type element struct {
	name string
	line int
	xml  format.Attributes
	text []byte
	// data holds the values of a node or an edge.
	data format.Attributes
	// arrows says at which ends yEd draws an arrow. It is nil for other edges.
	arrows *[2]bool
}

var knownAttributes = slices.Concat(format.LinkNames, format.NodeNames, []string{"hostname", "name"})

// Read reads one graph.
func Read(b *format.Builder, text string) error {
	r := &reader{Builder: b, keys: map[string]string{}, defaults: map[string]format.Attributes{"node": {}, "edge": {}}}
	decoder := xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		b.Line, _ = decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return r.listGroups()
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			b.Line = syntax.Line
			return fmt.Errorf("the XML is broken (%s): mend it, or save the file again", syntax.Msg)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = r.start(token)
		case xml.EndElement:
			err = r.end()
		case xml.CharData:
			if last := len(r.open) - 1; last >= 0 {
				r.open[last].text = append(r.open[last].text, token...)
			}
		}
		if err != nil {
			return err
		}
	}
}

// inside returns the innermost open element with one of the names, or an empty one.
func (r *reader) inside(names ...string) *element {
	for _, e := range slices.Backward(r.open) {
		if slices.Contains(names, e.name) {
			return e
		}
	}
	return &element{data: format.Attributes{}}
}

func (r *reader) start(token xml.StartElement) error {
	e := &element{name: strings.ToLower(token.Name.Local), line: r.Line, xml: format.Attributes{}}
	for _, attribute := range token.Attr {
		e.xml[format.AttributeName(attribute.Name.Local)] = attribute.Value
	}
	switch {
	case len(r.open) == format.MaxNesting:
		return format.ErrNesting
	case len(r.open) == 0 && e.name != "graphml":
		return fmt.Errorf("this XML starts with %s, so it is no GraphML: export the network as GraphML", format.Excerpt(token.Name.Local))
	case r.inside("data").name != "":
		// Editors keep their own elements in data.
		if !slices.Contains(yEdElements, e.name) {
			e.name = ""
		}
	case e.name == "hyperedge":
		return errors.New("a hyperedge is no link: write an edge for each pair of its nodes")
	case e.name == "graph" && len(r.open) == 1:
		if r.graphs++; r.graphs > 1 {
			return errors.New("a second graph starts here: keep one graph in a file")
		}
	case e.name == "node" || e.name == "edge":
		e.data = maps.Clone(r.defaults[e.name])
	}
	r.open = append(r.open, e)
	return nil
}

func (r *reader) end() error {
	e := r.open[len(r.open)-1]
	r.open, r.Line = r.open[:len(r.open)-1], e.line
	owner := r.inside("node", "edge", "graph")
	switch e.name {
	case "key":
		r.keys[e.xml["id"]] = keyName(e)
	case "default":
		key := r.inside("key")
		for kind, defaults := range r.defaults {
			if domain := cmp.Or(key.xml["for"], "all"); domain == kind || domain == "all" {
				set(defaults, keyName(key), string(e.text))
			}
		}
	case "data":
		set(owner.data, cmp.Or(r.keys[e.xml["key"]], format.AttributeName(e.xml["key"])), string(e.text))
	case "node":
		if isGroup(e) {
			r.groups = append(r.groups, e)
			return format.CheckSize(len(r.groups), 0)
		}
		_, err := r.List(e.xml["id"], e.data)
		return err
	case "edge":
		return r.edge(e)
	default:
		readDrawing(e, owner)
	}
	return nil
}

func set(into format.Attributes, name, value string) {
	if into != nil && slices.Contains(knownAttributes, name) && strings.TrimSpace(value) != "" {
		into[name] = value
	}
}

func keyName(key *element) string { return format.AttributeName(key.xml.First("attrname", "id")) }

func (r *reader) edge(e *element) error {
	way := strings.ToLower(cmp.Or(e.xml.First("directed"), r.inside("graph").xml.First("edgedefault")))
	switch way {
	case "":
		r.Notes.Count("Took %s as two-way, since the graph has no edgedefault", "link", r.Line)
	case "true", "1", "directed", "false", "0", "undirected":
	default:
		return fmt.Errorf("%s does not say whether the edge is directed: write edgedefault=\"directed\" or \"undirected\"", format.Excerpt(way))
	}
	source, target, oneWay := e.xml["source"], e.xml["target"], way == "true" || way == "1" || way == "directed"
	// yEd calls every graph directed, and shows the way of an edge by its arrows.
	if at := e.arrows; at != nil && oneWay {
		if oneWay = at[0] != at[1]; oneWay && at[0] {
			source, target = target, source
		}
	}
	return r.Link(source, target, e.data, oneWay)
}
