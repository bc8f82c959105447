package wire

import (
	"iter"
	"net/netip"
	"slices"
)

const networkBytes = 5

// Networks are an OGM's announced networks as they travel, so that a relay can
// pass on even those that it would not route to.
type Networks []byte

// With returns the list with an IPv4 network appended.
func (n Networks) With(network netip.Prefix) Networks {
	return append(appendAddress(n, network.Addr()), byte(network.Bits()))
}

// All yields each network. One with a length above 32 is not valid.
func (n Networks) All() iter.Seq[netip.Prefix] {
	return func(yield func(netip.Prefix) bool) {
		for entry := range slices.Chunk(n, networkBytes) {
			if !yield(netip.PrefixFrom(netip.AddrFrom4([4]byte(entry)), int(entry[4]))) {
				return
			}
		}
	}
}
