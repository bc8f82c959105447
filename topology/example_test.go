package topology_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/batlab/batlab/topology"
)

func ExampleGenerate() {
	g, err := topology.Generate("ring:5", 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Adjacency().Distances(0))
	// Output: [0 1 2 2 1]
}

func ExampleRead() {
	g, _, err := topology.Read(strings.NewReader("# our street\nbakery church\n\nchurch school\n"), topology.ReadOptions{Name: "street"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Names(), len(g.Pairs()))
	// Output: [bakery church school] 2
}
