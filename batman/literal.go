package batman

// literal keeps as close to the text of the draft as is possible.
var literal = reading{
	rank:       func(f facts) bool { return f.has(newer) },
	relay:      func(f facts) bool { return f.has(newer) || f.has(fresh) || f.has(inRange|sameTTL) },
	designated: true,
}.variant("literal", "the draft as written: only newer OGMs count, and one next hop is best")
