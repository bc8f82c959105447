package batman

// Decision says what a node did with an OGM, and which rule said so.
type Decision struct {
	why     *reason
	effects effects
	facts   facts
}

type effects uint8

const (
	ranked effects = 1 << iota
	relayed
	rerouted
)

// Ranked reports whether the OGM was recorded for its originator, which may
// have changed the set of best next hops.
func (d Decision) Ranked() bool { return d.effects&ranked != 0 }

// Relayed reports whether the OGM is to be rebroadcast.
func (d Decision) Relayed() bool { return d.effects&relayed != 0 }

// Rerouted reports whether [Node.NextHop] changed for the OGM's originator.
func (d Decision) Rerouted() bool { return d.effects&rerouted != 0 }

// Rule names the rules that applied, such as "5.2.6+5.2.7". It is "none" for
// an OGM that is dropped because no rule applies.
func (d Decision) Rule() string {
	rule, _ := d.explain()
	return rule
}

// Reason says in words what was done and why.
func (d Decision) Reason() string {
	_, text := d.explain()
	return text
}

func (d Decision) explain() (rule, text string) {
	if d.why == nil {
		return "none", ""
	}
	return d.why.explain(d)
}

// reason puts a decision into words. It does so on demand, so that handling
// an OGM builds no text.
type reason struct {
	explain func(Decision) (rule, text string)
}

// because returns a reason whose words are fixed.
func because(rule, text string) *reason {
	return &reason{func(Decision) (string, string) { return rule, text }}
}
