package assess

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/stats"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/topology"
)

// after returns the mesh with one change, written as NAME=VALUE.
func (m *mesh) after(change string) (*mesh, error) {
	changed := *m
	changed.present, changed.connections = m, slices.Clone(m.connections)
	var err error
	switch name, value, _ := strings.Cut(change, "="); name {
	case "remove-node":
		err = changed.removeNode(value)
	case "remove-link":
		err = changed.removeLink(value)
	case "add-link":
		err = changed.addLink(value)
	default:
		err = changed.trySetting(name, value)
	}
	if err != nil {
		return nil, err
	}
	changed.connect()
	// A node whose gateway the change takes away chooses another.
	changed.stated = slices.Clone(m.stated)
	for id, gateway := range m.stated {
		if gateway != topology.NoNode && changed.islandOf[id] != changed.islandOf[gateway] {
			changed.stated[id] = topology.NoNode
		}
	}
	return &changed, nil
}

func (m *mesh) trySetting(name, value string) error {
	choices := []string{"remove-node=NODE", "remove-link=NODE,NODE", "add-link=NODE,NODE"}
	for _, option := range Settings() {
		if option.Name == name {
			return m.set(settings.Values{name: value})
		}
		choices = append(choices, option.Name+"=N")
	}
	return errors.New("there is no such change: choose from " + strings.Join(choices, ", "))
}

func (m *mesh) removeNode(name string) error {
	id, err := m.source.ID(name)
	if err != nil {
		return err
	}
	m.removed = id
	m.connections = slices.DeleteFunc(m.connections, func(c topology.Connection) bool { return c.A == id || c.B == id })
	m.gateways = slices.DeleteFunc(slices.Clone(m.gateways), func(gateway int) bool { return gateway == id })
	return nil
}

// ends reads two names with a comma between them. Names may have commas too.
func (m *mesh) ends(text string) (a, b int, err error) {
	err = errors.New("name two nodes, with a comma between them")
	for i, letter := range text {
		if letter != ',' {
			continue
		}
		a, errA := m.source.ID(text[:i])
		b, errB := m.source.ID(text[i+1:])
		if err = cmp.Or(errA, errB); err == nil && a == b {
			return 0, 0, errors.New("both ends are the same node")
		} else if err == nil {
			return a, b, nil
		}
	}
	return 0, 0, err
}

func (m *mesh) removeLink(text string) error {
	a, b, err := m.ends(text)
	before := len(m.connections)
	m.connections = slices.DeleteFunc(m.connections, func(c topology.Connection) bool { return linkElement(c.A, c.B) == linkElement(a, b) })
	if err == nil && len(m.connections) == before {
		return errors.New("the map has no such link")
	}
	return err
}

// addLink reads NODE,NODE and then perhaps a type and a chance. The link is
// perfect unless a chance is given, and has an interface of its own at each end.
func (m *mesh) addLink(text string) error {
	c := topology.Connection{AToB: 1, BToA: 1, InterfaceA: "added", InterfaceB: "added"}
	for {
		var err error
		if c.A, c.B, err = m.ends(text); err == nil {
			m.connections = append(m.connections, c)
			return nil
		}
		comma := strings.LastIndex(text, ",")
		if strings.Count(text, ",") < 2 {
			return err
		}
		if linkType, typeErr := topology.ParseLinkType(text[comma+1:]); typeErr == nil {
			c.Type = linkType
		} else if chance, numberErr := settings.ParseNumber(text[comma+1:]); numberErr == nil && chance > 0 && chance <= 1 {
			c.AToB, c.BToA = chance, chance
		} else {
			return fmt.Errorf("%q is no node, type of link or chance from 0 to 1: write NODE,NODE,wifi,0.8", text[comma+1:])
		}
		text = text[:comma]
	}
}

// newlyCutOff counts the nodes that a change cuts off, as a weak point does.
func (m *mesh) newlyCutOff() (count int) {
	for _, island := range m.present.islands {
		parts, largest, left := map[int]int{}, 0, 0
		for _, id := range island {
			if id != m.removed {
				parts[m.islandOf[id]]++
				largest, left = max(largest, parts[m.islandOf[id]]), left+1
			}
		}
		if m.allPairs {
			count += left - largest
		} else if slices.ContainsFunc(island, m.present.isGateway) {
			for part, size := range parts {
				if !slices.ContainsFunc(m.islands[part], m.isGateway) {
					count += size
				}
			}
		}
	}
	return count
}

// criteria are the figures by which a node gains or loses, the weightiest first.
// Scores are not among them, as a hop penalty changes those with no change of way.
var criteria = []struct {
	key    string
	figure func(Figures) float64
	// gain is 1 for the least change that matters.
	gain func(before, after float64) float64
}{
	{"working", func(f Figures) float64 { return f.Working }, func(before, after float64) float64 { return (after - before) / 0.5 }},
	{"throughput_mbit", func(f Figures) float64 { return f.Throughput }, func(before, after float64) float64 {
		return (after - before) / (0.2 * max(before, after, 0.001))
	}},
	{"first_try", func(f Figures) float64 { return f.FirstTry }, func(before, after float64) float64 { return (after - before) / 0.1 }},
	{"hops", func(f Figures) float64 { return f.Hops }, func(before, after float64) float64 { return (before - after) / 0.9 }},
}

// beyondChance reports whether the 95% interval of a difference excludes 0. A
// single run has none, and is taken at its word.
func beyondChance(before, after []Figures, figure func(Figures) float64) bool {
	var differences stats.Sample
	for run := range min(len(before), len(after)) {
		differences.Add(figure(after[run]) - figure(before[run]))
	}
	if differences.N() < 2 {
		return true
	}
	interval := new(stats.Student).Interval(&differences)
	return interval[0] > 0 || interval[1] < 0
}

// shifts returns the nodes whose way clearly gets better, and worse.
func shifts(before, after []Node) (gains, losses []Shift) {
	// A node whose routes work this much less is not said to gain by those that are left.
	const lessWorking = 0.05
	was := map[Ref]Node{}
	for _, n := range before {
		was[n.Node] = n
	}
	gains, losses = []Shift{}, []Shift{}
	decided := map[Ref]bool{}
	for _, criterion := range criteria {
		var found []Shift
		for _, n := range after {
			old := was[n.Node]
			shift := Shift{n.Node, criterion.key, criterion.figure(old.Figures), criterion.figure(n.Figures), n.NextHop}
			gain := criterion.gain(shift.Before, shift.After)
			matters := gain <= -1 || gain >= 1 && n.Working > old.Working-lessWorking
			if !decided[n.Node] && matters && beyondChance(old.ByRun, n.ByRun, criterion.figure) {
				decided[n.Node], found = true, append(found, shift)
			}
		}
		size := func(s Shift) float64 { return math.Abs(criterion.gain(s.Before, s.After)) }
		slices.SortStableFunc(found, func(a, b Shift) int { return cmp.Compare(size(b), size(a)) })
		for _, shift := range found {
			if criterion.gain(shift.Before, shift.After) > 0 {
				gains = append(gains, shift)
			} else {
				losses = append(losses, shift)
			}
		}
	}
	return gains, losses
}
