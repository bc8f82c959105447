package batadv

import (
	"flag"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

var compare = flag.String("compare", "testdata", "the `folder` of recordings that the model is held against")

// The targets for the model.
const (
	overlapSlack                       = 0.02
	mostTQError, mostThroughputPercent = 5, 3
	mostBytesError, mostRecoveryError  = 0.1, 0.15
)

// expectAgreement allows a recovery to be off by some further seconds.
func expectAgreement(t *testing.T, c Comparison, recoverySlack float64) {
	t.Helper()
	// On perfect links many routes tie exactly. The bed then favours the same
	// one each time, as all its nodes share a clock, while the model varies.
	if c.Case.Lossy() && c.Overlap < c.Noise-overlapSlack {
		t.Errorf("the next hops differ: %v", c)
	}
	if most := map[Algorithm]float64{IV: mostTQError, V: mostThroughputPercent}[c.Case.Algorithm]; !(c.ScoreError <= most) {
		t.Errorf("the scores differ: %v", c)
	}
	if !(c.Bytes.Error() <= mostBytesError) {
		t.Errorf("the traffic differs: %v", c)
	}
	if len(c.Case.Events) > 0 && !(c.Recovery.Error() <= mostRecoveryError+recoverySlack/c.Recovery.Module) {
		t.Errorf("the recovery differs: %v", c)
	}
}

func TestTheModelAgreesWithRecordings(t *testing.T) {
	firsts, _ := filepath.Glob(filepath.Join(*compare, "*.1.json"))
	if len(firsts) == 0 {
		t.Fatalf("%s has no recordings", *compare)
	}
	runs := 20
	if testing.Short() {
		runs = 3
	}
	table := []string{TableHead}
	for _, first := range firsts {
		paths, _ := filepath.Glob(strings.TrimSuffix(first, "1.json") + "*.json")
		var takes []*Recording
		for _, path := range paths {
			r, err := Load(path)
			expect.NoError(t, err)
			takes = append(takes, r)
		}
		c, err := Compare(t.Context(), runs, takes...)
		expect.NoError(t, err)
		expectAgreement(t, c, 0)
		table = append(table, fmt.Sprint(c))
	}
	t.Log("\n" + strings.Join(table, "\n"))
}
