package verify

import (
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/verify/internal/search"
)

// fullJudge checks properties in states of the full model, for one goroutine.
type fullJudge struct {
	model *fullModel
	state []uint32
	// nodes are unpacked when a predicate reads them, and loaded says to what.
	nodes  []batman.Node
	loaded []uint32
	packer packer
	// tables has the number of each node's table of next hops, and a 1.
	tables []uint32
	// loopless is a cache of such rows that have no loop. Few states differ in them.
	loopless []uint32
	// outcomes collects the rows of final states.
	outcomes map[numbers]struct{}
}

const looplessWords = 1 << 15

func newFullJudge(m *fullModel) fullJudge {
	j := fullJudge{
		model: m, nodes: make([]batman.Node, m.size), loaded: make([]uint32, m.size),
		tables: search.Scratch(m.size + 1), loopless: make([]uint32, looplessWords), outcomes: map[numbers]struct{}{},
	}
	j.tables[m.size] = 1
	return j
}

func (j *fullJudge) Judge(state []uint32, open search.Goals) (violated search.Goals) {
	m := j.model
	j.state = state
	a, hash := newAgenda(), uint32(0)
	for node, r := range m.routers {
		l := r.locals.At(state[node])
		a.add(int(l.sent), m.budget(node), l.queue != "")
		j.tables[node], hash = l.table, (hash+l.table)*0x9e3779b1
	}
	if a.final() {
		var outcome numbers
		for _, table := range j.tables {
			outcome = outcome.with(table)
		}
		j.outcomes[outcome] = struct{}{}
	}
	width := len(j.tables)
	cached := j.loopless[int(uint64(hash)*uint64(looplessWords/width)>>32)*width:][:width]
	for i := range m.properties {
		p := &m.properties[i]
		switch {
		case !open.Has(i), p.final && !a.final(), p.kind == loopFree && slices.Equal(cached, j.tables):
		case State{m.network, j}.flaw(*p) != nil:
			violated |= 1 << i
		case p.kind == loopFree:
			copy(cached, j.tables)
		}
	}
	return violated
}

func (j *fullJudge) local(node int) *local { return j.model.routers[node].locals.At(j.state[node]) }

func (j *fullJudge) node(id int) batman.Node {
	if j.nodes[id] == nil {
		j.nodes[id] = j.model.newNode(id)
	}
	if c := j.local(id).core; c != j.loaded[id] {
		j.packer.unpack(j.nodes[id], batman.Part{}, j.model.routers[id].cores.At(c).packed)
		j.loaded[id] = c
	}
	return j.nodes[id]
}

func (j *fullJudge) hops(node, destination int) []int {
	return (*j.model.routers[node].tables.At(j.tables[node]))[destination]
}

func (j *fullJudge) progress(node int) (sent, queued int) {
	l := j.local(node)
	return int(l.sent), l.queue.len()
}

func (j *fullJudge) brokenPairs() []int { return j.model.faults.At(j.state[j.model.size]).broken }
