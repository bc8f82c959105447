package batman

import "math/bits"

// Once routes stand, nearly every OGM is of one of two kinds. These short cuts
// past judge and rank decide nothing of their own: naive_test.go holds them to
// the rules.

// lateElsewhere reports a copy of the last number from a neighbour that is not
// the next hop. Some readings drop that whatever the window says.
func (n *draftNode) lateElsewhere(r *route[draftRoute], from Slot, m *OGM) bool {
	return int(r.via) != int(from)+1 && r.state.seq == m.Seq &&
		m.Flags&Unidirectional == 0 && m.Sender != m.Originator && r.known && n.dropsLate
}

// nextInTurn reports the number after the last, from the next hop, with nothing amiss.
func (n *draftNode) nextInTurn(r *route[draftRoute], from Slot, m *OGM) bool {
	return int(r.via) == int(from)+1 && int(r.state.seq)+1 == int(m.Seq) &&
		m.Flags&Unidirectional == 0 && m.TTL >= 2 && n.links[from].state.bidirectional
}

func (n *draftNode) judgeInTurn(m *OGM) Decision {
	f := newer | viaBest | bidirectional | alive | inTurn | fromOriginator.when(m.Sender == m.Originator)
	return Decision{why: judged, effects: n.verdicts[f%factCombinations], facts: f}
}

// rankInTurn is for a designated next hop and a window of one word. The hop
// loses at most the mark that it gains, so it keeps the top count.
func (n *draftNode) rankInTurn(from Slot, m *OGM) {
	r, row, full := n.route(m.Originator), n.row(m.Originator), n.full.young
	for s := range row {
		row[s].young = row[s].young << 1 & full
	}
	row[from].young |= 1
	r.heard, r.state.seq, r.state.ttl = uint8(n.now), m.Seq, m.TTL
	r.state.top = uint8(bits.OnesCount64(row[from].young))
}
