package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify"
)

func Example() {
	triangle, err := topology.Generate("ring:3", 0)
	if err != nil {
		log.Fatal(err)
	}
	variant, err := batman.Lookup("alternative")
	if err != nil {
		log.Fatal(err)
	}
	model := verify.Model{Topology: triangle, Variant: variant, Settings: verify.Paper()}
	model.Settings.Losses = 1

	modest := verify.Always("no more marks than OGMs", func(s verify.State) bool {
		return s.Ranking(1, s.Target(), 2).Window.Count() <= s.Sent(s.Target())
	})
	result, err := verify.Check(context.Background(), model, verify.Options{
		Properties: []verify.Property{modest, verify.LoopFree()},
		Unreduced:  true,
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range result.Properties {
		fmt.Printf("%s: %s\n", p.Name, p.Verdict)
		if p.Trace != nil {
			fmt.Printf("after %d steps, %s\n", len(p.Trace.Steps), p.Trace.Violation.Text)
		}
	}
	// Output:
	// no more marks than OGMs: holds
	// loop-free: violated
	// after 11 steps, the best next hops to 0 form a loop: 1 -> 2 -> 1
}
