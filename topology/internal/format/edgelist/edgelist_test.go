package edgelist_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/topology/internal/format/formattest"
)

var edgeReadings = []formattest.Reading{
	{Text: "a b", Want: "a>b:1/1"},
	{Text: "a b\nc d # two islands", Want: "a>b:1/1 c>d:1/1"},
	{Text: "node1 node2\nnode3 node4", Want: "node1>node2:1/1 node3>node4:1/1"},
	{Text: "graph b\nb strict", Want: "b>graph:1/1 b>strict:1/1"},
	{Text: "a b\nb a", Want: "a>b:1/1"},
	{Text: "a b 0.9\nb a 0.5", Want: "a>b:0.9/0.5"},
	{Text: "a b 0.9 0.5", Want: "a>b:0.9/0.5"},
	{Text: "a b 0.9 0", Want: "a>b:0.9/0"},
	{Text: "a -> b\nc <- b\nc -- d\nd <-> e", Want: "a>b:1/0 b>c:1/0 c>d:1/1 d>e:1/1"},
	{Text: "a b\nb c\nc b", Want: "a>b:1/0 b>c:1/1", Options: topology.ReadOptions{Directed: true}},
	{Text: "c -\na b", Want: "a>b:1/1 c"},
	{Text: "a b 0.5\na b 0.7", Want: "a>b:0.7/0.7", Note: "Kept 1 parallel link"},
	{Text: "a b\nc c", Want: "a>b:1/1 c", Note: "1 link from a node to itself (line 2)"},
	{Text: "a b 0", Want: "a b", Note: "1 dead link with quality 0"},
	{Text: "a b 0.5\nb c", Want: "a>b:0.5/0.5 b>c:1/1", Note: "quality 1 for 1 link"},
	{Text: "a b 51", Want: "a>b:0.2/0.2", Options: topology.ReadOptions{Unit: topology.TQ}},
	{Text: "a b 4", Want: "a>b:0.5/0.5", Options: topology.ReadOptions{Unit: topology.ETX}},
	{Text: "a b 4", Want: "a>b:0.25/0.25", Options: topology.ReadOptions{Unit: topology.Inverse}},
	{Text: "a b 120", Want: "a>b:1/1", Options: topology.ReadOptions{Unit: topology.NoUnit}},
	{Text: "from,to,loss (%)\na,b,70", Want: "a>b:0.3/0.3"},
	{Text: "from,to,ETX\na,b,4", Want: "a>b:0.5/0.5", Note: "1/sqrt(ETX)"},
	{Text: "Source,Target,Type,Weight\na,b,Directed,0.5", Want: "a>b:0.5/0", Note: `column "Weight" as the quality`},
	{Text: "from,to,type\na,b,backbone", Want: "a>b:1/1", Note: `Ignored 1 column: "type"`},
	{Text: "from,to\n'=a,\"b, \"\"c\"\"\"\n't,'-", Want: "'t>-:1/1 =a>b, \"c\":1/1"},
	{Text: "Town Hall,Old Mill\nOld Mill,Inn", Want: "Inn>Old Mill:1/1 Old Mill>Town Hall:1/1"},
	{Text: "source relay\nrelay target\nsource target", Want: "relay>source:1/1 relay>target:1/1 source>target:1/1", Options: topology.ReadOptions{Header: topology.WithoutHeader}},
	{Text: "Ort Gegenstelle\nmill inn", Want: "inn>mill:1/1", Note: "as a header", Options: topology.ReadOptions{Header: topology.WithHeader}},
	{Text: "from to\nmill inn", Want: "from>to:1/1 inn>mill:1/1", Options: topology.ReadOptions{Header: topology.WithoutHeader}},
	{Text: "a,b\n0,1", Want: "0>1:1/1", Note: "as a header"},
	{Text: "node1,node2\n0,1", Want: "0>1:1/1", Note: "as a header"},
	{Text: "Router A;Router B\nmill;inn", Want: "inn>mill:1/1", Note: "as a header"},
	{Text: "Our mesh\nnode1 node2\n0 1", Want: "0>1:1/1", Note: `"node1 node2", as a header`},
	{Text: "mill,,\nfrom,to\nmill,inn", Want: "inn>mill:1/1", Note: "1 line of title"},
	{Text: "start end 0.5\nend mill 1", Want: "end>mill:1/1 end>start:0.5/0.5"},
	{Text: "mill inn\nmill inn", Want: "inn>mill:1/1", Note: "1 parallel link"},
	{Text: "0 1 {}\n2 3 {'kind': 'wifi', 'quality': 0.5}", Want: "0>1:1/1 2>3:0.5/0.5", Note: "quality 1 for 1 link"},
	{Text: "source,target,source_tq,target_tq\na,b,0,0.5", Want: "a>b:0.5/0.5", Note: "at one end"},
	{Text: "from,to,distance\na,b,0.3", Want: "a>b:1/1", Note: "Ignored 1 column"},
	{Text: "a b 0", Want: "a>b:1/1", Options: topology.ReadOptions{Unit: topology.NoUnit}},
	{Text: "Old Mill,a\nOld\u00a0Mill,b", Want: "Old Mill>a:1/1 Old Mill>b:1/1"},
	{Text: "from,to\n1,2.0\n2,3.0", Want: "1>2:1/1 2>3:1/1"},
	{Text: "from,to\n1.0,1.1", Want: "1.0>1.1:1/1"},
	{Text: "from,to\n#3,a\na,b", Want: "a>b:1/1", Note: "1 row with # in front"},
	{Text: "a b 0.5\nb a", Want: "a>b:0.5/0.5"},
	{Text: "source,target,quality,reverse_quality\na,b,,0.5", Want: "a>b:0.5/0.5", Note: "at one end"},
	{Text: "source,target,source_mbit\na,b,0.5", Want: "a>b:1/1"},
	{Text: "1 2 1\n3 1 1\n2 3 1", Want: "1>2:1/1 1>3:1/1 2>3:1/1"},
	{Text: "x y\ny z", Want: "x>y:1/1 y>z:1/1"},
	{Text: "node,target,quality\na,b,0.5", Want: "a>b:0.5/0.5", Note: "as a header"},
	{Text: "a,b c", Want: "a>b c:1/1", Options: topology.ReadOptions{Format: topology.CSV}},
	{Text: "a b 0.5 0.25\nb c 0.5", Want: "a>b:0.5/0.25 b>c:0.5/0", Options: topology.ReadOptions{Directed: true}},
	{Text: "from,to,directed\na,b,yes\nb,c,no\nc,d,", Want: "a>b:1/0 b>c:1/1 c>d:1/1"},
	{Text: "from,to,loss\na,b,0.25", Want: "a>b:0.75/0.75"},
	{Text: "from,to,loss\na,b,0.25", Want: "a>b:0.25/0.25", Options: topology.ReadOptions{Unit: topology.Fraction}},
	{Text: "from,to,cost\na,b,4", Want: "a>b:0.5/0.5", Note: `"cost" as the quality`, Options: topology.ReadOptions{Unit: topology.ETX}},
	{Text: "from,to,remark,weight\na,b,wet,0.5", Want: "a>b:0.5/0.5", Note: `"weight" as the quality`},
	{Text: "n,to,from,grade\n1,b,a,0.5", Want: "a>b:0.5/0.5", Note: `"grade" as the quality`},
	{Text: "from,to,back\na,b,0.5", Want: "a>b:0.5/0.5", Note: "at one end"},
	{Text: "from,to,oneway\na,b,0", Want: "a>b:1/1"},
	{Text: "from,to,source_tq\na,b,0.5\nb,a,0", Want: "a>b:0.5/0", Note: "1 dead link"},
	{Text: "from,to,,quality\na,b,x,0.5", Want: "a>b:0.5/0.5", Note: `Ignored 1 column: ""`},
	{Text: "from,to,quality\na,b,0\nb,c,50\nc,d,2", Want: "b>c:0.5/0.5 c>d:0.02/0.02 a", Note: "as percentages"},
	{Text: "from to type\na b wifi", Want: "a>b:1/1"},
	{Text: "#1,x\nfrom,to\n# a remark, with a comma\n#remark\na,b", Want: "a>b:1/1"},
	{Text: "a b\n#3 c", Want: "a>b:1/1"},
	{Text: "from,to\n1.0,a", Want: "1.0>a:1/1"},
	{Text: "from,to\n'1.0,2.0\n3,-", Want: "1.0>2:1/1 3"},
	{Text: `"1.5" "2.5"`, Want: "1.5>2.5:1/1"},
	{Text: "1.0 2.0\n2.0 3.0\n3.0 4.0", Want: "1>2:1/1 2>3:1/1 3>4:1/1"},
	{Text: "1.0 2.0\n3.0 4.0", Want: "1>2:1/1 3>4:1/1"},
	{Text: "1.5 a\na b\nb c", Want: "1.5>a:1/1 a>b:1/1 b>c:1/1"},
	{Text: "1.5 2\n2 3\n3 4\n4 5", Want: "1.5>2:1/1 2>3:1/1 3>4:1/1 4>5:1/1"},
	{Text: "1 2 1 1\n2 3 1 1\n3 4 1 1", Want: "1>2:1/1 2>3:1/1 3>4:1/1"},
	{Text: "0 1 1\n1 2 1\n2 0 0", Want: "0>1:1/1 1>2:1/1", Note: "1 dead link"},
	{Text: "1 2\n2 3\n3 1", Want: "1>2:1/1 1>3:1/1 2>3:1/1"},
	{Text: "0 1\n1 0\n0 1", Want: "0>1:1/1", Note: "1 parallel link"},
	{Text: "x y\n1 2", Want: "1>2:1/1 x>y:1/1", Options: topology.ReadOptions{Header: topology.WithoutHeader}},
	{Text: "x y\na b", Want: "a>b:1/1 x>y:1/1"},
	{Text: "from -> to", Want: "from>to:1/0"},
	{Text: "a -> ->\na %\na {b}", Want: "%>a:1/1 ->>a:0/1 a>{b}:1/1"},
	{Text: "inn -> mill\nx y", Want: "inn>mill:1/0 x>y:1/1"},
	{Text: "inn -\nx y", Want: "x>y:1/1 inn"},
	{Text: "10.0.0.1 fe80::1\ninn mill", Want: "10.0.0.1>fe80::1:1/1 inn>mill:1/1"},
	{Text: "inn mill\nx inn", Want: "inn>mill:1/1 inn>x:1/1"},
	{Text: "Ort Ziel\nn1 n2\nn3 -", Want: "n1>n2:1/1 n3", Note: "as a header"},
	{Text: "Ort Gegenstelle quality\ninn mill 0.5", Want: "inn>mill:0.5/0.5", Note: "as a header"},
	{Text: "Ort Gegenstelle loss\ninn mill 0.25", Want: "inn>mill:0.75/0.75", Note: "as a header"},
	{Text: "Our little mesh\ninn mill 0.5", Want: "inn>mill:0.5/0.5", Note: "1 line of title"},
	{Text: "Our,mesh,in,the,hills\ninn,mill,0.5", Want: "inn>mill:0.5/0.5", Note: "1 line of title"},
	{Text: "Our,little,mesh\ninn,mill,0.5,0.25", Want: "inn>mill:0.5/0.25", Note: "1 line of title"},
	{Text: "Our,little,mesh\n1,2", Want: "1>2:1/1", Note: "1 line of title"},
	{Text: "Mesh\nOrt,Ziel\ninn,mill", Want: "inn>mill:1/1", Note: "1 line of title", Options: topology.ReadOptions{Header: topology.WithHeader}},
	{Text: "from to\nto inn", Want: "inn>to:1/1", Options: topology.ReadOptions{Header: topology.WithHeader}},
	{Text: strings.Repeat("the title has many words\n", 10) + "a b", Want: "a>b:1/1", Note: "10 lines of title"},
	{Text: "from;to\nfrom,to;x", Want: "from,to>x:1/1"},
	{Text: "source target\na b 0.5", Want: "a>b:0.5/0.5"},
}

