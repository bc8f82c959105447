package link

import (
	"errors"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

func TestALinkLapsesOnlyIfItsEchoCanExpire(t *testing.T) {
	line, err := topology.Generate("line:2", 1)
	literal, lookupErr := batman.Lookup("literal")
	if err = errors.Join(err, lookupErr); err != nil {
		t.Fatal(err)
	}
	// Only the target sends a second OGM, which outdates the echo of its first.
	for timeout, want := range map[int][2]bool{1: {true, false}, 2: {false, false}} {
		s := untimed.Settings{Params: batman.PaperParams(), TargetOGMs: 2, OGMs: 1}
		s.LinkTimeout = timeout
		links, err := Search(untimed.New(line, literal, s), search.NewGuard(t.Context(), 0, nil))
		if err != nil {
			t.Fatal(err)
		}
		if got := links[0].Lapses; got != want {
			t.Errorf("with a link timeout of %d, the ends lapse %v, want %v", timeout, got, want)
		}
	}
}
