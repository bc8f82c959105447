package batman

import (
	"errors"
	"fmt"
)

// ErrNotSeparable says that a protocol did what [Traits.Separable] rules out.
var ErrNotSeparable = errors.New("its claim to be separable is false")

// scope is the state that a call of a separable protocol may touch: from 0 the
// route to that originator, and below that the own state and the links.
type scope int32

const (
	ownScope scope = -1
	// addresseeScope is that of no call, since a separable protocol may only broadcast.
	addresseeScope scope = MaxNodes
)

func linkScope(s Slot) scope { return ownScope - 1 - scope(s) }

func (s scope) String() string {
	switch {
	case s < ownScope:
		return "a link"
	case s == ownScope:
		return "the node's own state"
	}
	return "a route"
}

// touch notes a breach if the protocol reaches beyond the scope of the present call.
func (d *Driver) touch(s scope) {
	if s != d.scope {
		d.breach = [2]scope{d.scope, s}
	}
}

// touchOwn is touch for the own state, which link rules may read too.
func (d *Driver) touchOwn() {
	if d.scope > ownScope {
		d.breach = [2]scope{d.scope, ownScope}
	}
}

// Err reports a protocol that has broken its contract, so that results from it
// would be wrong: it keeps state outside its table, or it claims to be separable
// and has touched what it must not. The latter error wraps [ErrNotSeparable].
func (d *Driver) Err() error {
	before, after := d.variant.layout.constants(d)
	if split := len(before); string(before) != d.constants[:split] || string(after) != d.constants[split:] {
		return fmt.Errorf("variant %s changed a field beside its table: keep all state in the table", d.variant.Name())
	}
	switch rule, touched := d.breach[0], d.breach[1]; {
	case !d.variant.Traits().Separable || rule == touched:
		return nil
	case touched == addresseeScope:
		return fmt.Errorf("variant %s: %w, as a rule for %v sent a message to an addressee", d.variant.Name(), ErrNotSeparable, rule)
	default:
		return fmt.Errorf("variant %s: %w, as a rule for %v touched %v beyond it", d.variant.Name(), ErrNotSeparable, rule, touched)
	}
}
