package testbed

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/batlab/batlab/internal/testbed/testenv"
)

// Batmand is a running batmand.
type Batmand struct {
	*Process
	host *Host
	run  string
}

// StartBatmand runs batmand with a /run of its own, as its socket has a fixed path.
func (h *Host) StartBatmand(args ...string) *Batmand {
	h.tb.Helper()
	testenv.Program(h.tb, "batmand")
	testenv.Program(h.tb, "unshare")
	b := &Batmand{host: h, run: h.tb.TempDir()}
	b.Process = h.Start(b.command(append([]string{"--no-detach"}, args...)...)...)
	Eventually(h.tb, "batmand has started", func() bool {
		_, err := os.Stat(filepath.Join(b.run, "batmand.socket"))
		return err == nil
	})
	return b
}

func (b *Batmand) command(args ...string) []string {
	return append([]string{"unshare", "--mount", "sh", "-c", `mount -n --bind "$0" /run && exec batmand "$@"`, b.run}, args...)
}

// Route is a next hop, and the path quality through it.
type Route struct {
	Via     string
	Quality int
}

var batmandRoute = regexp.MustCompile(`(?m)^\s*([0-9.]+)\s+\(\s*(\d+)\)\s+([0-9.]+) \[`)

// Routes asks batmand for its routes, by destination. That takes up to a second.
func (b *Batmand) Routes() (map[string]Route, error) {
	table, err := b.host.Command(b.command("-c", "-b", "-d1")...).Output()
	routes := map[string]Route{}
	for _, row := range batmandRoute.FindAllStringSubmatch(string(table), -1) {
		quality, _ := strconv.Atoi(row[2])
		routes[row[1]] = Route{row[3], quality}
	}
	return routes, err
}
