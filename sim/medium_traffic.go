package sim

import "github.com/batlab/batlab/batman"

// datagramHeaderBytes are those of Ethernet, IPv4 and UDP, which a variant
// without framing pays for each datagram.
const datagramHeaderBytes = 14 + 20 + 8

// volume is an amount of traffic.
type volume struct{ frames, bytes float64 }

func (v *volume) add(frames, bytes float64) { v.frames, v.bytes = v.frames+frames, v.bytes+bytes }

// countBroadcast counts a message of a variant without framing.
func (r *liveRun) countBroadcast(sender batman.NodeID) {
	r.sent++
	r.broadcasts[sender]++
}

// tunnelCount is the tunnels on a VPN interface, each of which gets a copy of every frame.
type tunnelCount struct {
	established int
	// adjustment is what was sent beyond that many copies, while there were more or fewer.
	adjustment volume
}

func (r *liveRun) beginTraffic() {
	r.resetCounts()
	for id, interfaces := range r.interfaces {
		r.tunnelCounts[id] = append(r.tunnelCounts[id][:0], make([]tunnelCount, len(interfaces))...)
	}
	for i := range r.wiring.physical {
		link := &r.wiring.physical[i]
		for end, id := range link.ends {
			r.tunnelCounts[id][link.interfaces[end]].established++
		}
	}
}

// countTunnel notes that an interface has one tunnel more, or one less.
func (r *liveRun) countTunnel(id batman.NodeID, iface uint8, established bool) {
	count, sent, change := &r.tunnelCounts[id][iface], r.sentOn(id, int(iface)), -1
	if established {
		change = 1
	}
	count.established += change
	count.adjustment.add(-float64(change)*sent.frames, -float64(change)*sent.bytes)
}

// paidOn is sentOn with the copies for all tunnels.
func (r *liveRun) paidOn(id batman.NodeID, iface int) volume {
	sent := r.sentOn(id, iface)
	if r.interfaces[id][iface].Medium != batman.VPN {
		return sent
	}
	count := r.tunnelCounts[id][iface]
	count.adjustment.add(float64(count.established)*sent.frames, float64(count.established)*sent.bytes)
	return count.adjustment
}

// sentOn returns what an interface has sent since the warm-up. A variant that
// knows nothing of interfaces sends each message on all of them.
func (r *liveRun) sentOn(id batman.NodeID, iface int) volume {
	index, ogms, datagrams := r.interfaceIndex(id, uint8(iface)), float64(r.broadcasts[id]), float64(r.broadcasts[id]-r.joined[id])
	v := r.traffic[index]
	v.add(datagrams, datagrams*datagramHeaderBytes+ogms*float64(r.variant.Traits().WireBytes))
	if r.floods != nil && r.now > r.config.warmup {
		floods := r.floods[index].inFrames(r.variant.Definition().Framing, (r.now - r.config.warmup).time())
		v.add(floods.frames, floods.bytes)
	}
	return v
}

// trafficRates are frames and bytes for each node and second, by medium.
type trafficRates [media]volume

func (r *liveRun) trafficRates() (rates trafficRates) {
	if r.now <= r.config.warmup {
		return rates
	}
	var sums [media]volume
	for id, interfaces := range r.interfaces {
		for i, iface := range interfaces {
			v := r.paidOn(batman.NodeID(id), i)
			sums[iface.Medium].add(v.frames, v.bytes)
		}
	}
	span := (r.now - r.config.warmup).time() * float64(len(r.nodes))
	for medium, sum := range sums {
		rates[medium].frames, rates[medium].bytes = sum.frames/span, sum.bytes/span
	}
	return rates
}

// resetCounts starts anew all that counts from the warm-up.
func (r *liveRun) resetCounts() {
	clear(r.traffic)
	clear(r.broadcasts)
	clear(r.joined)
	clear(r.floods)
	clear(r.changes)
	for _, counts := range r.tunnelCounts {
		for i := range counts {
			counts[i].adjustment = volume{}
		}
	}
}
