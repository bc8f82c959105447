package batman

// maxChanges is how often a node follows an unknown count at first sight, while
// none of them goes on. Without a limit, the last OGMs of three counts could
// chase each other through the network until their TTLs end.
const maxChanges = 3

// counts tells an originator's counts apart. It counts from 1 at each start, under
// a new [Table.Boot]. Boots have no order, but only the latest count goes on.
type counts struct {
	boot uint8
	// rival is the count that was last left or refused, and rivalSeq its newest number.
	rival    uint8
	rivalSeq Seq
	changes  uint8 // of count, since a number last followed another
}

// admit reports whether to follow the count of an OGM with another boot. If the
// count is refused, its next number will be admitted.
func (c *counts) admit(m *OGM, space SeqSpace) bool {
	if m.Boot == c.rival {
		return space.Newer(space.Since(c.rivalSeq, m.Seq))
	}
	if c.changes < maxChanges {
		return true
	}
	c.rival, c.rivalSeq = m.Boot, m.Seq
	return false
}

// changedTo leaves the present count, whose newest number is given, for another.
func (c *counts) changedTo(boot uint8, newest Seq) counts {
	if c.boot == 0 {
		return counts{boot: boot}
	}
	return counts{boot: boot, rival: c.boot, rivalSeq: newest, changes: min(c.changes+1, maxChanges)}
}
