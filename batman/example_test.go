package batman_test

import (
	"fmt"
	"log"

	"github.com/batlab/batlab/batman"
)

// A node confirms its link by an echo, and then finds a route over it.
func Example() {
	variant, err := batman.Lookup("literal")
	if err != nil {
		log.Fatal(err)
	}
	nodes := variant.NewNetwork(batman.PaperParams(), [][]batman.NodeID{{1}, {0}})
	send := func(from batman.NodeID) {
		m, _ := nodes[from].Originate()
		for relayed := true; relayed; {
			var out batman.OGM
			receiver := nodes[1-m.Sender]
			d := receiver.Receive(0, &m, &out)
			fmt.Printf("node %d, rule %s: %s\n", receiver.ID(), d.Rule(), d.Reason())
			m, relayed = out, d.Relayed()
		}
	}
	send(0)
	send(1)
	fmt.Println("node 0 reaches node 1 through slot", nodes[0].NextHop(1))
	// Output:
	// node 1, rule 5.2.7: relayed as unidirectional: from its originator, link not confirmed
	// node 0, rule 5.3: echo stored: the link to the sender is bidirectional
	// node 0, rule 5.2.6+5.2.7: ranked and relayed: newer, from its originator
	// node 1, rule 5.3: echo stored: the link to the sender is bidirectional
	// node 0 reaches node 1 through slot 0
}
