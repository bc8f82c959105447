// Package sim runs the protocol of package batman in simulated time, and
// compares variants over many runs.
//
// [Run] carries out an [Experiment]. Its [Report] depends on the experiment's
// settings alone, not on the number of goroutines. [Observe] plays one of its
// runs again, OGM by OGM.
package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
)

// Experiment is a set of runs to carry out.
type Experiment struct {
	Topology *topology.Graph
	// Variants are each compared with the first.
	Variants []batman.Variant
	Settings Settings
	Dynamics Dynamics

	// Interfaces sets the penalty, or another medium, for single interfaces. It
	// adds those that no link names. A node's primary interface is the first by name.
	Interfaces map[InterfaceName]batman.Interface
	// Focus, if set, leaves most floods out.
	Focus *Focus
	// Routes, if set, asks for [Result.Routes].
	Routes *RouteSelection
	// Properties ask for [Result.Properties]. Measures join the metrics.
	Properties []Property
	Measures   []Measure

	// Jobs is the most cores to use, and with 0 all. They go to runs first. Any
	// that are left share the work of a run.
	Jobs int
	// MaxMemory is the most bytes that runs may need together. Fewer run at
	// once to keep within it, and if one alone would not, the experiment is
	// refused. With 0 there is no limit.
	MaxMemory int64
	// Progress, if set, is told which share of the work is done, from 0 to 1.
	// Calls come from any goroutine, one at a time.
	Progress func(done float64)
	// Watch, if set, is asked for an observer before each run of each variant,
	// which saves playing a run again with [Observe]. Runs are numbered from 0.
	// Calls come from any goroutine, and several runs may be watched at once.
	Watch func(variant batman.Variant, run int) Observer
}

// Validate returns the error that [Run] would refuse the experiment with.
func (e Experiment) Validate() error {
	_, err := newPlan(e)
	return err
}

// plan is a valid experiment, in the form that its runs share.
type plan struct {
	Experiment
	wiring
	tunnelPlan
	// nodeSettings are by node. ogmRate is the own OGMs of all nodes in a second.
	nodeSettings    []*Settings
	longestInterval tick
	ogmRate         float64
	gateways        []int
	selected        selection
	delay           uniform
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

type survey struct {
	once    sync.Once
	optimum optimum
	islands [][]int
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
		delay: between(s.DelayMin, s.DelayMax), ageStep: ticks(s.Forget / batman.ForgetAges), warmup: ticks(s.Warmup),
	}
	for at := tick(0); at < ticks(s.Until); at += ticks(s.Sample) {
		p.samples = append(p.samples, at)
	}
	p.samples = append(p.samples, ticks(s.Until))
	isServer := e.Topology.Servers()
	if err := cmp.Or(p.planNodeSettings(), p.planQuestions(), p.planMovement(), e.Dynamics.Churn.check(*s)); err != nil {
		return nil, err
	}
	if err := p.planWiring(isServer); err != nil {
		return nil, err
	}
	if err := p.planEvents(); err != nil {
		return nil, err
	}
	p.planTunnels(isServer)
	p.planGateways()
	return p, cmp.Or(p.planSelection(), p.checkMemory())
}

func (e Experiment) check() error {
	switch {
	case e.Topology == nil:
		return errors.New("the experiment has no topology")
	case len(e.Variants) == 0:
		return errors.New("the experiment has no variant: name at least one")
	case e.Jobs < 0:
		return fmt.Errorf("jobs %d is negative: use 1 or more, or 0 for one on each core", e.Jobs)
	}
	for i, v := range e.Variants {
		if v.Name() == "" {
			return errors.New("a variant is the zero value: get one from batman.Lookup")
		}
		if err := e.Settings.checkFor(v); err != nil {
			return err
		}
		if slices.ContainsFunc(e.Variants[:i], func(other batman.Variant) bool { return other.Name() == v.Name() }) {
			return fmt.Errorf("variant %s is named twice: name each once", v.Name())
		}
	}
	return e.checkFocus()
}

// firstOptimum returns the optimum at the start of every run, given a network in that state.
func (p *plan) firstOptimum(n *network) (*optimum, [][]int) {
	s := &p.surveys[0]
	if len(n.pairs) > len(p.merged) {
		s = &p.surveys[1]
	}
	s.once.Do(func() {
		s.optimum.survey(n, p.cores())
		s.islands = n.adjacency().Islands()
	})
	return &s.optimum, s.islands
}
