package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/batlab/batlab/internal/daemon/kernel"
	"github.com/batlab/batlab/internal/daemon/router"
)

// Config is what a daemon is told to do.
type Config struct {
	router.Config
	// Interfaces are names. The first gives the node its address.
	Interfaces []string
	// Table is the number of the routing table.
	Table int
	Files
	// Metrics is the address at which to serve Prometheus metrics, if any.
	Metrics string
	Log     *slog.Logger
}

// DefaultRunDir is where a daemon keeps its files.
const DefaultRunDir = "/run/batlab"

// Files says where a daemon's files are. They are named after the network
// namespace, so the daemons of a testbed can share a directory.
type Files struct {
	RunDir string
	// Socket, if set, overrides the path of the status socket.
	Socket string
}

// SocketPath returns the path of the status socket.
func (f Files) SocketPath() string { return cmp.Or(f.Socket, f.path(".sock")) }

func (f Files) path(suffix string) string { return filepath.Join(f.RunDir, kernel.Namespace()+suffix) }

type daemon struct {
	Config
	start time.Time

	socket   *kernel.Socket
	watcher  *kernel.Watcher
	routes   *kernel.Routes
	settings *kernel.Settings

	// lock guards the fields below and socket.Overflows, which the goroutines that
	// serve the status and the metrics read.
	lock        sync.Mutex
	router      *router.Router
	interfaces  []router.Interface
	routeErrors uint64
}

// Run routes until the context ends, and then leaves the machine as it found it.
func Run(ctx context.Context, config Config) (err error) {
	d := &daemon{Config: config, start: time.Now()}
	undo := func(step func() error) { err = errors.Join(err, step()) }
	if err := d.check(); err != nil {
		return err
	}
	d.router = router.New(d.Config.Config, d, d.Log, rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())))
	// The port comes first. Only one daemon can hold it, so a second one stops
	// before it touches the routes or the files of the first.
	if d.socket, err = kernel.Listen(); err != nil {
		return err
	}
	defer undo(d.socket.Close)
	if err := makeRunDir(d.RunDir); err != nil {
		return fmt.Errorf("%w: choose another directory with --run-dir", err)
	}
	listener, err := listenPrivately(d.SocketPath())
	if err != nil {
		return fmt.Errorf("%w: choose another path with --socket", err)
	}
	defer undo(listener.Close)
	go d.serveStatus(listener)
	if d.Metrics != "" {
		server, err := d.serveMetrics()
		if err != nil {
			return err
		}
		defer undo(server.Close)
	}
	if d.settings, err = kernel.OpenSettings(d.path(".json")); err != nil {
		return err
	}
	defer undo(d.settings.Restore)
	if d.routes, err = kernel.OpenRoutes(d.Table); err != nil {
		return err
	}
	defer undo(d.routes.Close)
	if d.watcher, err = kernel.Watch(); err != nil {
		return err
	}
	defer undo(d.watcher.Close)
	if err := d.refresh(); err != nil {
		return err
	}
	d.Log.Info("started", "variant", d.Variant.Name(), "interval", d.Interval.String(), "socket", d.SocketPath())
	d.loop(ctx)
	d.Log.Info("stopping")
	return nil
}

// check refuses what cannot work, before anything is changed.
func (d *daemon) check() error {
	if err := d.Validate(len(d.Interfaces)); err != nil {
		return err
	}
	for _, name := range d.Interfaces {
		found, err := kernel.Inspect(router.Interface{Name: name})
		device, _, isAlias := strings.Cut(name, ":")
		switch {
		case err != nil:
			return err
		case found.Index == 0:
			return fmt.Errorf("there is no interface %q: ip link lists them", device)
		case slices.ContainsFunc(d.interfaces, func(i router.Interface) bool { return i.Index == found.Index }):
			return fmt.Errorf("interface %s is named twice: name each once", device)
		case !found.Address.IsValid() && isAlias:
			return fmt.Errorf("no IPv4 address has the label %[1]s: add one with ip address add ADDRESS/LENGTH dev %[2]s label %[1]s", name, device)
		case !found.Address.IsValid():
			return fmt.Errorf("interface %[1]s has no IPv4 address: add one with ip address add ADDRESS/LENGTH dev %[1]s", name)
		case found.Address.IsLoopback():
			return fmt.Errorf("interface %s has a loopback address, and reaches no neighbour: name another", name)
		}
		d.interfaces = append(d.interfaces, found)
	}
	return kernel.CheckPrivileges()
}

// makeRunDir refuses a directory such as /tmp, where anyone could leave a list
// of settings for the daemon to restore.
func makeRunDir(path string) error {
	if err := os.MkdirAll(path, 0o755); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err == nil && info.Mode().Perm()&0o002 != 0 {
		return fmt.Errorf("any user can write to %s, and so have the daemon change kernel settings", path)
	}
	return err
}

// now is read from the monotonic clock, which setting the date does not move.
func (d *daemon) now() time.Duration { return time.Since(d.start) }

// Broadcast implements [router.Host].
func (d *daemon) Broadcast(on router.Interface, datagram []byte) error {
	return d.socket.Broadcast(on, datagram)
}

// SetRoute implements [router.Host]. If the kernel refuses the route, the next
// refresh tries again and logs a warning.
func (d *daemon) SetRoute(destination netip.Prefix, hop router.Hop) {
	switch err := d.routes.Set(destination, hop); {
	case err != nil:
		d.routeErrors++
		d.Log.Debug("route failed", "error", err)
	case hop.Via.IsValid():
		d.Log.Debug("route set", "destination", destination, "via", hop.Via)
	default:
		d.Log.Debug("route removed", "destination", destination)
	}
}