func TestEdgeLists(t *testing.T) { formattest.ExpectReadings(t, edgeReadings) }

var messyTwins = map[string]string{
	"a b 0.945\nb c 0.07\n":                                         "",
	"  b\tc   0,07\n\n a\u00a0b 94,5 %":                             "",
	"a, b, 0.945\n b ,c , 7%":                                       "",
	"a;b;0,945;;\n;;;;\nb;c;0,07;;":                                 "",
	"a|b|.945\nb|c|7e-2":                                            "",
	`"a" , "b" , "0,945"` + "\n" + `"b ","c","0,07"`:                "",
	" SOURCE \t Target\tQuality (%)\na\tb\t94.5\nb\tc\t7":           "",
	",quality,to,from\n0,0.945,b,a\n1,0.07,c,b":                     "",
	"source,target,quality\na,b,94.5\nb,c,7":                        "as percentages",
	"sep=;\nVon;Nach;Qualität\na;b;0,945\nb;c;0,07":                 "1 line of title",
	"Our mesh\nfrom to quality\na b 0.945\nb c 0.07":                "1 line of title",
	"Links from east to west, in 2026\na b 0.945\nb c 0.07":         "1 line of title",
	"Our mesh,,\n,,\na,b,0.945\nb,c,0.07":                           "1 line of title",
	"Liens\ndépart;arrivée;fiabilité\na;b;0,945\nb;c;0,07":          "as a header",
	"from,to,q\na,b,0.945\nfrom,to,q\nb,c,0.07":                     "1 repeated header",
	"id,source,target,quality,remark\n1,a,b,0.945,\n2,b,c,0.07,wet": "Ignored 2 columns",
}

