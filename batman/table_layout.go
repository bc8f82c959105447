package batman

import (
	"errors"
	"fmt"
	"reflect"
	"unsafe"

	"github.com/batlab/batlab/batman/internal/plain"
	"github.com/batlab/batlab/batman/internal/store"
)

// embeddedTable is what a protocol gets by embedding a [Table].
type embeddedTable interface {
	begin(Params) *Driver
	types() (table reflect.Type, state [4]reflect.Type)
}

func (t *Table[O, L, R, H]) begin(p Params) *Driver {
	t.Params, t.Seqs, t.Full = p, SeqSpace(p.SeqRange), FullWindow(p.Window)
	return &t.driver
}

func (*Table[O, L, R, H]) types() (reflect.Type, [4]reflect.Type) {
	return reflect.TypeFor[Table[O, L, R, H]](),
		[...]reflect.Type{reflect.TypeFor[O](), reflect.TypeFor[L](), reflect.TypeFor[Route[R]](), reflect.TypeFor[H]()}
}

// layout describes the memory of a protocol.
type layout struct {
	masks store.Masks
	// size is that of the protocol's struct. The driver lies within it, from
	// driverStart up to driverEnd. All other bytes of the struct must stay constant.
	size, driverStart, driverEnd uintptr
}

func newLayout(p Protocol) (l *layout, err error) {
	value := reflect.ValueOf(p)
	if value.Kind() != reflect.Pointer || value.IsNil() {
		return nil, errors.New("its function New must return a pointer to a struct that embeds a batman.Table")
	}
	table, state := p.types()
	if err := plain.CheckConstant(value.Type().Elem(), table); err != nil {
		return nil, fmt.Errorf("beside its table, a protocol may hold only constants: %w", err)
	}
	l = &layout{size: value.Type().Elem().Size()}
	l.driverStart = uintptr(unsafe.Pointer(p.begin(MeshParams()))) - value.Pointer()
	l.driverEnd = l.driverStart + unsafe.Sizeof(Driver{})
	for i, mask := range []*[]byte{&l.masks.Own, &l.masks.Link, &l.masks.Route, &l.masks.Hop} {
		if *mask, err = plain.Mask(state[i]); err != nil {
			return nil, fmt.Errorf("the state in a table must be plain data: %w", err)
		}
	}
	l.masks.Route[unsafe.Offsetof(Route[uint8]{}.heard)] = 0
	return l, nil
}

// constants returns the memory of a node's protocol before and after its driver.
func (l *layout) constants(d *Driver) (before, after []byte) {
	whole := unsafe.Slice((*byte)(reflect.ValueOf(d.rules).UnsafePointer()), l.size)
	return whole[:l.driverStart], whole[l.driverEnd:]
}
