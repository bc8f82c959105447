package daemon

import (
	"context"
	"errors"
	"time"

	"github.com/batlab/batlab/internal/daemon/kernel"
)

const (
	// batch is the most datagrams that are read before timers get their turn.
	batch = 256
	// heavyLoad is the number of waiting rebroadcasts from which the daemon rests
	// longer. A mesh of some 300 originators reaches it.
	heavyLoad = 16
	// longestWait is how long the end of the context can go unnoticed.
	longestWait = 250 * time.Millisecond
	// refreshRounds is the number of intervals after which interfaces, settings
	// and routes are checked, even if the kernel has told of no change.
	refreshRounds = 30
)

func (d *daemon) loop(ctx context.Context) {
	nextRefresh := refreshRounds * d.Interval
	for ctx.Err() == nil {
		next, rest := d.work()
		time.Sleep(rest)
		changed := d.socket.Wait(d.watcher, min(next-d.now(), longestWait))
		if changed || d.now() >= nextRefresh {
			nextRefresh = d.now() + refreshRounds*d.Interval
			if err := d.refresh(); err != nil {
				d.Log.Warn("cannot follow the kernel", "error", err)
			}
		}
	}
}

// work reads before it runs the timers, so that an echo counts before the next own OGM.
func (d *daemon) work() (next, rest time.Duration) {
	d.lock.Lock()
	defer d.lock.Unlock()
	now := d.now()
	for range batch {
		datagram, arrived := d.socket.Read()
		if !arrived {
			rest = d.rest()
			break
		}
		d.router.Receive(now, datagram)
	}
	return d.router.Advance(d.now()), rest
}

// rest returns how long to sleep so that datagrams gather, since waking up costs more
// than handling many OGMs. Under light load it is short, so that the daemon sends
// when the simulator says it would.
func (d *daemon) rest() time.Duration {
	rest := min(d.Interval, time.Second) / 25
	if d.router.Pending() < heavyLoad {
		return rest / 20
	}
	return rest
}

// refresh reads the interfaces afresh, and puts settings and routes right. The
// first call clears the routes that a killed daemon has left.
func (d *daemon) refresh() error {
	d.lock.Lock()
	defer d.lock.Unlock()
	for i, former := range d.interfaces {
		now, err := kernel.Inspect(former)
		if err != nil {
			return err
		}
		d.interfaces[i] = now
	}
	d.router.SetInterfaces(d.interfaces)
	repairs, err := d.routes.Repair()
	if repairs > 0 && err == nil {
		d.Log.Info("routes repaired", "count", repairs)
	}
	return errors.Join(err, d.settings.Apply(d.interfaces, len(d.Announce) > 0))
}
