package intern

import (
	"slices"
	"testing"

	"github.com/batlab/batlab/batman"
)

func TestALongRunOfZerosIsUnpacked(t *testing.T) {
	node := batman.Variants()[0].NewDriver(batman.PaperParams(), 0, 100, batman.OneInterface(1, 2), new(batman.Output))
	var p Packer
	want, packed := node.Pack(nil, batman.Part{}), p.Pack(node, batman.Part{})
	node.Originate()
	p.Unpack(node, batman.Part{}, packed)
	if got := node.Pack(nil, batman.Part{}); !slices.Equal(got, want) || len(packed) > len(want)/100 {
		t.Errorf("%d bytes were packed into %d, and came back as %v", len(want), len(packed), got)
	}
}
