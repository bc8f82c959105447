package batman

// Decision says what a node did with a message, and which rule said so. A
// protocol makes its decisions once, with [Because] or [Explained], so that
// handling a message builds no text.
type Decision struct {
	explain *func(Decision) (rule, text string)
	effects Effects
	detail  uint16
}

// Effects is a set of things that a decision does.
type Effects uint8

const (
	// Ranks says that the message was recorded for its originator.
	Ranks Effects = 1 << iota
	// Relays says that something is broadcast. The [Driver] adds it if so.
	Relays
	reroutes
)

// Because returns a decision whose words are fixed.
func Because(rule, text string) Decision {
	return Explained(func(Decision) (string, string) { return rule, text })
}

// Explained returns a decision that is put into words on demand, from its
// effects and its detail.
func Explained(explain func(Decision) (rule, text string)) Decision {
	return Decision{explain: &explain}
}

// With returns the decision with effects, and a detail for its explanation.
func (d Decision) With(effects Effects, detail uint16) Decision {
	return Decision{d.explain, effects, detail}
}

// Detail returns the one given to [Decision.With].
func (d Decision) Detail() uint16 { return d.detail }

// Ranked reports whether the OGM was recorded for its originator, which may
// have changed the set of best next hops.
func (d Decision) Ranked() bool { return d.effects&Ranks != 0 }

// Relayed reports whether the OGM is to be rebroadcast.
func (d Decision) Relayed() bool { return d.effects&Relays != 0 }

// Rerouted reports whether a next hop changed.
func (d Decision) Rerouted() bool { return d.effects&reroutes != 0 }

// Rule names the rules that applied, such as "5.2.6+5.2.7". It is "none" for
// an OGM that is dropped because no rule applies.
func (d Decision) Rule() string {
	rule, _ := d.words()
	return rule
}

// Reason says in words what was done and why.
func (d Decision) Reason() string {
	_, text := d.words()
	return text
}

func (d Decision) words() (rule, text string) {
	if d.explain == nil {
		return "none", ""
	}
	return (*d.explain)(d)
}
