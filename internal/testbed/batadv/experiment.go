package batadv

import (
	"cmp"
	"strconv"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// vethMbit is the rate that an interface of the bed reports unless it is given one.
const vethMbit = 10_000

// Experiment returns the simulation of the case, events included.
func (c Case) Experiment(runs int) (sim.Experiment, error) {
	e := sim.Experiment{Settings: sim.Mesh(), Dynamics: sim.Dynamics{Events: c.Events}, Interfaces: map[sim.InterfaceName]batman.Interface{}}
	variant, err := batman.Lookup(map[Algorithm]string{IV: "adv-iv", V: "adv-v"}[c.Algorithm])
	if err != nil {
		return e, err
	}
	e.Variants = []batman.Variant{variant}

	// The module varies its interval by 20 ms, and probes only real wifi.
	const jitter = 0.02
	s := &e.Settings
	s.Runs, s.Warmup, s.Until, s.Sample = runs, c.Settle, c.Duration(), c.Interval
	s.IntervalMin, s.IntervalMax, s.FirstMin, s.FirstMax = c.Interval-jitter, c.Interval+jitter, c.Interval, c.Interval+c.StartSpread
	s.Own = s.Own.With("hop-penalty", float64(c.HopPenalty)).With("elp-probes", 0)

	var nodes []topology.Node
	for _, n := range c.Nodes {
		nodes = append(nodes, topology.Node{Name: n.Name})
		for i, iface := range n.Interfaces {
			stated := batman.Interface{Penalty: iface.HopPenalty}
			if iface.HalfDuplex {
				stated.Medium = batman.Wifi
			}
			e.Interfaces[sim.InterfaceName{Node: n.Name, Interface: strconv.Itoa(i)}] = stated
		}
	}
	var connections []topology.Connection
	for _, l := range c.Links {
		a, b := c.Index(l.A.Node), c.Index(l.B.Node)
		connections = append(connections, topology.Connection{
			A: a, B: b, AToB: l.Delivery[0], BToA: l.Delivery[1],
			InterfaceA: strconv.Itoa(l.A.Interface), InterfaceB: strconv.Itoa(l.B.Interface),
			RateA: cmp.Or(c.Nodes[a].Interfaces[l.A.Interface].Mbit, vethMbit), RateB: cmp.Or(c.Nodes[b].Interfaces[l.B.Interface].Mbit, vethMbit),
		})
	}
	e.Topology, err = topology.FromConnections(nodes, connections)
	return e, err
}
