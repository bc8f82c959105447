package batman

import (
	"errors"
	"fmt"
	"reflect"
	"unsafe"

	"github.com/batlab/batlab/batman/internal/plain"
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
	// These masks are as long as their types, and 0 for bytes that are not state.
	own, link, route, hop []byte
	// The protocol's struct has a size, and the driver in its table lies from
	// tableStart to tableEnd. The rest of the table is constant too.
	size, tableStart, tableEnd uintptr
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
	// The driver is the table's last field.
	l.tableEnd = uintptr(unsafe.Pointer(p.begin(MeshParams()))) + unsafe.Sizeof(Driver{}) - value.Pointer()
	l.tableStart = l.tableEnd - unsafe.Sizeof(Driver{})
	for i, mask := range []*[]byte{&l.own, &l.link, &l.route, &l.hop} {
		if *mask, err = plain.Mask(state[i]); err != nil {
			return nil, fmt.Errorf("the state in a table must be plain data: %w", err)
		}
	}
	l.route[unsafe.Offsetof(Route[uint8]{}.heard)] = 0
	return l, nil
}

// constants returns the memory of a node's protocol before and after its table.
func (l *layout) constants(d *Driver) (before, after []byte) {
	whole := unsafe.Slice((*byte)(reflect.ValueOf(d.rules).UnsafePointer()), l.size)
	return whole[:l.tableStart], whole[l.tableEnd:]
}
