package batman

// reading is what the draft's variants differ in.
type reading struct {
	// rank is the variant's condition in Rule 5.2.6.
	rank func(facts) bool
	// relay is the variant's condition in Rule 5.2.7.
	relay func(facts) bool
	// designated says that one neighbour is the best next hop. Otherwise all
	// with the top count are.
	designated bool
}

// ranks is Rule 5.2.6: which OGMs update the sliding window.
func (r reading) ranks(f facts) bool {
	return f.has(bidirectional) && r.rank(f)
}

// relays is Rule 5.2.7: which OGMs are rebroadcast.
func (r reading) relays(f facts) bool {
	return f.has(alive) && (f.has(fromOriginator) || f.has(bidirectional|viaBest) && r.relay(f))
}

// rulebook is a reading in the form that nodes use.
type rulebook struct {
	// verdicts tabulates both rules, so that an OGM costs one look-up.
	verdicts *[factCombinations]effects
	// dropsLate says that an OGM that is not newer, not from the designated
	// next hop and not from its originator, is always dropped.
	dropsLate  bool
	designated bool
}

func (r reading) variant(name, summary string) Variant {
	book := rulebook{new([factCombinations]effects), r.designated, r.designated}
	for f := range facts(factCombinations) {
		if r.ranks(f) {
			book.verdicts[f] |= ranked
		}
		if r.relays(f) {
			book.verdicts[f] |= relayed
		}
		if book.verdicts[f] != 0 && f&(newer|viaBest|fromOriginator) == 0 {
			book.dropsLate = false
		}
	}
	return Variant{
		name:    name,
		summary: summary,
		traits:  Traits{WireVersion: 4, WireBytes: 12, Ties: !r.designated, Marks: MaxWindow},
		empty:   func() tabledNode { return &draftNode{rulebook: book} },
	}
}
