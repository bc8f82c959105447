package router

import (
	"net/netip"
	"slices"
)

// LimitedBroadcast reaches all hosts of a link, whatever their network.
var LimitedBroadcast = netip.AddrFrom4([4]byte{255, 255, 255, 255})

var (
	// noHosts are "this network", loopback, and multicast with the reserved range above it.
	noHosts   = []netip.Prefix{netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("224.0.0.0/3")}
	linkLocal = netip.MustParsePrefix("169.254.0.0/16")
)

// isHost reports whether a node could have an address.
func isHost(address netip.Addr) bool {
	return address.Is4() && !slices.ContainsFunc(noHosts, func(p netip.Prefix) bool { return p.Contains(address) })
}

// routable reports whether a network may be announced.
func routable(network netip.Prefix) bool {
	if !network.IsValid() || !network.Addr().Is4() || network != network.Masked() {
		return false
	}
	return !covers(linkLocal, network) && !slices.ContainsFunc(noHosts, func(p netip.Prefix) bool { return covers(p, network) })
}

// likeDefault also holds for the halves and quarters that add up to a default route.
func likeDefault(network netip.Prefix) bool { return network.Bits() < 8 }

func covers(outer, inner netip.Prefix) bool {
	return outer.Bits() <= inner.Bits() && outer.Contains(inner.Addr())
}

func hostRoute(address netip.Addr) netip.Prefix { return netip.PrefixFrom(address, 32) }
