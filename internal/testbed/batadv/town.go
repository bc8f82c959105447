package batadv

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/batlab/batlab/sim"
)

// Town returns a small Freifunk town with no failure. A cable joins its servers,
// north and south, and = is a tunnel:
//
//	north = kiosk
//	south = farm
//	south = school - tower - cottage
//	north = cafe - bakery - church - mill - library = south
//
// The links from bakery to library lose frames. Church is nearer to north.
func Town() (c Case, err error) {
	err = readCase(caseFiles, "cases/town.json", &c)
	return c, err
}

// WithFailure returns the town with one event at the end of its watch, under a
// name such as link-down-church-mill. No surviving node is told of the failure.
//
// A node-stop also ends the node's fastd. A link-down of a tunnel leaves the
// router free to dial another server, and an uplink-down blocks them all.
func (c Case) WithFailure(e sim.Event) Case {
	e.At = c.Settle + c.Watch
	c.Name, c.Events = strings.ReplaceAll(e.String(), " ", "-"), []sim.Event{e}
	return c
}

func (c Case) checkNoTown() error {
	if c.FailureSpread != 0 {
		return errors.New("a failure spread needs gluon")
	}
	for i, n := range c.Nodes {
		if c.tapOf(i).index != nobody || n.Server || n.Clients != 0 {
			return fmt.Errorf("node %q: a server, a tunnel or clients need gluon", n.Name)
		}
	}
	return nil
}

func (c Case) checkTown() error {
	switch {
	case c.Algorithm != IV:
		return fmt.Errorf("a town needs %s, as its map has TQs", IV)
	case len(c.servers()) == 0:
		return errors.New("a town needs a server")
	case c.FailureSpread < 0:
		return errors.New("the failure spread cannot be negative")
	case len(c.Events) > 1:
		return errors.New("a town has at most one event")
	case len(c.Events) == 1 && (c.Events[0].Kind == sim.NodeRestart || c.Events[0].Kind == sim.LinkUp):
		return fmt.Errorf("the event of a town must be a failure, and %s is none", c.Events[0].Kind)
	}
	for i, l := range c.Links {
		if err := c.checkTownLink(l); err != nil {
			return fmt.Errorf("link %d: %w", i+1, err)
		}
	}
	for i, n := range c.Nodes {
		if err := c.checkTownNode(i); err != nil {
			return fmt.Errorf("node %q: %w", n.Name, err)
		}
	}
	return nil
}

func (c Case) checkTownLink(l Link) error {
	switch a, b := c.portOf(l.A), c.portOf(l.B); {
	case !c.isTap(a) && !c.isTap(b):
		return nil
	case c.isTap(a) != c.isTap(b) || c.Nodes[a.node].Server == c.Nodes[b.node].Server:
		return errors.New("a tunnel must join the taps of a router and a server")
	case l.Delivery != [2]float64{1, 1}:
		return errors.New("a tunnel cannot lose frames")
	}
	return nil
}

func (c Case) checkTownNode(index int) error {
	n := c.Nodes[index]
	tap := c.tapOf(index)
	otherRouter := func(t tunnel) bool { return t.router != index }
	switch {
	case len(n.Interfaces) < 2 || n.Interfaces[0] != Interface{}:
		return errors.New("it needs an interface 0 with no settings, as its dummy, and one more")
	case tap.index == nobody && n.Server:
		return errors.New("a server needs a tunnel interface")
	case tap.index == nobody:
		return nil
	case slices.ContainsFunc(n.Interfaces[tap.index+1:], func(i Interface) bool { return i.Tunnel }):
		return errors.New("it has more than one tunnel interface")
	case n.Interfaces[tap.index].HalfDuplex:
		return errors.New("a tunnel cannot have half duplex")
	case !n.Server && len(slices.DeleteFunc(c.firstTunnels(), otherRouter)) != 1:
		return errors.New("its tunnel interface needs exactly one link, to its first server")
	}
	return nil
}
