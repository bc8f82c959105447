// Package sweep runs the product of lists of settings, saves each point as it
// finishes, and merges the shards of a sweep that was spread over machines.
package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

const maxPoints = 100_000

// Plan is a sweep whose points are all valid.
type Plan struct {
	// Sweep has every point, with no results yet.
	report.Sweep
	// Simulate is the command that runs one point, given --point.
	Simulate    string
	experiments []sim.Experiment
}

// NewPlan lists a scenario's points.
func NewPlan(s scenario.Scenario, load scenario.Loader, header report.Header, maxMemory int64) (*Plan, error) {
	p := &Plan{Sweep: report.Sweep{Header: header, Description: s.Description, Swept: []string{}}}
	count := 1
	for _, axis := range s.Sweep {
		p.Swept = append(p.Swept, axis.Name)
		if count *= len(axis.Values); count > maxPoints {
			return nil, fmt.Errorf("%s: the sweep has more than %d points: shorten its lists", s.Path, maxPoints)
		}
	}
	for _, bound := range []string{"interval-min", "interval-max"} {
		if slices.Contains(p.Swept, "interval") && (s.Settings[bound] != "" || slices.Contains(p.Swept, bound)) {
			return nil, fmt.Errorf("%s sweeps interval, which %s would override: leave out one of them", s.Path, bound)
		}
	}
	load = remember(load)
	for index := range count {
		values := s.ValuesAt(index + 1)
		if err := p.add(s, index+1, load, maxMemory); err != nil && len(values) > 0 {
			return nil, fmt.Errorf("%w (at %s)", err, p.Label(values))
		} else if err != nil {
			return nil, err
		}
	}
	return p, p.fingerprint()
}

func (p *Plan) add(s scenario.Scenario, number int, load scenario.Loader, maxMemory int64) (err error) {
	values := s.ValuesAt(number)
	if s, err = s.AtPoint(number); err != nil {
		return err
	}
	e, setup, err := s.Experiment(load, maxMemory)
	p.Variants, p.experiments = setup.Variants, append(p.experiments, e)
	p.Points = append(p.Points, report.SweepPoint{
		Number: number, Values: values, Topology: setup.Topology, Settings: setup.Settings, Qualities: setup.Qualities, Dynamics: setup.Dynamics,
		Questions: setup.Questions,
	})
	return err
}

// remember returns a loader that reads each network only once.
func remember(load scenario.Loader) scenario.Loader {
	type network struct {
		graph *topology.Graph
		about report.Topology
	}
	known := map[string]network{}
	return func(spec string, seed uint64) (g *topology.Graph, about report.Topology, err error) {
		key := spec
		if topology.IsGenerator(spec) {
			key = fmt.Sprint(spec, " ", seed)
		}
		if n, ok := known[key]; ok {
			return n.graph, n.about, nil
		}
		if g, about, err = load(spec, seed); err == nil {
			known[key] = network{g, about}
		}
		return g, about, err
	}
}

// fingerprint identifies the work, whatever the path and layout of its file.
// Saved sweeps depend on it, so a new setting must be left out of JSON at its default.
func (p *Plan) fingerprint() error {
	hash := sha256.New()
	encoder := json.NewEncoder(hash)
	err := errors.Join(encoder.Encode(p.Swept), encoder.Encode(p.Variants))
	for _, point := range p.Points {
		about := report.Topology{Digest: point.Topology.Digest}
		if p.dependsOnConnections() {
			about.ConnectionsDigest = point.Topology.ConnectionsDigest
		}
		point.Topology = about
		err = errors.Join(err, encoder.Encode(point))
	}
	p.Fingerprint = hex.EncodeToString(hash.Sum(nil))
	return err
}

// dependsOnConnections reports whether rates and interfaces belong in the fingerprint. The
// variants of batlab 0.1 ignore both, and sweeps saved with them must keep their
// fingerprints.
func (p *Plan) dependsOnConnections() bool {
	return slices.ContainsFunc(p.Variants, func(name string) bool {
		return !slices.Contains([]string{"literal", "alternative", "alternative-verbatim", "iv", "loopfree"}, name)
	})
}

// Notes returns what was dropped or assumed in reading the networks.
func (p *Plan) Notes() (notes []string) {
	for _, point := range p.Points {
		for _, note := range point.Topology.Notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

// Shard is one of Count parts of a sweep, counted from 1. It has every
// Count-th point, which spreads slow settings over all parts.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Whole is the only shard of a sweep that is not split.
var Whole = Shard{1, 1}

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if s := (Shard{index, count}); indexErr == nil && countErr == nil && s.valid() {
		return s, nil
	}
	return Shard{}, fmt.Errorf("write I/N with I from 1 to N, such as 2/8, and N at most %d", maxPoints)
}

func (s Shard) valid() bool { return s.Index >= 1 && s.Index <= s.Count && s.Count <= maxPoints }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// numbers returns the shard's points, of a sweep that has total.
func (s Shard) numbers(total int) (numbers []int) {
	for number := s.Index; number <= total; number += s.Count {
		numbers = append(numbers, number)
	}
	return numbers
}

func (s Shard) has(number, total int) bool {
	return number >= s.Index && number <= total && (number-s.Index)%s.Count == 0
}
