package batman

// alternative is the paper's second reading, with the TTL condition of Rule
// 5.2.7 applied to ranking too. That keeps a node from counting its own
// rebroadcast when it comes back from downstream.
var alternative = reading{
	rank:  newerOrNoDetour,
	relay: newerOrNoDetour,
}.variant("alternative", "the paper's alternative: late copies count if their path is no longer, and ties are kept")

// alternativeVerbatim is the paper's second reading, word for word.
var alternativeVerbatim = reading{
	rank:  func(f facts) bool { return f.has(newer) || f.has(fresh) },
	relay: newerOrNoDetour,
}.variant("alternative-verbatim", "the alternative word for word: every late copy counts, which makes loops")

func newerOrNoDetour(f facts) bool { return f.has(newer) || f.has(fresh|goodTTL) }
