package batman_test

import (
	"fmt"
	"log"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/batman/batmantest"
)

// This reading of the draft ranks and relays only an OGM with a newer number.
func ExampleReading() {
	newer := func(f batman.Facts) bool { return f.Newer }
	variant := batman.Reading{Name: "first-copy", Summary: "only the first copy counts", Rank: newer, Relay: newer}.Variant()
	fmt.Println(variant.Name(), "keeps the contract:", batmantest.Check(variant) == nil)
	// Output: first-copy keeps the contract: true
}

// A node confirms its link by an echo, and then finds a route over it.
func ExampleDriver() {
	variant, err := batman.Lookup("literal")
	if err != nil {
		log.Fatal(err)
	}
	var out batman.Output
	nodes := variant.NewDrivers(batman.PaperParams(), []batman.Wiring{batman.OneInterface(1), batman.OneInterface(0)}, &out)
	for _, node := range nodes {
		node.Originate()
		for len(out.Sent) > 0 {
			m := out.Sent[0]
			receiver := nodes[1-m.Sender]
			d := receiver.Receive(0, &m)
			fmt.Printf("node %d, rule %s: %s\n", receiver.ID(), d.Rule(), d.Reason())
		}
	}
	fmt.Println("node 0 reaches node 1 through slot", nodes[0].NextHop(1))
	// Output:
	// node 1, rule 5.2.7: relayed as unidirectional: from its originator, link not confirmed
	// node 0, rule 5.3: echo stored: the link to the sender is bidirectional
	// node 0, rule 5.2.6+5.2.7: ranked and relayed: newer, from its originator
	// node 1, rule 5.3: echo stored: the link to the sender is bidirectional
	// node 0 reaches node 1 through slot 0
}
