package verify

import (
	"fmt"
	"strings"

	"github.com/batlab/batlab/verify/internal/untimed"
)

// Property is something that must hold in every state, or in every final one.
// A state is final when all OGMs are sent and all queues are empty.
type Property struct {
	name      string
	kind      untimed.Kind
	final     bool
	predicate func(State) bool
}

// LoopFree says that no destination's best next hops ever form a cycle. In a
// variant with interfaces, it says that no packet is ever forwarded in one.
func LoopFree() Property { return Property{name: "loop-free", kind: untimed.LoopFree} }

// LinksDiscovered says that in every final state, both ends of each two-way
// link that has not failed count it as bidirectional.
func LinksDiscovered() Property {
	return Property{name: "links-discovered", kind: untimed.LinksDiscovered, final: true}
}

// RoutesDiscovered says that in every final state, each other node has a next
// hop to the target, unless link failures have cut it off.
func RoutesDiscovered() Property {
	return Property{name: "routes-discovered", kind: untimed.RoutesDiscovered, final: true}
}

// OptimalRoutes says that in every final state, each best next hop between
// nodes that are still connected lies on a shortest path.
func OptimalRoutes() Property {
	return Property{name: "optimal-routes", kind: untimed.OptimalRoutes, final: true}
}

// Always is the property that a predicate holds in every reachable state. The
// predicate must depend on the state alone. Several goroutines call it at once.
func Always(name string, holds func(State) bool) Property {
	return Property{name: name, predicate: holds}
}

// Finally is like [Always], for final states only.
func Finally(name string, holds func(State) bool) Property {
	return Property{name: name, final: true, predicate: holds}
}

// PaperProperties returns the three properties that the paper checks.
func PaperProperties() []Property {
	return []Property{LoopFree(), LinksDiscovered(), RoutesDiscovered()}
}

// DefaultProperties returns those of the paper's properties that have a meaning
// under some settings.
func DefaultProperties(s Settings) []Property {
	if s.Unbounded {
		return []Property{LoopFree()}
	}
	return PaperProperties()
}

// Properties returns all built-in properties.
func Properties() []Property { return append(PaperProperties(), OptimalRoutes()) }

// LookupProperty returns the built-in property of the given name.
func LookupProperty(name string) (Property, error) {
	var names []string
	for _, p := range Properties() {
		if p.name == name {
			return p, nil
		}
		names = append(names, p.name)
	}
	return Property{}, fmt.Errorf("unknown property %q: choose from %s", name, strings.Join(names, ", "))
}

// Name returns the name that results give the property.
func (p Property) Name() string { return p.name }

// indexed returns the property as the searches of a model take it.
func (p Property) indexed(model *untimed.Model) untimed.Property {
	return untimed.Property{
		Name: p.name, Kind: p.kind, Final: p.final,
		Predicate: func(s untimed.State) bool { return p.predicate(State{model, s}) },
	}
}

func (p Property) validate(s Settings) error {
	if p.final && s.Unbounded {
		return fmt.Errorf("%s speaks of final states, and an unbounded model has none: check loop-free, or give the nodes a budget", p.name)
	}
	if p.kind == untimed.Custom && (p.predicate == nil || p.name == "") {
		return fmt.Errorf("property %q is incomplete: give it a name and a predicate", p.name)
	}
	return nil
}
