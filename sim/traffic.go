package sim

import "github.com/batlab/batlab/batman"

// datagramHeaderBytes are those of Ethernet, IPv4 and UDP, which a variant
// without framing pays for each datagram.
const datagramHeaderBytes = 14 + 20 + 8

// volume is an amount of traffic.
type volume struct{ frames, bytes float64 }

func (v *volume) add(frames, bytes float64) { v.frames, v.bytes = v.frames+frames, v.bytes+bytes }

// countBroadcast counts a message of a variant without framing.
func (w *world) countBroadcast(sender batman.NodeID) {
	w.sent++
	w.broadcasts[sender]++
}

// tunnelCount is the tunnels on a VPN interface, each of which gets a copy of every frame.
type tunnelCount struct {
	established int
	// adjustment is what was sent beyond that many copies, while there were more or fewer.
	adjustment volume
}

func (w *world) beginTraffic() {
	w.resetCounts()
	for id, interfaces := range w.interfaces {
		w.tunnelCounts[id] = append(w.tunnelCounts[id][:0], make([]tunnelCount, len(interfaces))...)
	}
	for i := range w.plan.physical {
		link := &w.plan.physical[i]
		for end, id := range link.ends {
			w.tunnelCounts[id][link.interfaces[end]].established++
		}
	}
}

// countTunnel notes that an interface has one tunnel more, or one less.
func (w *world) countTunnel(id batman.NodeID, iface uint8, established bool) {
	count, sent, change := &w.tunnelCounts[id][iface], w.sentOn(id, int(iface)), -1
	if established {
		change = 1
	}
	count.established += change
	count.adjustment.add(-float64(change)*sent.frames, -float64(change)*sent.bytes)
}

// paidOn is sentOn with the copies for all tunnels.
func (w *world) paidOn(id batman.NodeID, iface int) volume {
	sent := w.sentOn(id, iface)
	if w.interfaces[id][iface].Medium != batman.VPN {
		return sent
	}
	count := w.tunnelCounts[id][iface]
	count.adjustment.add(float64(count.established)*sent.frames, float64(count.established)*sent.bytes)
	return count.adjustment
}

// sentOn returns what an interface has sent since the warm-up. A variant that
// knows nothing of interfaces sends each message on all of them.
func (w *world) sentOn(id batman.NodeID, iface int) volume {
	index, ogms, datagrams := w.interfaceIndex(id, uint8(iface)), float64(w.broadcasts[id]), float64(w.broadcasts[id]-w.joined[id])
	v := w.traffic[index]
	v.add(datagrams, datagrams*datagramHeaderBytes+ogms*float64(w.variant.Traits().WireBytes))
	if w.floods != nil && w.now > w.plan.warmup {
		floods := w.floods[index].inFrames(w.variant.Definition().Framing, (w.now - w.plan.warmup).time())
		v.add(floods.frames, floods.bytes)
	}
	return v
}

// trafficRates are frames and bytes for each node and second, by medium.
type trafficRates [media]volume

func (w *world) trafficRates() (rates trafficRates) {
	if w.now <= w.plan.warmup {
		return rates
	}
	var sums [media]volume
	for id, interfaces := range w.plan.interfaces {
		for i, iface := range interfaces {
			v := w.paidOn(batman.NodeID(id), i)
			sums[iface.Medium].add(v.frames, v.bytes)
		}
	}
	span := (w.now - w.plan.warmup).time() * float64(len(w.nodes))
	for medium, sum := range sums {
		rates[medium].frames, rates[medium].bytes = sum.frames/span, sum.bytes/span
	}
	return rates
}

// resetCounts starts anew all that counts from the warm-up.
func (w *world) resetCounts() {
	clear(w.traffic)
	clear(w.broadcasts)
	clear(w.joined)
	clear(w.floods)
	clear(w.changes)
	for _, counts := range w.tunnelCounts {
		for i := range counts {
			counts[i].adjustment = volume{}
		}
	}
}
