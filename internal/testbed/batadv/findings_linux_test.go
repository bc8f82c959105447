package batadv

import (
	"encoding/json"
	"flag"
	"os"
	"sync"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

var townFile = flag.String("town", "", "assess the real town, cause each failure that is named, and save all that in this `file`")

func TestAssessAgreesWithTheRealTown(t *testing.T) {
	if *townFile == "" {
		t.Skip("the town takes an hour: ask for it with -town")
	}
	town, err := Town()
	expect.NoError(t, err)
	intact := Record(t, town)
	trial := townTrial{FormatVersion, intact.Module, *intact.Town, map[string][]Failure{}}
	var adding sync.Mutex
	t.Run("failures", func(t *testing.T) {
		for _, f := range findingsOf(assessTown(t, trial.Intact)) {
			// Who is cut off does not vary, but times do.
			takes := 1
			if f.downtime != nil {
				takes = 8
			}
			for range takes {
				t.Run(f.event.String(), func(t *testing.T) {
					t.Parallel()
					r := Record(t, town.WithFailure(f.event))
					t.Logf("the lag was %+v s", r.Lag)
					adding.Lock()
					defer adding.Unlock()
					trial.Failures[f.event.String()] = append(trial.Failures[f.event.String()], *r.Town.Failure)
				})
			}
		}
	})
	data, err := json.Marshal(trial)
	if err == nil {
		err = os.WriteFile(*townFile, append(data, '\n'), 0o644)
	}
	if err != nil {
		t.Error(err)
	}
	expectFindingsHold(t, trial)
}
