package cli

import (
	"context"
	"strconv"

	"github.com/batlab/batlab/internal/output/page"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
)

func (h *htmlFile) writeTraces(result *report.Verification, newPage func(*report.Verification) (*page.Page, error)) error {
	if !h.wanted() {
		return nil
	}
	p, err := newPage(result)
	if err != nil {
		return err
	}
	return h.write(p)
}

// writeReproduction makes the paper's timed experiment once more, as a reproduction keeps no series.
func (h *htmlFile) writeReproduction(ctx context.Context, result *report.Reproduction, jobs int) error {
	if !h.wanted() {
		return nil
	}
	e, setup, err := scenario.Default().Override(settings.Values{"seed": strconv.FormatUint(result.Seed, 10)}).Experiment(scenario.Generated, 0)
	if err != nil {
		return err
	}
	recorder := page.NewRecorder(e, 0, nil)
	e.Jobs, e.Watch = jobs, recorder.Watch
	outcome, err := sim.Run(ctx, e)
	if err != nil {
		return err
	}
	return h.write(page.Reproduction(result, report.NewSimulation(setup, outcome), recorder))
}
