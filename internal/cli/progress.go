package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// onTerminal reports whether a person is watching the command's stderr.
func onTerminal(cmd *cobra.Command) bool {
	file, isFile := cmd.ErrOrStderr().(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// showProgress draws a bar on a terminal. update takes the share done, and is
// nil where nothing is drawn. finish takes the bar away.
func showProgress(cmd *cobra.Command, label string) (update func(done float64), finish func()) {
	if !onTerminal(cmd) {
		return nil, func() {}
	}
	const steps = 1000
	bar := progressbar.NewOptions(steps,
		progressbar.OptionSetWriter(cmd.ErrOrStderr()), progressbar.OptionSetDescription(label),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true))
	// A bar that cannot be drawn is no reason to stop the work.
	shown := 0
	return func(done float64) {
		if step := int(done * steps); step != shown {
			shown = step
			_ = bar.Set(step)
		}
	}, func() { _ = bar.Clear() }
}
