package kernel

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/batlab/batlab/internal/daemon/router"
)

// A route is ours if it has both of these.
const (
	// Protocol is a number that iproute2 assigns to no routing daemon.
	Protocol = 143
	// Metric is high, so that other routes to the same network come first.
	Metric = 4305
)

// MainTable is the routing table that needs no rule.
const MainTable = unix.RT_TABLE_MAIN

// Routes are the daemon's routes in one table.
type Routes struct {
	netlink *netlink.Handle
	table   int
	wanted  map[netip.Prefix]router.Hop
}

// OpenRoutes changes nothing yet.
func OpenRoutes(table int) (*Routes, error) {
	handle, err := netlink.NewHandle(unix.NETLINK_ROUTE)
	if err != nil {
		return nil, fmt.Errorf("cannot reach the routing table: %w", err)
	}
	// The kernel then lists only the routes that are asked for. One older than
	// 4.20 refuses this, and lists all.
	_ = handle.SetStrictCheck(true)
	return &Routes{handle, table, map[netip.Prefix]router.Hop{}}, nil
}

// Close removes all our routes.
func (r *Routes) Close() (err error) {
	defer r.netlink.Close()
	clear(r.wanted)
	const tries = 5
	for range tries {
		if _, err = r.Repair(); !errors.Is(err, netlink.ErrDumpInterrupted) {
			break
		}
	}
	return err
}

// Set changes a route, or removes it for the zero hop. It adds the new route and then
// removes the old one, since a request to replace it could hit another program's route.
func (r *Routes) Set(destination netip.Prefix, hop router.Hop) (err error) {
	former, had := r.wanted[destination]
	delete(r.wanted, destination)
	if hop != (router.Hop{}) {
		r.wanted[destination] = hop
		err = r.add(destination, hop)
	}
	if had && former != hop {
		err = cmp.Or(err, r.remove(r.route(destination, former)))
	}
	return err
}

// Repair makes our routes in all tables match those that were set. It returns
// how many it had to add or remove, and the first error.
func (r *Routes) Repair() (repairs int, err error) {
	var strays []netlink.Route
	present := make(map[netip.Prefix]bool, len(r.wanted))
	ours := &netlink.Route{Protocol: Protocol, Table: unix.RT_TABLE_UNSPEC}
	if err := r.netlink.RouteListFilteredIter(netlink.FAMILY_V4, ours, netlink.RT_FILTER_PROTOCOL|netlink.RT_FILTER_TABLE, func(route netlink.Route) bool {
		if destination, hop := parseRoute(&route); route.Priority == Metric {
			if route.Table == r.table && r.wanted[destination] == hop {
				present[destination] = true
			} else {
				strays = append(strays, route)
			}
		}
		return true
	}); err != nil {
		return 0, fmt.Errorf("cannot list routes: %w", err)
	}
	for _, stray := range strays {
		// The kernel refuses to be told the flags that only it sets.
		stray.Flags &= unix.RTNH_F_ONLINK
		err = cmp.Or(err, r.remove(&stray))
	}
	for destination, hop := range r.wanted {
		if !present[destination] {
			err = cmp.Or(err, r.add(destination, hop))
		}
	}
	return len(strays) + len(r.wanted) - len(present), err
}

func (r *Routes) add(destination netip.Prefix, hop router.Hop) error {
	if err := r.netlink.RouteAppend(r.route(destination, hop)); err != nil && !errors.Is(err, unix.EEXIST) {
		return fmt.Errorf("cannot add the route to %s via %s: %w", destination, hop.Via, err)
	}
	return nil
}

// remove lets a route be gone already, as it goes with its interface or address.
func (r *Routes) remove(route *netlink.Route) error {
	if err := r.netlink.RouteDel(route); err != nil && !errors.Is(err, unix.ESRCH) {
		return fmt.Errorf("cannot remove the route to %s: %w", route.Dst, err)
	}
	return nil
}

func (r *Routes) route(destination netip.Prefix, hop router.Hop) *netlink.Route {
	route := &netlink.Route{
		Dst:       &net.IPNet{IP: destination.Addr().AsSlice(), Mask: net.CIDRMask(destination.Bits(), 32)},
		LinkIndex: hop.Interface, Src: hop.Source.AsSlice(), Table: r.table, Protocol: Protocol, Priority: Metric,
	}
	if destination == netip.PrefixFrom(hop.Via, 32) {
		route.Scope = netlink.SCOPE_LINK
	} else {
		// A neighbour need not be in the interface's network.
		route.Gw, route.Flags = hop.Via.AsSlice(), unix.RTNH_F_ONLINK
	}
	return route
}

func parseRoute(route *netlink.Route) (netip.Prefix, router.Hop) {
	bits, _ := route.Dst.Mask.Size()
	destination := addressOf(route.Dst.IP)
	return netip.PrefixFrom(destination, bits),
		router.Hop{Interface: route.LinkIndex, Source: addressOf(route.Src), Via: cmp.Or(addressOf(route.Gw), destination)}
}
