package batadv

import (
	"cmp"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/internal/base/stopwatch"
	"github.com/batlab/batlab/sim"
)

// player plays a case in the guest.
type player struct {
	*network
	medium  *medium
	module  *module
	monitor *monitor
	began   time.Time
	lags    []float64
}

// play fills in a recording that has its case.
func play(r *Recording) (err error) {
	if r.Case.Script != "" {
		return playScript(r)
	}
	p := &player{network: newNetwork(r.Case)}
	if p.medium, err = newMedium(p.network); err != nil {
		return err
	}
	if p.module, err = newModule(p.network, p.medium.devices); err != nil {
		return err
	}
	if p.monitor, err = newMonitor(p.medium.bridge, p.firstMeshInterface()); err != nil {
		return err
	}
	phases := []func(*Recording) error{p.startNodes, p.settle, p.watch, p.playEvents}
	if p.Gluon {
		town, err := newTownPlayer(p)
		if err != nil {
			return err
		}
		phases = []func(*Recording) error{p.startNodes, p.settle, town.watchTraffic, town.writeMap, town.playFailure}
		r.Town = &TownRecording{}
	}
	if p.Capture != "" {
		capturer, err := newCapturePlayer(p)
		if err != nil {
			return err
		}
		phases = []func(*Recording) error{p.startNodes, capturer.playEvents, capturer.finish}
	}
	p.began = time.Now()
	for _, phase := range phases {
		if err := phase(r); err != nil {
			return err
		}
	}
	slices.Sort(p.lags)
	r.Lag = Lag{Mean: stats.Round(stat.Mean(p.lags, nil)), P99: stats.Round(p.lags[len(p.lags)*99/100]), Max: stats.Round(slices.Max(p.lags))}
	return p.monitor.checkComplete()
}

func (p *player) now() float64 { return time.Since(p.began).Seconds() }

// sleepUntil waits for a time of the case, and notes how late it woke. It does nothing if that time has come.
func (p *player) sleepUntil(at float64) {
	if wait := at - p.now(); wait > 0 {
		time.Sleep(seconds(wait))
		p.lags = append(p.lags, p.now()-at)
	}
}

func (p *player) startNodes(r *Recording) error {
	order := make([]int, len(p.Nodes))
	for node := range order {
		order[node], r.Starts = node, append(r.Starts, rand.Float64()*p.StartSpread)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.Starts[a], r.Starts[b]) })
	for _, node := range order {
		p.sleepUntil(r.Starts[node])
		if err := p.module.start(node); err != nil {
			return err
		}
		r.Starts[node] = stats.Round(p.now())
	}
	return nil
}

func (p *player) settle(*Recording) error { return p.idleUntil(p.Settle) }

// idleUntil waits for a time of the case, and meanwhile empties the monitor's queue.
func (p *player) idleUntil(at float64) error {
	for p.now() < at {
		p.sleepUntil(min(p.now()+p.Interval, at))
		if _, err := p.monitor.drain(); err != nil {
			return err
		}
	}
	return nil
}

func (p *player) read() (tables, error) {
	var arrivals []arrival
	for node, running := range p.running {
		for _, at := range append(p.ports(node), port{node, ownPackets}) {
			for destination := range p.Nodes {
				if running && destination != node {
					arrivals = append(arrivals, arrival{at, destination})
				}
			}
		}
	}
	return p.monitor.probe(arrivals)
}

func (p *player) watch(r *Recording) error {
	// Readings come a little faster than OGMs, so that they do not always come at the same time after one.
	step := 0.97 * p.Interval
	if err := p.monitor.countAnew(); err != nil {
		return err
	}
	sums, from := tally{routes: map[pair]*routeTally{}}, p.now()
	for at := from; at < from+p.Watch; at += step {
		p.sleepUntil(at)
		t, err := p.read()
		listed := map[pair]listedRoute{}
		for node := range p.Nodes {
			err = errors.Join(err, p.module.readDefaultTable(node, listed))
		}
		if err != nil {
			return err
		}
		sums.add(p.network, listed, t)
	}
	p.sleepUntil(from + p.Watch)
	_, err := p.monitor.drain()
	p.monitor.traffic.writeTotals(r, p.now()-from)
	sums.write(r)
	return err
}

// timedOutage is an outage with the time at which its events had taken effect.
type timedOutage struct {
	*outage
	since  float64
	events []sim.Event
}

func (p *player) playEvents(r *Recording) error {
	var outages []timedOutage
	for rest := p.Events; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].At == rest[0].At {
			count++
		}
		p.sleepUntil(rest[0].At)
		o, err := p.openOutage(rest[:count])
		if err != nil {
			return err
		}
		outages, rest = append(outages, o), rest[count:]
		end := p.Until
		if len(rest) > 0 {
			end = rest[0].At
		}
		if err := p.followOutages(outages, end); err != nil {
			return err
		}
	}
	for _, o := range outages {
		for _, e := range o.events {
			r.Recoveries = append(r.Recoveries, Recovery{Event: e, BrokenPairs: len(o.broken), Time: o.recoveryTime(), Loops: o.loops})
		}
	}
	return nil
}

func (p *player) openOutage(events []sim.Event) (timedOutage, error) {
	before, err := p.read()
	failingBefore := before.failing(p.network)
	if err = errors.Join(err, p.cause(events...)); err != nil {
		return timedOutage{}, err
	}
	since := p.now()
	after, err := p.read()
	return timedOutage{newOutage(p.Interval, failingBefore, after.failing(p.network)), since, events}, err
}

// cause makes some events take effect together. Links go first, as nft is slow to start.
func (p *player) cause(events ...sim.Event) (err error) {
	before := maps.Clone(p.delivery)
	for _, e := range events {
		p.apply(e)
	}
	if !maps.Equal(before, p.delivery) {
		err = setDelivery(p.delivery)
	}
	for _, e := range events {
		switch e.Kind {
		case sim.NodeStop:
			err = errors.Join(err, p.module.stop(p.Index(e.Node)))
		case sim.NodeRestart:
			err = errors.Join(err, p.module.start(p.Index(e.Node)))
		}
	}
	return err
}

// awaitPoll waits for the time of a poll. A poll is no longer due once the next one is.
func (p *player) awaitPoll(o timedOutage, poll int) (now float64, due bool) {
	at := o.since + float64(poll)*o.step
	due = at >= p.now()-o.step
	p.sleepUntil(at)
	return p.now(), due
}

// followOutages polls until a time. Loops are put down to the latest outage.
func (p *player) followOutages(outages []timedOutage, end float64) error {
	// Routes are read closely for this long even after an event that seems to break nothing.
	const alertPolls = 10 * stopwatch.PollsPerInterval
	latest := outages[len(outages)-1]
	for poll := 1; latest.since+float64(poll)*latest.step < end; poll++ {
		// Once all is mended, only each eleventh poll is taken. Each tenth would
		// always come at the same time after an OGM.
		if poll > alertPolls && poll%(stopwatch.PollsPerInterval+1) != 0 && !slices.ContainsFunc(outages, timedOutage.open) {
			continue
		}
		now, due := p.awaitPoll(latest, poll)
		if !due {
			continue
		}
		t, err := p.read()
		if err != nil {
			return err
		}
		failing := t.failing(p.network)
		for _, o := range outages {
			o.poll(now-o.since, failing)
		}
		latest.noteLoops(now-latest.since, p.network, t)
	}
	return nil
}
