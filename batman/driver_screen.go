package batman

var flaggedUnidirectional = Because("5.2.5", "dropped: it is flagged unidirectional")

// Screen is for engines. It applies Rule 5.2.5 in a variant with
// [Traits.Unidirectional]: a message flagged unidirectional is dropped, unless it
// is the receiver's own. Without that exception no link would ever become
// bidirectional. The decision is the one to report for a message that is not admitted.
//
// [Driver.Receive] applies the rule too. It needs no state, so an engine with a
// queue calls Screen first, and a dropped message takes no room there.
func (v *Variant) Screen(receiver NodeID, m *OGM) (d Decision, admitted bool) {
	return flaggedUnidirectional, !v.IsUnidirectional(m.Flags) || m.Originator == receiver
}

// IsUnidirectional reports whether [Variant.Screen] admits a message with these
// flags only at its originator.
func (v *Variant) IsUnidirectional(flags Flags) bool {
	return flags&Unidirectional != 0 && v.definition.Traits.Unidirectional
}
