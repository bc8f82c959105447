package medium

import (
	"math/bits"
	"slices"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/clock"
	"github.com/batlab/batlab/sim/internal/eventqueue"
	"github.com/batlab/batlab/sim/internal/network"
)

// queued is the medium of the paper's model. Each node has one FIFO queue. An
// OGM at its head is handled in no time, unless it needs a rebroadcast.
type queued struct {
	run    *Run
	queues []queue
	due    eventqueue.Tournament // when the head of each queue is sent
	delay  clock.Uniform
	// nextDelay is drawn one use ahead, so that the processor need not wait for it.
	nextDelay clock.Tick
	limit     int
	woken     []batman.NodeID

	QueueLoad
	// since is the time that the integral reaches.
	since clock.Tick
}

// queue holds a node's OGMs in line[head:]. The line has room for twice the
// limit, and is moved to the front when it reaches the end.
type queue struct {
	node *batman.Driver
	line []batman.Arrival
	head int
	held batman.Decision // on the head
}

func newQueued(r *Run) *queued {
	q := &queued{
		run: r, queues: make([]queue, len(r.Nodes)), due: eventqueue.NewTournament(len(r.Nodes)),
		delay: r.config.Delay, limit: r.config.Buffer, woken: make([]batman.NodeID, len(r.Nodes)),
	}
	for id := range q.queues {
		q.queues[id].line = make([]batman.Arrival, 0, 2*q.limit)
	}
	return q
}

func (q *queued) Reset() {
	for id, node := range q.run.Nodes {
		q.queues[id].node = node
		q.Discard(batman.NodeID(id))
	}
	q.QueueLoad, q.since = QueueLoad{}, 0
	q.nextDelay = q.delay.Draw(&q.run.Chance.Delays)
}

func (q *queued) Load() QueueLoad { return q.QueueLoad }

func (q *queued) Settle() {}

func (q *queued) Fire(id batman.NodeID, timer int) {
	sent := q.run.wake(id, timer)
	for i := range sent {
		q.broadcast(&sent[i])
	}
	q.Reconsider(id)
}

func (q *queued) Advance(until clock.Tick) {
	r := q.run
	var area clock.Tick
	for first, id := q.due.First(); clock.Tick(first) <= until; first, id = q.due.First() {
		at := clock.Tick(first)
		area += clock.Tick(q.Waiting) * (at - q.since)
		r.Now, q.since = at, at
		queue := &q.queues[id]
		head := &queue.line[queue.head]
		r.noteDecision(id, &head.OGM, queue.node.Release(batman.Slot(head.From), &head.OGM, queue.held))
		sent := r.takeSent()
		queue.head++
		q.Waiting--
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
		r.Changed()
	}
	q.Integral += float64(area) + float64(float64(q.Waiting)*float64(until-q.since))
	q.since = until
}

func (q *queued) broadcast(m *batman.OGM) {
	r := q.run
	r.countBroadcast(m.Sender)
	arcs := r.arcsOf(m)
	if m.Flags&batman.Unidirectional != 0 || r.Lossy[m.Sender] {
		arcs = r.screen(r.survivors(arcs, m), m)
	}
	r.Receptions += int64(len(arcs))
	q.Waiting += len(arcs)
	for len(arcs) > 0 {
		joined, woken := q.join(arcs, m)
		if arcs = arcs[joined:]; len(arcs) > 0 && !q.makeRoom(arcs[0].To, m) {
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
func (q *queued) join(arcs []network.Arc, m *batman.OGM) (joined, woken int) {
	queues, ids, longest := q.queues, q.woken, q.Longest
	for i := range arcs {
		id := arcs[i].To
		queue := &queues[id]
		end := len(queue.line)
		length := end - queue.head
		if length >= longest || end >= cap(queue.line) {
			return i, woken
		}
		queue.line = queue.line[:end+1]
		last := &queue.line[end]
		last.OGM = *m
		last.From = uint32(arcs[i].Slot)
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
		q.Overflows++
		q.Waiting--
		q.run.noteStep(Overflowed, id, m)
		return false
	}
	q.Longest = max(q.Longest, length+1)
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
		q.Waiting--
		q.run.noteDecision(id, &head.OGM, d)
	}
	queue.line, queue.head = queue.line[:0], 0
	return false
}

// Reconsider judges the head again, as an own OGM can expire its link. A head
// that still needs a rebroadcast keeps its time.
func (q *queued) Reconsider(id batman.NodeID) {
	before := q.Waiting
	switch waits := q.drain(id, &q.queues[id]); {
	case q.Waiting == before:
	case waits:
		q.wait(id)
	default:
		q.due.Cancel(id)
	}
}

// wait starts the delay of a queue's head.
func (q *queued) wait(id batman.NodeID) {
	q.due.Set(id, int64(q.run.Now+q.nextDelay))
	q.nextDelay = q.delay.Draw(&q.run.Chance.Delays)
}

func (q *queued) Discard(id batman.NodeID) {
	queue := &q.queues[id]
	q.Waiting -= len(queue.line) - queue.head
	queue.line, queue.head = queue.line[:0], 0
	q.due.Cancel(id)
}

func (q *queued) Holds(id batman.NodeID, from batman.Slot) bool {
	queue := &q.queues[id]
	return slices.ContainsFunc(queue.line[queue.head:], func(a batman.Arrival) bool { return batman.Slot(a.From) == from })
}

func (q *queued) QueueLength(id batman.NodeID) int { return len(q.queues[id].line) - q.queues[id].head }
