package assess

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/topology"
)

// mesh is a map as it is simulated, as it stands or after a change.
type mesh struct {
	source  *topology.Graph
	variant batman.Variant
	values  settings.Values
	// settings are those that the values give.
	settings sim.Settings
	// connections have the chances that frames arrive. The rest follows from them.
	connections []topology.Connection
	adjacency   topology.Adjacency
	islands     [][]int
	islandOf    []int
	// gateways is in ascending order, and stated has each node's, or NoNode.
	gateways, stated []int
	// allPairs says that the map has no gateway.
	allPairs bool
	removed  int
	// present is the mesh that this one is a change of, if it is one.
	present *mesh
}

// Settings returns those that an assessment takes.
func Settings() []settings.Option {
	shared := []string{"interval", "retries", "loss", "runs", "seed"}
	for _, own := range settings.OwnSettings(Variants()) {
		shared = append(shared, own.Name)
	}
	return slices.DeleteFunc(settings.Options(), func(o settings.Option) bool {
		return !slices.Contains(shared, o.Name) || o.Name == dummyPrimary
	})
}

// Variants returns those that can play a few floods alone.
func Variants() []batman.Variant {
	return slices.DeleteFunc(batman.Variants(), func(v batman.Variant) bool { return v.Definition().FloodsOptional == nil })
}

const dummyPrimary = "dummy-primary"

// defaults are those of Gluon, and the seven tries that 802.11 gives a frame.
var defaults = settings.Values{"preset": "gluon", dummyPrimary: "1", "retries": "6", "runs": "4"}

func newMesh(o Options) (m *mesh, notes []string, err error) {
	if o.Variant.Definition().FloodsOptional == nil {
		return nil, nil, fmt.Errorf("variant %s cannot assess a map: choose from %s", o.Variant.Name(), words.List(settings.VariantNames(Variants())))
	}
	m = &mesh{source: o.Map, variant: o.Variant, connections: o.Map.Connections(), removed: topology.NoNode}
	if err := m.set(o.Values); err != nil {
		return nil, nil, err
	}
	if o.TQ {
		notes = undoAsymmetryPenalty(m.connections)
	}
	if err := m.findGateways(o.Gateways); err != nil {
		return nil, nil, err
	}
	if m.connect(); len(m.islands[0]) < 2 {
		return nil, nil, errors.New("no link of the map works in both directions, so it has no routes to assess: try --undirected")
	}
	return m, notes, nil
}

// set overrides the settings, and fits the times of a run to them.
func (m *mesh) set(values settings.Values) (err error) {
	if err := settings.CheckOwners(values, []batman.Variant{m.variant}); err != nil {
		return err
	}
	merged := maps.Clone(defaults)
	maps.Copy(merged, m.values)
	maps.Copy(merged, values)
	m.values = merged
	if m.settings, err = merged.Resolve(m.source.Len(), nil); err != nil {
		return err
	}
	// The windows must fill, and the routes then cross the mesh.
	const settlingRounds, watchedRounds = 12, 50
	s := &m.settings
	s.Sample, s.Warmup = s.Interval(), float64(s.Window+settlingRounds)*s.Interval()
	s.Until = s.Warmup + watchedRounds*s.Interval()
	return errors.Join(s.Validate(), m.variant.Validate(s.Params))
}

func (m *mesh) findGateways(named []string) error {
	for _, name := range named {
		id, err := m.source.ID(name)
		if err != nil {
			return fmt.Errorf("--gateway: %w", err)
		}
		m.gateways = append(m.gateways, id)
	}
	for id := range m.source.Len() {
		details := m.source.Details(id)
		if m.stated = append(m.stated, details.Gateway); details.IsGateway {
			m.gateways = append(m.gateways, id)
		} else if details.Gateway != topology.NoNode {
			m.gateways = append(m.gateways, details.Gateway)
		}
	}
	slices.Sort(m.gateways)
	m.gateways, m.allPairs = slices.Compact(m.gateways), len(m.gateways) == 0
	return nil
}

// connect works out who can reach whom. A pair whose parallel links each work
// one way only is not connected, as no link of it can be confirmed.
func (m *mesh) connect() {
	m.adjacency, m.islandOf = make(topology.Adjacency, m.source.Len()), make([]int, m.source.Len())
	for _, c := range m.connections {
		if c.AToB > 0 && c.BToA > 0 {
			m.adjacency[c.A], m.adjacency[c.B] = append(m.adjacency[c.A], c.B), append(m.adjacency[c.B], c.A)
		}
	}
	for id, neighbours := range m.adjacency {
		slices.Sort(neighbours)
		m.adjacency[id] = slices.Compact(neighbours)
	}
	m.islands = m.adjacency.Islands()
	for number, island := range m.islands {
		for _, id := range island {
			m.islandOf[id] = number
		}
	}
}

func (m *mesh) isGateway(id int) bool {
	_, found := slices.BinarySearch(m.gateways, id)
	return found
}

// destinations returns the nodes toward which routes are judged.
func (m *mesh) destinations() []int {
	if !m.allPairs {
		return m.gateways
	}
	if m.present != nil {
		return slices.DeleteFunc(m.present.destinations(), func(id int) bool { return id == m.removed })
	}
	// A small map is worth the time to play all its floods.
	const budget, wholeBudget = 80_000, 250_000
	if m.source.Len()*2*len(m.connections) <= wholeBudget {
		sample, _ := m.sample(2*wholeBudget, nil)
		return sample
	}
	sample, _ := m.sample(budget, nil)
	return sample
}

// sample draws nodes from each island, about as many as cause a budget of
// receptions in a round. It also says how many nodes each stands for.
func (m *mesh) sample(budget int, certain []int) (ids []int, standsFor []float64) {
	const least = 8
	ids, standsFor = slices.Clone(certain), slices.Repeat([]float64{1}, len(certain))
	// One order for all states makes them draw the same nodes where they can.
	rank := rand.New(rand.NewPCG(m.settings.Seed, 0)).Perm(m.source.Len())
	for _, island := range m.islands {
		rest := slices.DeleteFunc(slices.Clone(island), func(id int) bool { return len(island) < 2 || slices.Contains(certain, id) })
		slices.SortFunc(rest, func(a, b int) int { return rank[a] - rank[b] })
		drawn := rest[:min(len(rest), max(least, budget/(2*len(m.connections)+1)))]
		for _, id := range drawn {
			ids, standsFor = append(ids, id), append(standsFor, float64(len(rest))/float64(len(drawn)))
		}
	}
	return ids, standsFor
}

func (m *mesh) ref(id int) Ref {
	if id == topology.NoNode {
		return Ref{}
	}
	return Ref{id, m.source.Details(id).FileID, m.source.Name(id)}
}

func (m *mesh) refs(ids []int) []Ref {
	refs := make([]Ref, len(ids))
	for i, id := range ids {
		refs[i] = m.ref(id)
	}
	return refs
}
