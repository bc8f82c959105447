package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// The paper's experiment: literal against alternative.
func ExampleRun() {
	g, err := topology.Generate("paper", 1)
	if err != nil {
		log.Fatal(err)
	}
	report, err := sim.Run(context.Background(), sim.Experiment{Topology: g, Variants: batman.Variants()[:2], Settings: sim.Paper()})
	if err != nil {
		log.Fatal(err)
	}
	alternative := report.Results[1]
	for _, key := range []string{"route_errors", "ogms_sent"} {
		fmt.Println(alternative.Variant, "is", alternative.Comparison.Differences[key].Verdict, "on", key)
	}
	// Output:
	// alternative is better on route_errors
	// alternative is worse on ogms_sent
}
