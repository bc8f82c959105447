package topology

import (
	"github.com/batlab/batlab/internal/base/bounds"
	"github.com/batlab/batlab/internal/base/lists"
)

// Optional is a number that may be left unstated.
type Optional struct {
	Value  float64
	Stated bool
}

// Settings are those in which one node differs from the rest of its network.
type Settings struct {
	// HopPenalty is out of 255.
	HopPenalty Optional
	// Interval is the seconds between the node's OGMs.
	Interval Optional
	// TVLVBytes is what announcements add to each of its OGMs.
	TVLVBytes Optional
	// GatewayBandwidth is the Mbit/s that it announces as a gateway.
	GatewayBandwidth Optional
}

// setting describes one field of [Settings].
type setting struct {
	// name is what flags and scenarios call it, and attribute what files call it.
	name, attribute string
	least, most     float64
	whole           bool
	// in returns the field.
	in func(*Settings) *Optional
}

// The settings that a node can have of its own. An interface can have the hop penalty.
var (
	hopPenalty   = setting{"hop-penalty", "hop_penalty", 0, 255, true, func(s *Settings) *Optional { return &s.HopPenalty }}
	interval     = setting{"interval", "ogm_interval", 0.04, 1000, false, func(s *Settings) *Optional { return &s.Interval }}
	nodeSettings = []setting{
		hopPenalty, interval,
		{"tvlv-bytes", "tvlv_bytes", 0, 488, true, func(s *Settings) *Optional { return &s.TVLVBytes }},
		{"gw-bandwidth", "gw_bandwidth_mbit", 0.1, 100_000, false, func(s *Settings) *Optional { return &s.GatewayBandwidth }},
	}
)

// check returns an error for a stated value that the setting does not take.
func (s setting) check(o Optional) error {
	if !o.Stated {
		return nil
	}
	return bounds.CheckNumber(s.name, o.Value, s.least, s.most, s.whole)
}

// StatedSettings returns the values that are stated, by their [SettingNames].
func StatedSettings(s Settings) map[string]float64 {
	stated := map[string]float64{}
	for _, field := range nodeSettings {
		if o := field.in(&s); o.Stated {
			stated[field.name] = o.Value
		}
	}
	return stated
}

// SettingNames returns the settings that a node can have of its own.
func SettingNames() []string {
	return lists.Map(nodeSettings, func(s setting) string { return s.name })
}
