package batadv

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/batlab/batlab/sim"
)

// FormatVersion is that of the recordings that this package writes.
const FormatVersion = 1

// Recording is what the module did in a case.
type Recording struct {
	FormatVersion int  `json:"format_version"`
	Case          Case `json:"case"`
	// Module is the version of batman-adv, and Kernel that of Linux.
	Module string `json:"module"`
	Kernel string `json:"kernel"`
	// Starts has the time at which each node started.
	Starts []float64 `json:"starts,omitempty"`

	// Readings counts how often the tables were read in the watch, about once
	// an interval, and never in a town. The fields from here to Loops cover the watch.
	Readings int `json:"readings,omitempty"`
	// Routes sums up each node's default table, which serves its own packets. A pair that
	// never had a route is left out. A score is a TQ of 255 for IV, and kbit/s for V.
	Routes []sim.RouteShares `json:"routes,omitempty"`
	// Frames and bytes are those sent on all interfaces, with Ethernet headers
	// and without padding. A tap's count once, and a dummy's not at all.
	FramesPerNodeSecond float64 `json:"frames_per_node_second,omitempty"`
	BytesPerNodeSecond  float64 `json:"bytes_per_node_second,omitempty"`
	// OGMsByTVLVBytes counts the OGMs sent, by the size of their TVLVs.
	OGMsByTVLVBytes map[int]int `json:"ogms_by_tvlv_bytes,omitempty"`
	// Loops is the mean number of destinations with a loop.
	Loops float64 `json:"loops,omitempty"`

	// Recoveries has an entry for each event, unless the case is a town.
	Recoveries []Recovery `json:"recoveries,omitempty"`
	// Town is there if the case is one.
	Town *TownRecording `json:"town,omitempty"`
	// Capture is there if the case names a node to capture.
	Capture *CaptureRecording `json:"capture,omitempty"`
	Lag     Lag               `json:"lag,omitzero"`
}

// Recovery is a [sim.Recovery] of one run. A route is followed as the kernel
// forwards: by the default table at its source, and from there on by the table
// of the interface on which the packet arrives.
type Recovery struct {
	Event       sim.Event `json:"event"`
	BrokenPairs int       `json:"broken_pairs"`
	// Time is nil if some pair had not recovered when the case ended.
	Time *float64 `json:"time"`
	// Loops are those seen before the next event. Routes are read ten times an
	// interval for ten intervals and while some pair is broken, and otherwise once.
	Loops []Loop `json:"loops,omitempty"`
}

// Loop is a cycle that packets for a destination entered.
type Loop struct {
	Destination string   `json:"destination"`
	Nodes       []string `json:"nodes"`
	// First and Last are the seconds after the event at which it was seen.
	First    float64 `json:"first"`
	Last     float64 `json:"last"`
	Readings int     `json:"readings"`
}

// Lag says how many seconds late the guest woke for its readings. A busy host
// delays the module's timers alike, which disturbs a recording once the lag
// nears the 0.1 s for which OGMs are held for aggregation.
type Lag struct {
	Mean float64 `json:"mean"`
	P99  float64 `json:"p99"`
	Max  float64 `json:"max"`
}

// Load reads a recording from a JSON file.
func Load(path string) (*Recording, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var r Recording
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if r.FormatVersion != FormatVersion {
		return nil, fmt.Errorf("%s has format version %d, and only %d is known", path, r.FormatVersion, FormatVersion)
	}
	return &r, nil
}

// Overlap compares two sets of next hops, from 0 to 1. For each pair of node and
// destination it sums, over hops, the smaller of the two shares, and returns the
// mean. A pair that only one set has counts as 0, and so do two empty sets.
func Overlap(a, b []sim.RouteShares) float64 {
	type pair struct{ node, destination string }
	hops := map[pair]map[string]float64{}
	for _, r := range a {
		hops[pair{r.Node, r.Destination}] = r.Hops
	}
	sum, pairs := 0.0, len(hops)
	for _, r := range b {
		other, shared := hops[pair{r.Node, r.Destination}]
		if !shared {
			pairs++
		}
		for hop, share := range r.Hops {
			sum += min(share, other[hop])
		}
	}
	return sum / float64(max(pairs, 1))
}
