package medium

import (
	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/sim/internal/network"
)

// datagramHeaderBytes are those of Ethernet, IPv4 and UDP, which a variant
// without framing pays for each datagram.
const datagramHeaderBytes = 14 + 20 + 8

// Volume is an amount of traffic.
type Volume struct{ Frames, Bytes float64 }

func (v *Volume) add(frames, bytes float64) { v.Frames, v.Bytes = v.Frames+frames, v.Bytes+bytes }

// countBroadcast counts a message of a variant without framing.
func (r *Run) countBroadcast(sender batman.NodeID) {
	r.Sent++
	r.broadcasts[sender]++
}

// tunnelCount is the tunnels on a VPN interface, each of which gets a copy of every frame.
type tunnelCount struct {
	established int
	// The copies sent so far are the frames times established, plus adjustment, which
	// corrects for the times when the interface had more tunnels or fewer.
	adjustment Volume
}

func (r *Run) beginTraffic() {
	r.ResetCounts()
	for id, interfaces := range r.Interfaces {
		r.tunnelCounts[id] = append(r.tunnelCounts[id][:0], make([]tunnelCount, len(interfaces))...)
	}
	for i := range r.Wiring.Physical {
		link := &r.Wiring.Physical[i]
		for end, id := range link.Ends {
			r.tunnelCounts[id][link.Interfaces[end]].established++
		}
	}
}

// CountTunnel notes that an interface has one tunnel more, or one less.
func (r *Run) CountTunnel(id batman.NodeID, iface uint8, established bool) {
	count, sent, change := &r.tunnelCounts[id][iface], r.SentOn(id, int(iface)), -1
	if established {
		change = 1
	}
	count.established += change
	count.adjustment.add(-float64(change)*sent.Frames, -float64(change)*sent.Bytes)
}

// PaidOn is SentOn with the copies for all tunnels.
func (r *Run) PaidOn(id batman.NodeID, iface int) Volume {
	sent := r.SentOn(id, iface)
	if r.Interfaces[id][iface].Medium != batman.VPN {
		return sent
	}
	count := r.tunnelCounts[id][iface]
	count.adjustment.add(float64(count.established)*sent.Frames, float64(count.established)*sent.Bytes)
	return count.adjustment
}

// SentOn returns what an interface has sent since the warm-up. A variant that
// knows nothing of interfaces sends each message on all of them.
func (r *Run) SentOn(id batman.NodeID, iface int) Volume {
	index, ogms, datagrams := r.InterfaceIndex(id, uint8(iface)), float64(r.broadcasts[id]), float64(r.broadcasts[id]-r.joined[id])
	v := r.traffic[index]
	v.add(datagrams, datagrams*datagramHeaderBytes+ogms*float64(r.Variant.Traits().WireBytes))
	if r.floods != nil && r.Now > r.config.Warmup {
		floods := r.floods[index].inFrames(r.Variant.Definition().Framing, (r.Now - r.config.Warmup).Time())
		v.add(floods.Frames, floods.Bytes)
	}
	return v
}

// TrafficRates are frames and bytes for each node and second, by medium.
type TrafficRates [network.MediumCount]Volume

// TrafficRates returns the mean rates since the warm-up.
func (r *Run) TrafficRates() (rates TrafficRates) {
	if r.Now <= r.config.Warmup {
		return rates
	}
	var sums [network.MediumCount]Volume
	for id, interfaces := range r.Interfaces {
		for i, iface := range interfaces {
			v := r.PaidOn(batman.NodeID(id), i)
			sums[iface.Medium].add(v.Frames, v.Bytes)
		}
	}
	span := (r.Now - r.config.Warmup).Time() * float64(len(r.Nodes))
	for medium, sum := range sums {
		rates[medium].Frames, rates[medium].Bytes = sum.Frames/span, sum.Bytes/span
	}
	return rates
}

// ResetCounts starts anew all that counts from the warm-up.
func (r *Run) ResetCounts() {
	clear(r.traffic)
	clear(r.broadcasts)
	clear(r.joined)
	clear(r.floods)
	clear(r.changes)
	for _, counts := range r.tunnelCounts {
		for i := range counts {
			counts[i].adjustment = Volume{}
		}
	}
}
