// Package batmantest checks a variant against the contract that the engines
// rely on. It says nothing on whether the variant routes well.
package batmantest

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/batlab/batlab/batman"
)

const networks, steps = 100, 400

// Check runs a variant on small networks, with seeded random constants, timers,
// losses, orders of delivery and altered messages. It returns the first breach
// of the contract:
//
//   - The same state and message always give the same result.
//   - All state is in the table, and a claim to be separable is true.
//   - A message that waits in a queue has the same effect as one that does not.
//   - Every decision has a rule and a reason.
//   - Messages and next hops stay within the network's ids, numbers and slots.
//
// In a test, call it as in:
//
//	if err := batmantest.Check(variant); err != nil {
//		t.Fatal(err)
//	}
func Check(v batman.Variant) error {
	if err := v.Validate(batman.MeshParams()); err != nil {
		return err
	}
	for seed := range uint64(networks) {
		n := newNetwork(v, rand.New(rand.NewPCG(seed, 0)))
		for step := range steps {
			node := n.nodes[n.random.IntN(len(n.nodes))]
			if err := cmp.Or(n.step(node), node.Err(), n.checkRoutes(node)); err != nil {
				return fmt.Errorf("step %d on network %d, with %+v, at node %d: %w", step, seed, n.params, node.ID(), err)
			}
		}
	}
	return nil
}
