package page

import (
	"testing"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/capture"
	"github.com/batlab/batlab/internal/study/capture/capturetest"
)

func TestACapturesPagePlotsItsTraffic(t *testing.T) {
	needsBrowser(t)
	// Frames of 125 bytes are 1 kbit each.
	flood := func(node int, from float64) capturetest.Flood {
		return capturetest.Flood{OGM: capturetest.OGM{Originator: node, TVLVBytes: 87}, Interval: 1, From: from, Until: 4}
	}
	c, err := capture.Read(t.Context(), capturetest.File{}.Of(capturetest.Floods(flood(1, 0), flood(2, 2))...), nil)
	must(t, err)
	b := open(t, Capture(report.NewCapture(report.NewHeader("capture"), hostileName, c)))
	expect(t, "sections", each[string](b, "section", "e.id"), []string{"series", "traffic", "originators", "settings"})
	b.expectLine("kbit_per_second", "OGM", [][2]float64{{0, 1}, {1, 1}, {2, 2}, {3, 2}})
	expect(t, "CSV", b.saveCSV("kbit_per_second")[3][:5], []string{"OGM", "kbit_per_second", "2", "1", "2"})
	b.expectText("#originators tbody", "02:00:00:00:00:01")
	expect(t, "markup from the file's name", b.count("header b"), 1)
	b.darkPhone()
}
