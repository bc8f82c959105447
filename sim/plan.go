package sim

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// plan is a valid experiment, in the form that its runs share.
type plan struct {
	Experiment
	wiring  *wiring
	tunnels *tunnelPlan
	// nodeSettings are by node. ogmRate is the own OGMs of all nodes in a second.
	nodeSettings    []*Settings
	longestInterval tick
	ogmRate         float64
	gateways        []int
	selected        selection
	samples         []tick
	ageStep, warmup tick
	events          []plannedEvent
	movement        *plannedMovement
	// metrics are the built-in ones, and then the measures.
	metrics []Metric
	target  int
	looks   []int

	// surveys are of the first network: with merged links, and with physical ones.
	surveys [2]survey
}

func newPlan(e Experiment) (*plan, error) {
	if err := e.check(); err != nil {
		return nil, err
	}
	s := &e.Settings
	if s.Sample == 0 {
		s.Sample = s.suitableSample(e.Topology.Len(), e.Dynamics)
	}
	p := &plan{
		Experiment: e, looks: s.looks(),
		ageStep: ticks(s.Forget / batman.ForgetAges), warmup: ticks(s.Warmup),
	}
	for at := tick(0); at < ticks(s.Until); at += ticks(s.Sample) {
		p.samples = append(p.samples, at)
	}
	p.samples = append(p.samples, ticks(s.Until))
	if err := cmp.Or(p.planNodeSettings(), p.planQuestions(), p.planMovement(), e.Dynamics.Churn.check(*s)); err != nil {
		return nil, err
	}
	if err := p.planWiring(); err != nil {
		return nil, err
	}
	if err := p.planEvents(); err != nil {
		return nil, err
	}
	p.tunnels = newTunnelPlan(p.wiring, s.Tunnels == Redial && !e.Dynamics.Static(), p.endangers)
	p.gateways = slices.DeleteFunc(e.Topology.Gateways(), func(id int) bool { return id >= p.destinations() })
	return p, cmp.Or(p.planSelection(), p.checkMemory())
}

// judgesThroughput reports whether rates mean anything in the experiment.
func (p *plan) judgesThroughput() bool {
	return p.wiring.statedRates || slices.ContainsFunc(p.Variants, func(v batman.Variant) bool { return v.Traits().Rates })
}

// interfaceLimit returns the most interfaces that a node can have in all variants.
func (p *plan) interfaceLimit() int {
	limit := batman.ManyInterfaces
	for _, v := range p.Variants {
		if traits := v.Traits(); traits.Interfaces && !traits.ManyInterfaces {
			limit = batman.MaxInterfaces
		}
	}
	return limit
}

func (p *plan) tellsInterfacesApart() bool {
	return slices.ContainsFunc(p.Variants, func(v batman.Variant) bool { return v.Traits().Interfaces })
}

// selectsGateways reports whether the nodes of a variant have gateways to select from.
func (p *plan) selectsGateways(v batman.Variant) bool {
	return v.Definition().Gateways != nil && len(p.gateways) > 0
}

// destinations returns how many nodes, from the first, are routed to.
func (p *plan) destinations() int {
	if p.Focus != nil {
		return len(p.Focus.StandsFor)
	}
	return p.Topology.Len()
}

// planNodeSettings works out the settings of each node. Nodes that are alike share them.
func (p *plan) planNodeSettings() error {
	known := map[topology.Settings]*Settings{{}: &p.Settings}
	for id := range p.Topology.Len() {
		own := p.Topology.Details(id).Settings
		if known[own] == nil {
			known[own] = new(p.Settings.Of(own))
			for _, v := range p.Variants {
				if err := known[own].checkFor(v); err != nil {
					return fmt.Errorf("node %q: %w", p.Topology.Name(id), err)
				}
			}
		}
		p.nodeSettings = append(p.nodeSettings, known[own])
		p.longestInterval, p.ogmRate = max(p.longestInterval, ticks(known[own].IntervalMax)), p.ogmRate+1/known[own].Interval()
	}
	return nil
}

// gatewayTiming returns until when nodes keep the gateway that the topology gives
// them, and for how long they list a gateway that has fallen silent.
func (p *plan) gatewayTiming() (heldUntil, listed tick) {
	// While links are first measured, any gateway may seem best. Nodes are let go
	// in time for the first event, so that it meets the gateways that they stay with.
	const settlingRounds = 2
	heldUntil = max(p.warmup, tick(p.Settings.Window)*p.longestInterval)
	if len(p.events) > 0 {
		heldUntil = min(heldUntil, ticks(p.events[0].At)-settlingRounds*p.longestInterval)
	}
	// The kernel lists a silent originator for twice as long as its next hops.
	return heldUntil, 2 * ticks(p.Settings.Forget)
}

func (p *plan) planWiring() (err error) {
	stated := map[int]map[string]batman.Interface{}
	for name, iface := range p.Interfaces {
		id, err := p.Topology.ID(name.Node)
		if err != nil || name.Interface == "" || int(iface.Medium) >= media {
			return fmt.Errorf("interface %q of node %q needs a name, a node that exists, and a known medium", name.Interface, name.Node)
		}
		if stated[id] == nil {
			stated[id] = map[string]batman.Interface{}
		}
		stated[id][name.Interface] = iface
	}
	p.wiring, err = newWiring(wiringConfig{
		topology: p.Topology, stated: stated, moves: p.movement.moves,
		separate: p.Settings.UnnamedInterfaces == Separate, interfaceLimit: p.interfaceLimit(),
	})
	return err
}

func (p *plan) networkConfig(v batman.Variant) networkConfig {
	c := networkConfig{
		wiring: p.wiring, variant: v, params: p.Settings.Params, loss: p.Settings.Loss, retries: p.Settings.Retries, destinations: p.destinations(),
	}
	for _, s := range p.nodeSettings {
		c.own = append(c.own, s.Own)
	}
	return c
}

func (p *plan) mediumConfig(v batman.Variant) mediumConfig {
	s, size := &p.Settings, p.Topology.Len()
	c := mediumConfig{
		buffer: s.Buffer, delay: between(s.DelayMin, s.DelayMax), warmup: p.warmup,
		shortestInterval: ticks(s.IntervalMin), longestInterval: p.longestInterval,
		cores: p.coresPerRun(), inFlight: p.inFlight(), mostInFlight: p.mostInFlight(),
		nodeBytes: v.StateBytes(size, p.slots()), tableBytes: p.stateBytes(v),
	}
	first := map[*Settings]batman.NodeID{}
	for id, own := range p.nodeSettings {
		if _, seen := first[own]; !seen {
			first[own] = batman.NodeID(id)
		}
		c.firstAlike = append(c.firstAlike, first[own])
	}
	if p.Focus != nil {
		c.standsFor, c.floodsFrom = p.Focus.StandsFor, ticks(p.Focus.From)
	}
	if p.Focus != nil && p.Focus.NearestGateways {
		c.endsFloods = make([]bool, size)
		for _, id := range p.gateways {
			c.endsFloods[id] = true
		}
	}
	return c
}
