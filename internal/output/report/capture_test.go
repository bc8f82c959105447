package report

import (
	"fmt"
	"testing"

	"github.com/batlab/batlab/internal/study/capture"
	"github.com/batlab/batlab/internal/study/capture/packet"
	"github.com/batlab/batlab/internal/study/capture/replay"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestTheFindingsOfACaptureQuoteTheFirstFiveOddities(t *testing.T) {
	c := &Capture{Capture: &capture.Capture{Originators: []capture.Originator{{Interval: 5, TVLVBytes: 44}}}}
	for i := range 5 {
		c.Oddities = append(c.Oddities, capture.Oddity{Text: fmt.Sprint(i+1, ".")})
	}
	const five = "The capture shows the OGMs of 1 node. A typical one sends every 5 s, with 44 bytes of announcements (TVLVs). 1. 2. 3. 4. 5."
	expect.Equal(t, "with five", c.originatorFinding(), five)
	c.Oddities = append(c.Oddities, capture.Oddity{Text: "6."})
	expect.Equal(t, "with six", c.originatorFinding(), five+" The JSON has all 6 oddities.")
}

func TestARebroadcastThatOnlyTheModelSendsIsSetAgainstNone(t *testing.T) {
	predicted := &replay.Rebroadcast{
		Originator: packet.Address{2, 0, 0, 0, 0, 7}, Interface: packet.Address{2, 0, 0, 0, 0, 1}, Seq: 12, Score: 900, TTL: 49, TVLVBytes: 28,
	}
	c := &Capture{Capture: &capture.Capture{Result: &replay.Result{ScoreUnit: "kbit/s", Rebroadcasts: replay.Rebroadcasts{
		Tally: replay.Tally{Unsent: 1}, FirstMiss: &replay.Miss{Time: 2, Predicted: predicted},
	}}}}
	expect.Equal(t, "finding", c.predictionFinding(), "The node sent no rebroadcast, so nothing confirms these routes or settings. "+
		"The model predicted 1 rebroadcast that the node did not send. Where the two differ, the real routes may differ too.")
	// An OGM of B.A.T.M.A.N. V has no previous sender.
	expect.Equal(t, "rows", cellsOf(c.missTable()), []string{
		"originator|none|02:00:00:00:00:07", "interface||02:00:00:00:00:01", "sequence number||12", "kbit/s||900", "TTL||49", "flags||0x00", "TVLV bytes||28",
	})
}
