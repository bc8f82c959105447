package batman

// maxChanges is how often a node follows an unknown count at first sight, while
// none of them goes on. Without a limit, the last OGMs of three counts could
// chase each other through the network until their TTLs end.
const maxChanges = 3

// counts tells an originator's counts apart. A count is the numbers that it sends
// under one [Table.Boot], from 1 on. Boots have no order, so a node recognises the
// latest count by the fact that its numbers go on rising.
type counts struct {
	boot uint8
	// rival is the count that was last left or refused, and rivalSeq its newest number.
	rival    uint8
	rivalSeq Seq
	changes  uint8 // how often the node has changed count since a number last rose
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
