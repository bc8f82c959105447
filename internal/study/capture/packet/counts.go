package packet

import "slices"

// Counts follows the sequence numbers of one originator. A node starts each life
// from a random number, so numbers far apart belong to different counts.
type Counts struct {
	// recent has the latest few counts, the newest last.
	recent []count
	// Begun counts all that were seen.
	Begun int
	// Outlived counts those that went on beside a later one, as when two nodes share an address.
	Outlived int
	// numbers and seconds add up the advances of all counts.
	numbers uint64
	seconds float64
}

type count struct {
	number   int
	last     uint32
	began    float64
	advanced float64 // when its number last grew
	outlived bool
}

// Place notes a sequence number, and returns which count it belongs to, from 1.
func (c *Counts) Place(seq uint32, now float64) int {
	// Copies of an old count still travel for a moment after a restart.
	const kept, mostBehind, mostAhead, stragglers = 4, 1 << 10, 1 << 15, 5
	for i := range slices.Backward(c.recent) {
		known := &c.recent[i]
		ahead := int32(seq - known.last)
		if ahead <= -mostBehind || ahead >= mostAhead {
			continue
		}
		if ahead > 0 {
			c.numbers, c.seconds = c.numbers+uint64(ahead), c.seconds+now-known.advanced
			known.last, known.advanced = seq, now
			if i+1 < len(c.recent) && !known.outlived && now > c.recent[i+1].began+stragglers {
				known.outlived = true
				c.Outlived++
			}
		}
		return known.number
	}
	c.Begun++
	c.recent = append(c.recent[max(0, len(c.recent)+1-kept):], count{c.Begun, seq, now, now, false})
	return c.Begun
}

// Restarts returns how often a count was replaced by another.
func (c *Counts) Restarts() int { return max(0, c.Begun-1-c.Outlived) }

// Interval returns the mean seconds from one number to the next, or 0 if none was seen to advance.
func (c *Counts) Interval() float64 { return c.seconds / float64(max(c.numbers, 1)) }
