package batadv

import (
	"slices"

	"github.com/batlab/batlab/internal/base/stats"
	"github.com/batlab/batlab/internal/study/capture/packet"
)

// volume counts frames, and keeps those of routing apart.
type volume struct{ routingFrames, routingBytes, otherFrames, otherBytes int }

func (v volume) with(frame []byte) volume {
	if decode(frame).Kind.IsRouting() {
		return v.plus(volume{routingFrames: 1, routingBytes: len(frame)})
	}
	return v.plus(volume{otherFrames: 1, otherBytes: len(frame)})
}

func (v volume) plus(w volume) volume {
	return volume{v.routingFrames + w.routingFrames, v.routingBytes + w.routingBytes, v.otherFrames + w.otherFrames, v.otherBytes + w.otherBytes}
}

func (v volume) per(duration float64) Rate {
	rate := func(count int) float64 { return stats.Round(float64(count) / duration) }
	return Rate{Bytes: rate(v.routingBytes), Frames: rate(v.routingFrames), OtherBytes: rate(v.otherBytes)}
}

// traffic counts the frames that nodes have sent, and in a town those they heard.
type traffic struct {
	sent  map[port]volume
	heard map[hop]volume
	ogms  map[ogm]int
}

// ogm is what the bed counts OGMs by.
type ogm struct {
	originator port
	tvlvBytes  int
}

func newTraffic() traffic {
	return traffic{sent: map[port]volume{}, heard: map[hop]volume{}, ogms: map[ogm]int{}}
}

func (t traffic) add(frame []byte) {
	t.sent[senderOf(frame)] = t.sent[senderOf(frame)].with(frame)
	for _, m := range decode(frame).Messages {
		if m.Type != packet.ELPV {
			t.ogms[ogm{portAt(m.Originator[:]), int(m.TVLVBytes)}]++
		}
	}
}

func (t traffic) addHeard(at port, frame []byte) {
	h := hop{senderOf(frame), at}
	t.heard[h] = t.heard[h].with(frame)
}

func (t traffic) writeTotals(to *Recording, duration float64) {
	var all volume
	for _, v := range t.sent {
		all = all.plus(v)
	}
	nodeSeconds := duration * float64(len(to.Case.Nodes))
	to.FramesPerNodeSecond = stats.Round(float64(all.routingFrames+all.otherFrames) / nodeSeconds)
	to.BytesPerNodeSecond = stats.Round(float64(all.routingBytes+all.otherBytes) / nodeSeconds)
	to.OGMsByTVLVBytes = map[int]int{}
	for o, count := range t.ogms {
		to.OGMsByTVLVBytes[o.tvlvBytes] += count
	}
}

func (t traffic) byInterface(n *network, duration float64) []InterfaceTraffic {
	heard, delivered := map[port]volume{}, map[port]volume{}
	for h, v := range t.heard {
		heard[h.to], delivered[h.from] = heard[h.to].plus(v), delivered[h.from].plus(v)
	}
	var rows []InterfaceTraffic
	for _, p := range n.meshPorts() {
		sent := t.sent[p]
		if n.isTap(p) {
			sent = delivered[p]
		}
		rows = append(rows, InterfaceTraffic{End{n.Nodes[p.node].Name, p.index}, sent.per(duration), heard[p].per(duration)})
	}
	return rows
}

func (t traffic) primaryTVLVBytes(c Case) map[string][]int {
	sizes := map[string][]int{}
	for o := range t.ogms {
		if name := c.Nodes[o.originator.node].Name; o.originator.index == 0 {
			sizes[name] = append(sizes[name], o.tvlvBytes)
			slices.Sort(sizes[name])
		}
	}
	return sizes
}
