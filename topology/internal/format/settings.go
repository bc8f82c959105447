package format

import (
	"fmt"
	"math"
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

// Setting describes one field of [Settings].
type Setting struct {
	// Name is what flags and scenarios call it.
	Name        string
	attribute   string
	least, most float64
	whole       bool
	// In returns the field.
	In func(*Settings) *Optional
}

// The settings that a node can have of its own. An interface can have the hop penalty.
var (
	HopPenalty   = Setting{"hop-penalty", "hop_penalty", 0, 255, true, func(s *Settings) *Optional { return &s.HopPenalty }}
	Interval     = Setting{"interval", "ogm_interval", 0.04, 1000, false, func(s *Settings) *Optional { return &s.Interval }}
	NodeSettings = []Setting{
		HopPenalty, Interval,
		{"tvlv-bytes", "tvlv_bytes", 0, 488, true, func(s *Settings) *Optional { return &s.TVLVBytes }},
		{"gw-bandwidth", "gw_bandwidth_mbit", 0.1, 100_000, false, func(s *Settings) *Optional { return &s.GatewayBandwidth }},
	}
)

// Check returns an error for a stated value that the setting does not take.
func (s Setting) Check(o Optional) error {
	switch {
	case !o.Stated:
	case !(o.Value >= s.least && o.Value <= s.most):
		return fmt.Errorf("%s %v is out of bounds: use %v to %v", s.Name, o.Value, s.least, s.most)
	case s.whole && o.Value != math.Trunc(o.Value):
		return fmt.Errorf("%s %v has a fraction: use a whole number", s.Name, o.Value)
	}
	return nil
}

// settingNames are the attributes that [Builder.readSettings] reads.
func settingNames() []string {
	names := []string{"originterval"}
	for _, s := range NodeSettings {
		names = append(names, AttributeName(s.attribute))
	}
	return names
}

// readSettings fills in those that a node does not have yet.
func (b *Builder) readSettings(to *Settings, a Attributes) {
	for _, s := range NodeSettings {
		b.readSetting(s.In(to), s, a.First(AttributeName(s.attribute)), 1)
	}
	// That is batctl's name for the interval, which it counts in milliseconds.
	b.readSetting(&to.Interval, Interval, a.First("originterval"), 1000)
}

// readSetting takes a text that has perUnit for each unit of the setting.
func (b *Builder) readSetting(to *Optional, s Setting, text string, perUnit float64) {
	if text == "" || to.Stated {
		return
	}
	value, isNumber := ParseNumber(text)
	if stated := (Optional{value / perUnit, true}); isNumber && s.Check(stated) == nil {
		*to = stated
		return
	}
	b.Notes.Count(fmt.Sprintf("Ignored %%s of %s, which must be a number from %v to %v", s.attribute, s.least, s.most), "value", b.Line)
}

func (f *Fields) addOptional(name string, o Optional) {
	if o.Stated {
		*f = append(*f, NumberField(name, o.Value))
	}
}
