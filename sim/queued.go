package sim

import (
	"math/bits"

	"github.com/batlab/batlab/batman"
)

// queued is the medium of the paper's model. Each node has one FIFO queue. An
// OGM at its head is handled in no time, unless it needs a rebroadcast.
type queued struct {
	w      *world
	queues []queue
	due    tournament // when the head of each queue is sent
	limit  int

	waiting   int
	longest   int
	overflows int64
	// area plus waiting times the present is the integral of waiting. It may
	// wrap on the way, and still comes out right.
	area tick
}

// queue is a ring whose size is a power of two.
type queue struct {
	ring         []arrival
	head, length int
}

type arrival struct {
	m    batman.OGM
	from uint16
}

// queueLoad describes the queues of all nodes, up to now.
type queueLoad struct {
	waiting, longest int
	overflows        int64
	integral         tick
}

func newQueued(w *world) *queued {
	q := &queued{w: w, queues: make([]queue, len(w.nodes)), due: newTournament(len(w.nodes)), limit: w.plan.Settings.Buffer}
	for id := range q.queues {
		q.queues[id].ring = make([]arrival, 1<<bits.Len(uint(q.limit-1)))
	}
	return q
}

func (q *queued) reset() {
	for id := range q.queues {
		q.discard(batman.NodeID(id))
	}
	q.longest, q.overflows, q.area = 0, 0, 0
}

func (q *queued) load() queueLoad {
	return queueLoad{q.waiting, q.longest, q.overflows, q.area + tick(q.waiting)*q.w.now}
}

func (q *queued) advance(until tick) {
	w := q.w
	for {
		at, id := q.due.first()
		if at > until {
			return
		}
		w.now = at
		line := &q.queues[id]
		head := &line.ring[line.head]
		d, out := w.nodes[id].Receive(batman.Slot(head.from), head.m)
		w.noteDecision(id, &head.m, d)
		q.pop(line)
		if d.Relayed() {
			q.broadcast(out)
		}
		if q.drain(id) {
			q.wait(id)
		} else {
			q.due.cancel(id)
		}
	}
}

func (q *queued) broadcast(m batman.OGM) {
	w := q.w
	w.sent++
	for _, a := range w.arcs[m.Sender] {
		if a.lost(&w.chance.losses) {
			w.noteLoss(Lost, a.to, &m)
			continue
		}
		w.receptions++
		if d, admitted := batman.Screen(a.to, m); !admitted {
			w.noteDecision(a.to, &m, d)
			continue
		}
		line := &q.queues[a.to]
		if line.length == q.limit {
			q.overflows++
			w.noteLoss(Overflowed, a.to, &m)
			continue
		}
		q.longest = max(q.longest, line.length+1)
		if line.length == 0 {
			if d := w.nodes[a.to].Absorb(batman.Slot(a.slot), m); !d.Relayed() {
				w.noteDecision(a.to, &m, d)
				continue
			}
			line.head = 0
			q.wait(a.to)
		}
		last := &line.ring[(line.head+line.length)&(len(line.ring)-1)]
		last.m, last.from = m, a.slot
		line.length++
		q.waiting++
		q.area -= w.now
	}
}

// drain handles a node's OGMs until one needs a rebroadcast, and reports
// whether one does.
func (q *queued) drain(id batman.NodeID) bool {
	w, line := q.w, &q.queues[id]
	node := w.nodes[id]
	for line.length > 0 {
		head := &line.ring[line.head]
		d := node.Absorb(batman.Slot(head.from), head.m)
		if d.Relayed() {
			return true
		}
		w.noteDecision(id, &head.m, d)
		q.pop(line)
	}
	return false
}

// reconsider judges the head again, as an own OGM can expire its link. A head
// that still needs a rebroadcast keeps its time.
func (q *queued) reconsider(id batman.NodeID) {
	before := q.queues[id].length
	switch waits := q.drain(id); {
	case q.queues[id].length == before:
	case waits:
		q.wait(id)
	default:
		q.due.cancel(id)
	}
}

func (q *queued) discard(id batman.NodeID) {
	for line := &q.queues[id]; line.length > 0; {
		q.pop(line)
	}
	q.due.cancel(id)
}

func (q *queued) wait(id batman.NodeID) {
	q.due.set(id, q.w.now+q.w.plan.delay.draw(&q.w.chance.delays))
}

func (q *queued) pop(line *queue) {
	line.head = (line.head + 1) & (len(line.ring) - 1)
	line.length--
	q.waiting--
	q.area += q.w.now
}

func (q *queued) holds(id batman.NodeID, from batman.Slot) bool {
	line := &q.queues[id]
	for i := range line.length {
		if batman.Slot(line.ring[(line.head+i)&(len(line.ring)-1)].from) == from {
			return true
		}
	}
	return false
}
