package batadv

import (
	"errors"
	"time"

	"github.com/vishvananda/netlink"
)

// capturePlayer has the phases of a case with a captured node. It sends no probes.
type capturePlayer struct {
	*player
	node    int
	tcpdump *tcpdump
}

func newCapturePlayer(p *player) (*capturePlayer, error) {
	node := p.Index(p.Capture)
	var devices []netlink.Link
	for _, at := range p.ports(node) {
		devices = append(devices, p.medium.devices[at])
		if err := netlink.LinkSetUp(p.medium.devices[at]); err != nil {
			return nil, err
		}
	}
	t, err := startTcpdump(devices)
	// The devices go down again, so that tcpdump hears nothing before the node does.
	return &capturePlayer{p, node, t}, errors.Join(err, p.module.stop(node))
}

func (p *capturePlayer) playEvents(*Recording) error {
	for _, e := range p.Events {
		if err := errors.Join(p.idleUntil(e.At), p.cause(e)); err != nil {
			return err
		}
	}
	return p.idleUntil(p.Duration())
}

// finish cuts all links first, so that the capture has each rebroadcast that was
// still queued, and no frame that came too late for the table.
func (p *capturePlayer) finish(r *Recording) error {
	const longestQueueing = 500 * time.Millisecond
	if err := setDelivery(nil); err != nil {
		return err
	}
	time.Sleep(longestQueueing)
	r.Capture = &CaptureRecording{Primary: port{node: p.node}.address().String()}
	rows, err := p.module.list(p.node, commandGetOriginators)
	for _, row := range rows {
		if row.isRoute() {
			r.Capture.Routes = append(r.Capture.Routes, CapturedRoute{row.originator.address().String(), row.neighbour.address().String(), int(row.score)})
		}
	}
	return errors.Join(err, p.module.stop(p.node), p.tcpdump.stop())
}
