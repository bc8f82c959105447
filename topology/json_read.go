package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// jsonMap holds the top-level values that the three JSON formats use.
type jsonMap map[string]jsonValue

func readJSON(d *draft, text string) error {
	m, err := d.parseJSONMap(text)
	if err != nil {
		return err
	}
	d.format = cmp.Or(d.options.Format, m.format())
	for _, entry := range m["nodes"].members {
		if err := d.jsonNode(entry); err != nil {
			return err
		}
	}
	directed := m["directed"].scalar() == "true"
	add := func(a attributes) error { return d.link(a["source"], a["target"], a, directed) }
	if d.format == NetJSON {
		if add, err = d.netJSONLinks(m); err != nil {
			return err
		}
	}
	for _, entry := range m["links"].members {
		d.line = entry.line
		a := entry.attributes()
		if !isID(a["source"]) || !isID(a["target"]) {
			return errors.New(`a link needs a "source" and a "target", each a string or a number`)
		}
		if err := add(a); err != nil {
			return err
		}
	}
	d.noteUnlisted()
	return nil
}

func (d *draft) parseJSONMap(text string) (jsonMap, error) {
	document, err := d.parseJSON(text)
	if err != nil {
		return nil, err
	}
	m := jsonMap{}
	for name, value := range document.members {
		if name == "edges" {
			name = "links"
		}
		if !slices.Contains([]string{"nodes", "links", "type", "metric", "directed"}, name) || value.text == "null" {
			continue
		}
		d.line = value.line
		if _, twice := m[name]; twice {
			return nil, fmt.Errorf("%q is given twice: keep one", name)
		}
		if (name == "nodes" || name == "links") && !value.isList() {
			return nil, fmt.Errorf("%q is not a list: use meshviewer.json, meshnet-lab JSON or a NetJSON NetworkGraph", name)
		}
		m[name] = value
	}
	d.line = document.line
	if m["type"].scalar() == "NetworkCollection" {
		return nil, errors.New("this is a NetJSON NetworkCollection: save one NetworkGraph of it as a file of its own")
	}
	if _, ok := m["links"]; !ok {
		return nil, errors.New(`this JSON has no "links": use meshviewer.json, meshnet-lab JSON or a NetJSON NetworkGraph`)
	}
	return m, nil
}

func (m jsonMap) format() Format {
	if attributeName(m["type"].scalar()) == "networkgraph" || m["metric"].text != "" {
		return NetJSON
	}
	for _, entry := range m["nodes"].members {
		if entry.attributes()["nodeid"] != "" {
			return Meshviewer
		}
		break
	}
	return MeshnetLab
}

// isID tells strings and numbers from what else an attribute may hold.
func isID(value string) bool { return value != "" && value != notScalar }

func (d *draft) jsonNode(entry jsonValue) error {
	d.line = entry.line
	a, key := entry.attributes(), "id"
	if d.format == Meshviewer {
		key = "node_id"
	}
	id := a[attributeName(key)]
	if !isID(id) {
		return fmt.Errorf("a node needs its %q, as a string or a number", key)
	}
	n, err := d.list(id, a)
	if err != nil {
		return err
	}
	if online := strings.ToLower(a.first("isonline")); online == "false" || online == "0" {
		n.offline = true
		d.notes.count("Left out %s", "offline node", d.line)
	}
	return nil
}