func TestMessyEdgeListsGiveTheCleanNetwork(t *testing.T) {
	for text, note := range messyTwins {
		formattest.ExpectReadings(t, []formattest.Reading{{Text: text, Want: "a>b:0.945/0.945 b>c:0.07/0.07", Note: note}})
	}
}

var edgeRefusals = map[string]string{
	"0 1 1\n1 0 0\n1 0 0":                                   "1: this is an adjacency matrix",
	"1;0,5;0\n0,5;1;1\n0;1;1":                               "1: this is an adjacency matrix",
	"0 7 3\n7 0 1\n3 1 0":                                   "1: this is an adjacency matrix",
	",a,b\na,0,1\nb,1,0":                                    "1: this is an adjacency matrix",
	"a b c\na 0 1 0\nb 1 0 1\nc 0 1 0":                      "1: this is an adjacency matrix",
	"a,b,c\n0,1,0\n1,0,1\n0,1,0":                            "1: this is an adjacency matrix",
	"0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 1\n1 0 0 1 0": "1: this is an adjacency matrix",
	"1.5 2.5\n3.25 4":                                       `1: "1.5 2.5" looks like coordinates`,
	"inn 0.25 0.5\nmill 0.75 0.5":                           `1: "inn 0.25 0.5" looks like coordinates`,
	"10.0 20.0\n11.0 21.0\n12.0 22.0":                       `1: "10.0 20.0" looks like coordinates`,
	"x,y\n10,20\n11,21":                                     `1: the column "x" holds values`,
	"id,x,y\n1,10,1\n2,11,0":                                `1: the column "x" holds values`,
	"target,quality\ninn,1\nmill,1":                         `1: the header "target quality" has no source column`,
	"to,type,quality\ninn,wifi,1":                           `1: the header "to type quality" has no source column`,
	"source,quality,reverse_quality\ninn,1,1":               `1: the header "source quality reverse_quality" has no target column`,
	strings.Repeat("some line of a log file\n", 11) + "a b": "1: the first 11 rows are no links",
	"from,to,quality\na,b,49":                               `2: the quality "49" is outside`,
	"from,to,quality\na,b,60\nb,c,101":                      `2: the quality "60" is outside`,
	"from,to,tq\na,b,60":                                    `2: the quality "60" is outside`,
	"from,to,one way\na,b,?":                                `2: "?" does not say`,
	"from,to\n\"a\" b,c":                                    "2: text follows a closing quote",
	"a b\nb \"c":                                            "2: a quoted name is broken",
	"from,quality\ninn,good":                                `1: the header "from quality" has no target column`,
	"quality,to\ngood,inn":                                  `1: the header "quality to" has no source column`,
	"0 7 3\n2 0 1\n5 1 0":                                   "1: this is an adjacency matrix",
	"1 0 0\n1 1 1\n0 1 1":                                   "1: this is an adjacency matrix",
	"from,to\n,b":                                           `2: "b" is not a link`,
	"a -> b c d\nx y":                                       `1: the quality "c" is not a number`,
	"from,type,remark\ninn,wifi,wet":                        `1: the header "from type remark" has no target column`,
	"n,from,remark\ninn,mill,wet":                           `1: the header "n from remark" has no target column`,
	"to,n,remark\ninn,mill,wet":                             `1: the header "to n remark" has no source column`,
	"Our mesh\nname,rssi\ninn,-60":                          `2: the column "rssi" holds values`,
	"inn 1.5\nmill 2\nshed 3":                               `1: "inn 1.5" looks like coordinates`,
	"a 0 1 - 0 1\nb 1 0 1 0 0\nc 0 1 0 1 0\nd 0 0 1 0 1\ne 1 0 0 1 7": "1: this is an adjacency matrix",
	"Ort1 Ziel\nn1 n2":               `1: "Ort1 Ziel" may be a header or a link`,
	"n1 Ziel\nn2 n3":                 `1: "n1 Ziel" may be a header or a link`,
	"node Ziel\ninn mill":            `1: "node Ziel" may be a header or a link`,
	"a b\nb\n":                       `2: "b" is not a link`,
	"a\na b\n":                       `1: "a" is not a link`,
	"from,to\na,b\nc,\n":             `3: "c" is not a link`,
	"a b\n\nb c good":                `3: the quality "good" is not a number`,
	"a b good\nb c":                  `1: the quality "good" is not a number`,
	"a b 0.9x\nc d 0.5":              `1: the quality "0.9x" is not a number`,
	"a b NaN":                        `1: the quality "NaN" is not a number`,
	"a b 90":                         `1: the quality "90" is outside 0 to 1`,
	"a b -0.1":                       `1: the quality "-0.1" is outside`,
	"from,to,quality\na,b,1\nb,c,90": `3: the quality "90" is outside`,
	"from,to,quality\na,b,0,9":       `2: "a b 0 9" has 4 cells`,
	"a b\nb c 1 1 1":                 `2: "b c 1 1 1" has too many words`,
	"a b\nb c\nc, d":                 `3: "c, d" mixes separators`,
	"a -> b 1 1":                     "1: a one-way link has the reverse quality",
	"from,to\n\"a\nb\",c\n\"d,e":     "4: a quote is never closed",
	"from,to,one way\na,b,perhaps":   `2: "perhaps" does not say`,
	"Ort,Gegenstelle\nmill,inn":      `1: "Ort Gegenstelle" may be a header or a link`,
	"source target\ntarget relay":    `1: "source target" may be a header or a link`,
	"u v\na b":                       `1: "u v" may be a header or a link`,
	"Mesh 2026\n0 1":                 `1: "Mesh 2026" may be a header or a link`,
	"source relay\nsource target":    `2: "source target" may be a header or a link`,
	"from,to,cost\na,b,0.5":          "1: a cost does not say",
	"from,to\n-,-":                   `2: "- -" is not a link`,
	"a,b\nfrom,to\nb,c":              "1: a link stands above the header",
}

