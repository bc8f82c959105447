package batadv

import (
	"errors"
	"maps"
	"math/rand/v2"
)

// townPlayer has the phases that only a town has. Many towns are recorded at
// once, so it reads no more than it needs.
type townPlayer struct {
	*player
	vpn *vpn
	// routes is the latest reading, which has only the routes of round trips.
	routes tables
}

func newTownPlayer(p *player) (*townPlayer, error) {
	v, err := newVPN(p.network, p.medium.devices)
	return &townPlayer{player: p, vpn: v}, err
}

func (p *townPlayer) watchTraffic(r *Recording) (err error) {
	p.monitor.receivers = map[port]frameSocket{}
	for _, at := range p.meshPorts() {
		if p.monitor.receivers[at], err = newFrameSocket(p.medium.devices[at]); err != nil {
			return err
		}
	}
	err = p.monitor.countAnew()
	from := p.now()
	err = errors.Join(err, p.idleUntil(from+p.Watch))
	counted, duration := p.monitor.traffic, p.now()-from
	counted.writeTotals(r, duration)
	r.Town.Traffic, r.Town.TVLVBytes = counted.byInterface(p.network, duration), counted.primaryTVLVBytes(p.Case)
	for _, socket := range p.monitor.receivers {
		err = errors.Join(err, socket.checkComplete(), socket.close())
	}
	p.monitor.receivers = nil
	return errors.Join(err, p.vpn.checkRunning())
}

func (p *townPlayer) writeMap(r *Recording) error {
	selections, err := p.module.readSelections()
	tqs := map[hop]float64{}
	for node := range p.Nodes {
		err = errors.Join(err, p.module.readNeighbours(node, tqs))
	}
	r.Town.Map = newMap(p.Case, selections, tqs)
	return err
}

func (p *townPlayer) playFailure(r *Recording) error {
	if len(p.Events) == 0 {
		return nil
	}
	// The watch ends a little late. The delay counts from then, so that short ones are as likely as long ones.
	e := p.Events[0]
	p.sleepUntil(max(e.At, p.now()) + rand.Float64()*p.FailureSpread)
	before, err := p.readFailingRoundTrips()
	if err = errors.Join(err, p.cause(e), p.vpn.fail()); err != nil {
		return err
	}
	since := p.now()
	after, err := p.readFailingRoundTrips()
	o := timedOutage{outage: newOutage(p.Interval, before, after), since: since}
	for poll := 1; err == nil && float64(poll)*o.step <= p.Until-e.At && o.open(); poll++ {
		if now, due := p.awaitPoll(o, poll); due {
			after, err = p.readFailingRoundTrips()
			o.poll(now-since, after)
		}
	}
	r.Town.Failure = o.byRouter(p.network, before)
	return errors.Join(err, p.vpn.checkRunning())
}

func (p *townPlayer) readFailingRoundTrips() (map[pair]bool, error) {
	selections, err := p.module.readSelections()
	err = errors.Join(err, p.vpn.readSessions(), p.readRoutes(roundTripPairs(selections)))
	return p.routes.failingRoundTrips(p.network, selections), err
}

// readRoutes probes along the routes of the last reading, and then further where
// they have changed.
func (p *townPlayer) readRoutes(pairs []pair) error {
	wanted, asked := p.routes.consulted(pairs), map[arrival]bool{}
	for p.routes = (tables{}); ; wanted = p.routes.consulted(pairs) {
		var arrivals []arrival
		for a := range wanted {
			if !asked[a] && p.running[a.at.node] {
				asked[a], arrivals = true, append(arrivals, a)
			}
		}
		if len(arrivals) == 0 {
			return nil
		}
		answers, err := p.monitor.probe(arrivals)
		if err != nil {
			return err
		}
		maps.Copy(p.routes, answers)
	}
}
