package batadv

// roundTripOf stands for a router's round trip in an outage. It names no gateway,
// as that may change.
func roundTripOf(router int) pair { return pair{router, nobody} }

// roundTripPairs returns the pairs whose routes make up the routers' round trips.
func roundTripPairs(selections map[int]selection) []pair {
	var pairs []pair
	for router, s := range selections {
		pairs = append(pairs, pair{router, s.gateway}, pair{s.gateway, router})
	}
	return pairs
}

// failingRoundTrips returns the round trips of the running routers that have no
// gateway, or no working route to it or back.
func (t tables) failingRoundTrips(n *network, selections map[int]selection) map[pair]bool {
	failing := map[pair]bool{}
	for _, router := range n.runningRouters() {
		if s, selected := selections[router]; !selected || !t.works(n, pair{router, s.gateway}) || !t.works(n, pair{s.gateway, router}) {
			failing[roundTripOf(router)] = true
		}
	}
	return failing
}

// byRouter returns what came of an outage of round trips.
func (o *outage) byRouter(n *network, failingBefore map[pair]bool) *Failure {
	var f Failure
	for _, router := range n.runningRouters() {
		trip := roundTripOf(router)
		_, broken := o.broken[trip]
		f.Routers = append(f.Routers, RouterOutage{n.Nodes[router].Name, failingBefore[trip], broken, o.timeToMend(trip)})
	}
	return &f
}
