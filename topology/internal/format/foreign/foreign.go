// Package foreign names formats that batlab does not read, so that a user learns
// what to bring instead, and no such file passes for an edge list.
package foreign

import (
	"fmt"
	"regexp"
	"sync"
)

const (
	useVis      = "export the whole network with batadv-vis, or use the meshviewer.json of its map"
	useOLSRMap  = "use the output of olsrd's netjson or dot_draw plugin"
	useGraphML  = "convert it to GraphML, which networkx, igraph and Gephi can write"
	useMovement = "give a list of links, and describe movement in a scenario"
	useMap      = "use the meshviewer.json or graph.json of the same map"
)

// known lists the formats, each with a pattern for the start of a file.
var known = []struct{ pattern, name, remedy string }{
	{`(?m)^\[B\.A\.T\.M\.A\.N\. adv |^\s*(Originator\s+last-seen|IF\s+Neighbor\s+last-seen)|^[ *]*(\S+\s+)?([0-9a-f]{2}:){5}[0-9a-f]{2}\s+\d+\.\d+s\b`,
		"a table of batctl, which shows one router's view", useVis},
	{`^\s*\[\s*\{[^{}]*"(orig|neigh)_address"`, "JSON of batctl, which shows one router's view", useVis},
	{`(?m)^\s*Originator\s+\(#/\s*\d+\)`, "a table of batmand, which shows one router's view", "use the output of batmand's vis server"},
	{`(?m)^Table: (Topology|Links|Neighbors|Routes|HNA|MID)\b|^Dest\. IP\s+Last hop IP|^Local IP\s+Remote IP`, "the output of olsrd's txtinfo plugin", useOLSRMap},
	{`^\s*\{(?s:.*)"(lastHopIP|olsrdVersion|localIP)"\s*:`, "the output of olsrd's jsoninfo plugin", useOLSRMap},
	{`(?m)^add (neighbour|route|interface) \S+ (address|prefix|up) `, "a dump of babeld, which shows one router's view", "give a list of all links, or a NetJSON NetworkGraph"},
	{`(?m)^Station ([0-9a-f]{2}:){5}[0-9a-f]{2} \(on `, "a station dump of iw, which shows one router's view", useVis},
	{`^\s*\{(?s:.*)"nodeinfo"\s*:\s*\{`, "the nodes.json of a Freifunk map, which has no links", useMap},
	{`^\s*\{(?s:.*)"status"\s*:\s*\{[^{}]*"online"`, "the nodelist.json of a Freifunk map, which has no links", useMap},
	{`^\s*\{(?s:.*)"quality"\s*:\s*"(TT|\d+\.\d+, \d+\.\d+)"`, "the nodes.json of ffmap-d3", useVis},
	{`^\s*\{(?s:.*)"type"\s*:\s*"FeatureCollection"`, "GeoJSON", useMap},
	{`^\s*((#|Creator\s|Version\s).*\s+)*graph\s*\[\s*(\w+\s|\])`, "GML", useGraphML},
	{`(?im)^\*(vertices\s+\d|network\s)`, "Pajek's format", useGraphML},
	{`(?i)^\s*dl[\s,]+n\s*=\s*\d`, "UCINET's DL format", useGraphML},
	{`^\s*(#.*\s+)*LEDA\.GRAPH`, "LEDA's format", useGraphML},
	{`^\s*(<[?!][^>]*>\s*)*<gexf\b`, "GEXF", useGraphML},
	{`^\s*nodedef>`, "GDF", useGraphML},
	{`^\s*\(tlp\s`, "Tulip's format", useGraphML},
	{`^%%MatrixMarket`, "a Matrix Market file", "write one link a line, with two names and a quality"},
	{`(?m)^p (edge|col|sp|max) \d+ \d+\s*$`, "a DIMACS graph", "write one link a line, with two names and a quality"},
	{`^\s*(graph|flowchart) (TB|TD|BT|LR|RL);?\s*\n(?s:.*)(-->|---)`, "a Mermaid diagram", "write one link a line, or use DOT"},
	{`(?m)^\s*(\$node_\(\d+\) set [XYZ]_|\$ns_? at |set ns_? \[new Simulator\])`, "an ns-2 script or movement trace", useMovement},
	{`(?m)^[\d.]+ CONN \S+ \S+ (up|down)`, "a contact trace of the ONE simulator", "give a list of links, and put their changes in a scenario's events"},
	{`\A\s*(#.*\s+)*(0(\.0+)?([ \t]+-?\d+\.\d+(E-?\d+)?){2}(([ \t]+-?\d+\.\d+(E-?\d+)?){3})+\s*\n)|\Amodel=\w+\n(?s:.*)\nnn=\d`, "a movement trace of BonnMotion", useMovement},
}

// patterns are compiled on demand, which keeps them out of every command's start.
var patterns = sync.OnceValue(func() (compiled []*regexp.Regexp) {
	for _, f := range known {
		compiled = append(compiled, regexp.MustCompile(f.pattern))
	}
	return compiled
})

// Refuse returns an error that names the format of a text, or nil if it is none of the known.
func Refuse(text string) error {
	const enough = 64 << 10
	start := text[:min(len(text), enough)] + "\n"
	for i, pattern := range patterns() {
		if pattern.MatchString(start) {
			return fmt.Errorf("this is %s: %s", known[i].name, known[i].remedy)
		}
	}
	return nil
}
