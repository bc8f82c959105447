package symbolic

import (
	"slices"

	"github.com/batlab/batlab/verify/internal/diagram"
	"github.com/batlab/batlab/verify/internal/intern"
	"github.com/batlab/batlab/verify/internal/reduced"
	"github.com/batlab/batlab/verify/internal/search"
)

// saturation closes sets under the rebroadcasts that spend no fault, in one context. A
// set is saturated at a level once it is closed under all rebroadcasts that touch no
// level above. Only saturated sets are built, from the bottom up, as their diagrams are
// far smaller than those of the states at one distance.
type saturation struct {
	*space
	context
	saturated map[diagram.Set]diagram.Set
	relays    map[uint64]*relay // by sender and message
	// fired remembers the results of fire by set and relay, and heads those of headsOf by
	// set and sender.
	fired, heads diagram.Cache
	headLists    search.Catalog[intern.List, []uint32]
	// scratch is by level.
	scratch []scratch
}

// relay is one node's rebroadcast of one message.
type relay struct {
	reduced.Broadcast
	number uint32
	// level is the sender's, and bottom the last that the broadcast touches.
	level, bottom int
}

type scratch struct {
	found, closed, spare, changed []diagram.Edge
	receptions                    []reduced.Reception
	head                          [1]uint32
}

func (s *space) newSaturation(c context) *saturation {
	return &saturation{
		space: s, context: c, saturated: map[diagram.Set]diagram.Set{}, relays: map[uint64]*relay{},
		fired: diagram.NewCache(s.guard), heads: diagram.NewCache(s.guard), scratch: make([]scratch, len(s.node)),
	}
}

func (s *saturation) saturate(level int, set diagram.Set) diagram.Set {
	if set <= diagram.End || s.guard.Tripped() {
		return set
	}
	result, known := s.saturated[set]
	if !known {
		edges := slices.Clone(s.forest.Edges(set))
		for i := range edges {
			edges[i].Rest = s.saturate(level+1, edges[i].Rest)
		}
		result = s.close(level, edges)
		s.saturated[set] = result
	}
	return result
}

// close adds to some edges all that the rebroadcasts of this level lead to, and returns
// the set. The rests of the edges must be saturated already.
func (s *saturation) close(level int, found []diagram.Edge) diagram.Set {
	if len(s.sendersAt[level]) == 0 {
		return s.forest.Make(s.forest.Tidy(found))
	}
	w := &s.scratch[level]
	for w.closed = w.closed[:0]; len(found) > 0 && !s.guard.Tripped(); {
		s.absorb(w, s.forest.Tidy(found))
		found = found[:0]
		for _, e := range w.changed {
			for _, sender := range s.sendersAt[level] {
				for _, message := range s.headsOf(sender, level, e) {
					found = s.follow(found, s.relay(sender, message), level, e)
				}
			}
		}
	}
	w.found = found
	return s.forest.Make(w.closed)
}

// absorb adds edges to w.closed, and lists in w.changed those that have grown.
func (s *saturation) absorb(w *scratch, found []diagram.Edge) {
	old, merged := w.closed, w.spare[:0]
	w.changed = w.changed[:0]
	for _, e := range found {
		for len(old) > 0 && old[0].Value < e.Value {
			merged, old = append(merged, old[0]), old[1:]
		}
		before := diagram.Empty
		if len(old) > 0 && old[0].Value == e.Value {
			before, old = old[0].Rest, old[1:]
		}
		e.Rest = s.forest.Union(before, e.Rest)
		if merged = append(merged, e); e.Rest != before {
			w.changed = append(w.changed, e)
		}
	}
	w.closed, w.spare = append(merged, old...), w.closed
}

func (s *saturation) relay(sender int, message uint32) *relay {
	b := reduced.Broadcast{Sender: sender, Message: message, Source: s.source}
	key := uint64(sender)<<32 | uint64(message)
	if s.relays[key] == nil {
		_, bottom := s.span(s.Model, sender)
		s.relays[key] = &relay{b, uint32(len(s.relays)), s.level[sender], bottom}
	}
	return s.relays[key]
}

// fire returns the saturated set of what a relay makes of a set.
func (s *saturation) fire(r *relay, level int, set diagram.Set) diagram.Set {
	if level > r.bottom || s.guard.Tripped() {
		return set
	}
	if known, found := s.fired.Get(uint32(set), r.number); found {
		return diagram.Set(known)
	}
	found := s.scratch[level].found[:0]
	for _, e := range s.forest.Edges(set) {
		// No listener takes a step unless the sender really has the message.
		if level > r.level || slices.Contains(s.headsOf(r.Sender, level, e), r.Message) {
			found = s.follow(found, r, level, e)
		}
	}
	s.scratch[level].found = found
	result := s.close(level, found)
	s.fired.Put(uint32(set), r.number, uint32(result))
	return result
}

// follow appends what a relay makes of an edge in which the sender has its message.
func (s *saturation) follow(found []diagram.Edge, r *relay, level int, e diagram.Edge) []diagram.Edge {
	rest, w := s.fire(r, level+1, e.Rest), &s.scratch[level]
	if rest == diagram.Empty {
		return found
	}
	w.receptions = s.afterBroadcast(w.receptions, r.Broadcast, level, e.Value, s.faults)
	for _, after := range w.receptions {
		if after.Faults == s.faults {
			found = append(found, diagram.Edge{Value: after.State, Rest: rest})
		}
	}
	return found
}

// headsOf lists the messages that a sender, at or below a level, is to relay
// next in the states of an edge.
func (s *saturation) headsOf(sender, level int, e diagram.Edge) []uint32 {
	if level == s.level[sender] {
		w := &s.scratch[level]
		if w.head[0] = s.NextRelay(sender, e.Value); w.head[0] == intern.NoMessage {
			return nil
		}
		return w.head[:]
	}
	number, found := s.heads.Get(uint32(e.Rest), uint32(sender))
	if !found {
		var messages []uint32
		for _, below := range s.forest.Edges(e.Rest) {
			for _, message := range s.headsOf(sender, level+1, below) {
				if at, listed := slices.BinarySearch(messages, message); !listed {
					messages = slices.Insert(messages, at, message)
				}
			}
		}
		number = s.headLists.Number(intern.ListOf(messages), func() []uint32 { return messages })
		s.heads.Put(uint32(e.Rest), uint32(sender), number)
	}
	return *s.headLists.At(number)
}
