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

const ownScope scope = -1

func linkScope(s Slot) scope { return ownScope - 1 - scope(s) }

func (s scope) String() string {
	return [...]string{"a link", "the node's own state", "a route"}[max(min(s, 0), -2)+2]
}

func (d *Driver) touch(s scope) {
	if s != d.scope {
		d.breach = [2]scope{d.scope, s}
	}
}

// touchOwn lets link rules see the own state too.
func (d *Driver) touchOwn() {
	if d.scope > ownScope {
		d.breach = [2]scope{d.scope, ownScope}
	}
}

// Err reports a protocol that has broken its contract, so that results from it
// would be wrong: it keeps state outside its table, or it claims to be separable
// and has touched what it must not. The latter error wraps [ErrNotSeparable].
func (d *Driver) Err() error {
	before, after := d.layout.constants(d)
	if split := len(before); string(before) != d.constants[:split] || string(after) != d.constants[split:] {
		return fmt.Errorf("variant %s changed a field beside its table: keep all state in the table", d.variant.Name())
	}
	if d.variant.Traits().Separable && d.breach[0] != d.breach[1] {
		return fmt.Errorf("variant %s: %w, as a rule for %v touched %v beyond it", d.variant.Name(), ErrNotSeparable, d.breach[0], d.breach[1])
	}
	return nil
}
