package graphml

// yEd keeps its drawing in elements of its own, inside data.
var yEdElements = []string{"geometry", "nodelabel", "edgelabel", "arrows"}

// readDrawing takes what an element of yEd says about the node or edge that it draws.
func readDrawing(e, owner *element) {
	switch e.name {
	case "geometry":
		set(owner.data, "x", e.xml["x"])
		set(owner.data, "y", e.xml["y"])
	case "nodelabel", "edgelabel":
		set(owner.data, "label", string(e.text))
	case "arrows":
		owner.arrows = &[2]bool{hasArrow(e.xml["source"]), hasArrow(e.xml["target"])}
	}
}

func hasArrow(style string) bool { return style != "" && style != "none" }

// isGroup holds for the frame that yEd draws around nodes.
func isGroup(node *element) bool { return node.xml["yfilesfoldertype"] != "" }

// listGroups makes a node of each group at which an edge ends.
func (r *reader) listGroups() error {
	for _, group := range r.groups {
		if r.Line = group.line; r.Find(group.xml["id"]) == "" {
			r.Notes.Count("Left out %s, which only frames other nodes", "group", r.Line)
		} else if _, err := r.List(group.xml["id"], group.data); err != nil {
			return err
		}
	}
	return nil
}
