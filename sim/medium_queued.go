package sim

import (
	"math/bits"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/eventqueue"
)

// queued is the medium of the paper's model. Each node has one FIFO queue. An
// OGM at its head is handled in no time, unless it needs a rebroadcast.
type queued struct {
	run    *liveRun
	queues []queue
	due    eventqueue.Tournament // when the head of each queue is sent
	delay  uniform
	// nextDelay is drawn ahead, as what happens next waits on it.
	nextDelay tick
	limit     int
	woken     []batman.NodeID

	queueLoad
	// since is the time that the integral reaches.
	since tick
}

// queue holds a node's OGMs in line[head:]. The line has room for twice the
// limit, and is moved to the front when it reaches the end.
type queue struct {
	node *batman.Driver
	line []batman.Arrival
	head int
	held batman.Decision // on the head
}

func newQueued(r *liveRun) *queued {
	q := &queued{
		run: r, queues: make([]queue, len(r.nodes)), due: eventqueue.NewTournament(len(r.nodes)),
		delay: r.config.delay, limit: r.config.buffer, woken: make([]batman.NodeID, len(r.nodes)),
	}
	for id := range q.queues {
		q.queues[id].line = make([]batman.Arrival, 0, 2*q.limit)
	}
	return q
}

func (q *queued) reset() {
	for id, node := range q.run.nodes {
		q.queues[id].node = node
		q.discard(batman.NodeID(id))
	}
	q.queueLoad, q.since = queueLoad{}, 0
	q.nextDelay = q.delay.draw(&q.run.chance.delays)
}

func (q *queued) load() queueLoad { return q.queueLoad }

func (q *queued) settle() {}

func (q *queued) fire(id batman.NodeID, timer int) {
	sent := q.run.wake(id, timer)
	for i := range sent {
		q.broadcast(&sent[i])
	}
	q.reconsider(id)
}

func (q *queued) advance(until tick) {
	r := q.run
	var area tick
	for first, id := q.due.First(); tick(first) <= until; first, id = q.due.First() {
		at := tick(first)
		area += tick(q.waiting) * (at - q.since)
		r.now, q.since = at, at
		queue := &q.queues[id]
		head := &queue.line[queue.head]
		r.noteDecision(id, &head.OGM, queue.node.Release(batman.Slot(head.From), &head.OGM, queue.held))
		sent := r.takeSent()
		queue.head++
		q.waiting--
		// A node does not hear itself, so its queue can go first. That gives
		// the writes to sent time to land before they are copied.
		if q.drain(id, queue) {
			q.wait(id)
		} else {
			q.due.Cancel(id)
		}
		for i := range sent {
			q.broadcast(&sent[i])
		}
		r.changed()
	}
	q.integral += float64(area) + float64(float64(q.waiting)*float64(until-q.since))
	q.since = until
}

func (q *queued) broadcast(m *batman.OGM) {
	r := q.run
	r.countBroadcast(m.Sender)
	arcs := r.arcsOf(m)
	if m.Flags&batman.Unidirectional != 0 || r.lossy[m.Sender] {
		arcs = r.screen(r.survivors(arcs, m), m)
	}
	r.receptions += int64(len(arcs))
	q.waiting += len(arcs)
	for len(arcs) > 0 {
		joined, woken := q.join(arcs, m)
		if arcs = arcs[joined:]; len(arcs) > 0 && !q.makeRoom(arcs[0].to, m) {
			arcs = arcs[1:]
		}
		for _, id := range q.woken[:woken] {
			if q.drain(id, &q.queues[id]) {
				q.wait(id)
			}
		}
	}
}

// join adds an OGM to its receivers' queues, until one needs makeRoom. It lists
// those that were empty in q.woken. The loop has no call and no branch that is
// hard to predict.
func (q *queued) join(arcs []arc, m *batman.OGM) (joined, woken int) {
	queues, ids, longest := q.queues, q.woken, q.longest
	for i := range arcs {
		id := arcs[i].to
		queue := &queues[id]
		end := len(queue.line)
		length := end - queue.head
		if length >= longest || end >= cap(queue.line) {
			return i, woken
		}
		queue.line = queue.line[:end+1]
		last := &queue.line[end]
		last.OGM = *m
		last.From = uint32(arcs[i].slot)
		ids[woken] = id
		woken += int(uint(length-1) >> (bits.UintSize - 1)) // 1 if length is 0
	}
	return len(arcs), woken
}

// makeRoom is the rare part of joining a queue. It reports false if that is full.
func (q *queued) makeRoom(id batman.NodeID, m *batman.OGM) bool {
	queue := &q.queues[id]
	length := len(queue.line) - queue.head
	if length == q.limit {
		q.overflows++
		q.waiting--
		q.run.noteStep(stepOverflowed, id, m)
		return false
	}
	q.longest = max(q.longest, length+1)
	if len(queue.line) == cap(queue.line) {
		queue.line, queue.head = append(queue.line[:0], queue.line[queue.head:]...), 0
	}
	return true
}

// drain handles a node's OGMs until one needs a rebroadcast, and reports
// whether one does.
func (q *queued) drain(id batman.NodeID, queue *queue) bool {
	for ; queue.head < len(queue.line); queue.head++ {
		head := &queue.line[queue.head]
		d := queue.node.Offer(batman.Slot(head.From), &head.OGM)
		if d.Relayed() {
			queue.held = d
			return true
		}
		q.waiting--
		q.run.noteDecision(id, &head.OGM, d)
	}
	queue.line, queue.head = queue.line[:0], 0
	return false
}

// reconsider judges the head again, as an own OGM can expire its link. A head
// that still needs a rebroadcast keeps its time.
func (q *queued) reconsider(id batman.NodeID) {
	before := q.waiting
	switch waits := q.drain(id, &q.queues[id]); {
	case q.waiting == before:
	case waits:
		q.wait(id)
	default:
		q.due.Cancel(id)
	}
}

// wait starts the delay of a queue's head.
func (q *queued) wait(id batman.NodeID) {
	q.due.Set(id, int64(q.run.now+q.nextDelay))
	q.nextDelay = q.delay.draw(&q.run.chance.delays)
}

func (q *queued) discard(id batman.NodeID) {
	queue := &q.queues[id]
	q.waiting -= len(queue.line) - queue.head
	queue.line, queue.head = queue.line[:0], 0
	q.due.Cancel(id)
}

func (q *queued) holds(id batman.NodeID, from batman.Slot) bool {
	queue := &q.queues[id]
	return slices.ContainsFunc(queue.line[queue.head:], func(a batman.Arrival) bool { return batman.Slot(a.From) == from })
}

func (q *queued) queueLength(id batman.NodeID) int { return len(q.queues[id].line) - q.queues[id].head }
