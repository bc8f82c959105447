package cli

import (
	"fmt"
	"os"
	"time"

	"github.com/dustin/go-humanize"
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

// showSearch keeps one line up to date on a terminal. A search has no known
// end, so there is no bar. update is nil where nothing is drawn.
func showSearch(cmd *cobra.Command, label string) (update func(states, memory int64), finish func()) {
	if !onTerminal(cmd) {
		return nil, func() {}
	}
	start, width := time.Now(), 0
	show := func(line string) {
		width = max(width, len(line))
		cmd.PrintErrf("\r%-*s\r", width, line)
	}
	return func(states, memory int64) {
		rate := int64(float64(states) / time.Since(start).Seconds())
		show(fmt.Sprintf("%s: %s states, %s a second, %s", label, humanize.Comma(states), humanize.Comma(rate), humanize.Bytes(uint64(memory))))
	}, func() { show("") }
}
