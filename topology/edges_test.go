package topology

import "testing"

var edgeReadings = []reading{
	{text: "a b", want: "a>b:1/1"},
	{text: "a b\nc d # two islands", want: "a>b:1/1 c>d:1/1"},
	{text: "node1 node2\nnode3 node4", want: "node1>node2:1/1 node3>node4:1/1"},
	{text: "graph b\nb strict", want: "b>graph:1/1 b>strict:1/1"},
	{text: "a b\nb a", want: "a>b:1/1"},
	{text: "a b 0.9\nb a 0.5", want: "a>b:0.9/0.5"},
	{text: "a b 0.9 0.5", want: "a>b:0.9/0.5"},
	{text: "a b 0.9 0", want: "a>b:0.9/0"},
	{text: "a -> b\nc <- b\nc -- d\nd <-> e", want: "a>b:1/0 b>c:1/0 c>d:1/1 d>e:1/1"},
	{text: "a b\nb c\nc b", want: "a>b:1/0 b>c:1/1", options: ReadOptions{Directed: true}},
	{text: "c -\na b", want: "a>b:1/1 c"},
	{text: "a b 0.5\na b 0.7", want: "a>b:0.7/0.7", note: "Merged 1 parallel link"},
	{text: "a b\nc c", want: "a>b:1/1 c", note: "1 link from a node to itself (line 2)"},
	{text: "a b 0", want: "a b", note: "1 link with quality 0"},
	{text: "a b 0.5\nb c", want: "a>b:0.5/0.5 b>c:1/1", note: "quality 1 for 1 link"},
	{text: "a b 51", want: "a>b:0.2/0.2", options: ReadOptions{Unit: TQ}},
	{text: "a b 4", want: "a>b:0.5/0.5", options: ReadOptions{Unit: ETX}},
	{text: "a b 4", want: "a>b:0.25/0.25", options: ReadOptions{Unit: Inverse}},
	{text: "a b 120", want: "a>b:1/1", options: ReadOptions{Unit: NoUnit}},
	{text: "from,to,loss (%)\na,b,70", want: "a>b:0.3/0.3"},
	{text: "from,to,ETX\na,b,4", want: "a>b:0.5/0.5", note: "1/sqrt(ETX)"},
	{text: "Source,Target,Type,Weight\na,b,Directed,0.5", want: "a>b:0.5/0", note: `column "Weight" as the quality`},
	{text: "from,to,type\na,b,wifi", want: "a>b:1/1", note: `Ignored 1 column: "type"`},
	{text: "from,to\n'=a,\"b, \"\"c\"\"\"\n't,'-", want: "'t>-:1/1 =a>b, \"c\":1/1"},
	{text: "Town Hall,Old Mill\nOld Mill,Inn", want: "Inn>Old Mill:1/1 Old Mill>Town Hall:1/1"},
	{text: "source relay\nrelay target\nsource target", want: "relay>source:1/1 relay>target:1/1 source>target:1/1", options: ReadOptions{Header: WithoutHeader}},
	{text: "Ort Gegenstelle\nmill inn", want: "inn>mill:1/1", note: "as a header", options: ReadOptions{Header: WithHeader}},
	{text: "from to\nmill inn", want: "from>to:1/1 inn>mill:1/1", options: ReadOptions{Header: WithoutHeader}},
	{text: "a,b\n0,1", want: "0>1:1/1", note: "as a header"},
	{text: "node1,node2\n0,1", want: "0>1:1/1", note: "as a header"},
	{text: "Router A;Router B\nmill;inn", want: "inn>mill:1/1", note: "as a header"},
	{text: "Our mesh\nnode1 node2\n0 1", want: "0>1:1/1", note: `"node1 node2", as a header`},
	{text: "mill,,\nfrom,to\nmill,inn", want: "inn>mill:1/1", note: "1 line of title"},
	{text: "start end 0.5\nend mill 1", want: "end>mill:1/1 end>start:0.5/0.5"},
	{text: "mill inn\nmill inn", want: "inn>mill:1/1", note: "1 parallel link"},
	{text: "0 1 {}\n2 3 {'kind': 'wifi', 'quality': 0.5}", want: "0>1:1/1 2>3:0.5/0.5", note: "quality 1 for 1 link"},
	{text: "source,target,source_tq,target_tq\na,b,0,0.5", want: "a>b:0.5/0.5", note: "at one end"},
	{text: "from,to,distance\na,b,0.3", want: "a>b:1/1", note: "Ignored 1 column"},
	{text: "a b 0", want: "a>b:1/1", options: ReadOptions{Unit: NoUnit}},
	{text: "Old Mill,a\nOld\u00a0Mill,b", want: "Old Mill>a:1/1 Old Mill>b:1/1"},
	{text: "from,to\n1,2.0\n2,3.0", want: "1>2:1/1 2>3:1/1"},
	{text: "from,to\n1.0,1.1", want: "1.0>1.1:1/1"},
	{text: "from,to\n#3,a\na,b", want: "a>b:1/1", note: "1 row with # in front"},
	{text: "source target\na b 0.5", want: "a>b:0.5/0.5"},
}

func TestEdgeLists(t *testing.T) { expectReadings(t, edgeReadings) }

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
		expectReadings(t, []reading{{text: text, want: "a>b:0.945/0.945 b>c:0.07/0.07", note: note}})
	}
}

var edgeRefusals = map[string]string{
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

func TestWrongAndAmbiguousEdgeListsAreRefused(t *testing.T) { expectRefusals(t, edgeRefusals) }
