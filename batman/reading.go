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

// variant tabulates both rules, so that an OGM costs one look-up.
func (r reading) variant(name, summary string) Variant {
	var verdicts [factCombinations]effects
	for f := range facts(factCombinations) {
		if r.ranks(f) {
			verdicts[f] |= ranked
		}
		if r.relays(f) {
			verdicts[f] |= relayed
		}
	}
	return Variant{
		name:    name,
		summary: summary,
		traits:  Traits{WireVersion: 4, WireBytes: 12, Ties: !r.designated},
		empty:   func() tabledNode { return &draftNode{verdicts: &verdicts, designated: r.designated} },
	}
}