func TestWrongAndAmbiguousEdgeListsAreRefused(t *testing.T) {
	formattest.ExpectRefusals(t, edgeRefusals)
}

func FuzzEdgeList(f *testing.F) {
	others := maps.Clone(edgeRefusals)
	maps.Copy(others, messyTwins)
	formattest.Fuzz(f, edgeReadings, others, topology.Edges, topology.CSV)
}

func table(columns, rows int) string { return strings.Repeat(strings.Repeat("1 ", columns)+"\n", rows) }

func TestLargeTablesAreRefused(t *testing.T) {
	formattest.ExpectRefusals(t, map[string]string{
		table(101, 101):                              "1: this is an adjacency matrix",
		"a b\n" + table(1<<14+1, 1):                  "2: the row has more than 16384 cells",
		"a,b\nb,c\n" + strings.Repeat("1,", 1<<14+1): "3: the row has more than 16384 cells",
	})
}

func TestColumnsGiveTheMediumOfALink(t *testing.T) {
	g, source := formattest.Read(t, "from,to,type,source_mbit,source_mbit\na,b,,6,9\nb,c,tunnel", topology.ReadOptions{})
	expect.Equal(t, "links", g.Connections(), []topology.Connection{{A: 0, B: 1, AToB: 1, BToA: 1, RateA: 6}, {A: 1, B: 2, AToB: 1, BToA: 1, Type: topology.VPN}})
	expect.Equal(t, "notes", source.Notes, []string{`Ignored 1 column: "source_mbit".`})
}
