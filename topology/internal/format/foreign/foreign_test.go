package foreign_test

import (
	"strings"
	"testing"

	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

func TestForeignFormatsAreRefusedByName(t *testing.T) {
	for text, name := range map[string]string{
		"[B.A.T.M.A.N. adv 2021.0, MainIF/MAC: mesh0/02:00:00:00:00:01 (bat0 BATMAN_V)]\n": "batctl",
		" * 02:00:00:00:00:02    0.300s   (255) 02:00:00:00:00:02 [ mesh0]\n":              "batctl",
		"     mesh0\t  02:00:00:00:00:02    0.300s\n":                                      "batctl",
		`[{"hard_ifindex": 3, "orig_address": "02:00:00:00:00:02", "tq": 255}]`:            "batctl",
		"  Originator  (#/255)         Nexthop [outgoingIF]:   Potential nexthops ...\n":   "batmand",
		"Table: Links\nLocal IP\tRemote IP\tHyst.\tLQ\tNLQ\tCost\n":                        "txtinfo",
		`{"links": [{"localIP": "10.0.0.1", "remoteIP": "10.0.0.2"}]}`:                     "jsoninfo",
		"add neighbour 1f0 address fe80::1 if wlan0 reach ffff\n":                          "babeld",
		"Station 02:00:00:00:00:02 (on mesh0)\n\tsignal: -60 dBm\n":                        "iw",
		`{"version": 2, "nodes": [{"nodeinfo": {"node_id": "a"}}]}`:                        "nodes.json",
		`{"nodes": [{"id": "a", "status": {"online": true}}]}`:                             "nodelist.json",
		`{"nodes": [], "links": [{"source": 0, "target": 1, "quality": "1.000, 1.020"}]}`:  "ffmap-d3",
		`{"type": "FeatureCollection", "features": []}`:                                    "GeoJSON",
		"Creator \"igraph\"\nVersion 1\ngraph\n[\n  directed 0\n]":                         "GML",
		"*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2":                                       "Pajek",
		"DL n=3\nformat = edgelist1\ndata:\n1 2":                                           "UCINET",
		"LEDA.GRAPH\nstring\nint":                                                          "LEDA",
		"<?xml version=\"1.0\"?>\n<gexf><graph/></gexf>":                                   "GEXF",
		"nodedef>name VARCHAR\na":                                                          "GDF",
		"(tlp \"2.3\"\n(nodes 0 1))":                                                       "Tulip",
		"%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1":                   "Matrix Market",
		"c a comment\np edge 2 1\ne 1 2":                                                   "DIMACS",
		"graph LR\n  a --> b":                                                              "Mermaid",
		"# nodes: 1\n$node_(0) set X_ 1.5":                                                 "ns-2",
		"0.5 CONN 1 2 up":                                                                  "ONE simulator",
		"0.0 1.5 2.5 10.0 3.5 4.5 20.0 5.5 6.5":                                            "BonnMotion",
	} {
		_, _, err := topology.Read(strings.NewReader(text), topology.ReadOptions{Name: "f"})
		if err == nil || !strings.HasPrefix(err.Error(), "f: this is ") || !strings.Contains(err.Error(), name) {
			t.Errorf("%q: error %v, want one that names %s", text, err, name)
		}
	}
}

func TestWordsOfOtherFormatsMayNameNodes(t *testing.T) {
	formattest.ExpectReadings(t, []formattest.Reading{
		{Text: "Originator Station\nStation graph", Want: "Originator>Station:1/1 Station>graph:1/1"},
		{Text: `{"nodes": [{"id": 1, "nodeinfo": {}}], "links": []}`, Want: "1"},
	})
}
