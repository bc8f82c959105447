package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/batlab/batlab/internal/base/bounds"
	"github.com/batlab/batlab/topology"
)

// LinkOverride is a value that users can set for all links of a type, with a
// flag or a key of the same name.
type LinkOverride struct {
	Name, Help string
	// Values returns where its values are kept.
	Values func(*topology.Adjustments) *map[topology.LinkType]float64
	parse  func(text string) (float64, error)
}

// LinkOverrides are the values that can be set by type of link.
var LinkOverrides = []LinkOverride{
	{
		"link-quality", "set the quality of all links of a type, such as vpn=1; a quality of 0 removes them",
		func(a *topology.Adjustments) *map[topology.LinkType]float64 { return &a.Quality }, parseQuality,
	},
	{
		"link-rate", "set the Mbit/s of all links of a type, such as wifi=30,wired=1000",
		func(a *topology.Adjustments) *map[topology.LinkType]float64 { return &a.Rate }, parseRate,
	},
}

// Set gives the links of a type a value. It makes a new map, since other
// copies of the adjustments share the old one.
func (o LinkOverride) Set(a *topology.Adjustments, linkType, text string) error {
	t, err := topology.ParseLinkType(linkType)
	if err != nil {
		return err
	}
	value, err := o.parse(text)
	if err == nil {
		o.merge(a, map[topology.LinkType]float64{t: value})
	}
	return err
}

func (o LinkOverride) merge(a *topology.Adjustments, values map[topology.LinkType]float64) {
	merged := map[topology.LinkType]float64{}
	maps.Copy(merged, *o.Values(a))
	maps.Copy(merged, values)
	*o.Values(a) = merged
}

func parseQuality(text string) (float64, error) {
	quality, err := parseNumber(text, "quality")
	return quality, cmp.Or(err, bounds.Check("quality", quality, 0, 1))
}

func parseRate(text string) (float64, error) {
	rate, err := parseNumber(text, "rate")
	if err == nil && (rate <= 0 || rate > topology.MaxRate) {
		err = fmt.Errorf("rate %v is out of bounds: use Mbit/s above 0, and at most %d", rate, topology.MaxRate)
	}
	return rate, err
}

// Adjust returns the scenario with the adjustments of a command line.
func (s Scenario) Adjust(a topology.Adjustments) Scenario {
	for _, o := range LinkOverrides {
		o.merge(&s.adjustments, *o.Values(&a))
	}
	s.adjustments.AddGateways = s.adjustments.AddGateways || a.AddGateways
	s.adjustments.Overrides = slices.Concat(s.adjustments.Overrides, a.Overrides)
	return s
}

// overrideFields read the settings of one place, which is a node or an interface.
func overrideFields(place string, overrides *[]topology.Override) fields {
	f := fields{}
	for _, name := range topology.SettingNames() {
		f[name] = func(node *yaml.Node) error {
			value, err := scalar(node, name)
			if err != nil {
				return err
			}
			override, err := topology.ParseOverride(name + "@" + place + "=" + value)
			*overrides = append(*overrides, override)
			return err
		}
	}
	return f
}

func (s *Scenario) adjustmentFields() fields {
	f := fields{"add-gateways": into(&s.adjustments.AddGateways, "add-gateways", boolean)}
	f["set"] = func(node *yaml.Node) error {
		return eachKey(node, "set", func(place string, node *yaml.Node) error {
			return overrideFields(place, &s.adjustments.Overrides).read(node, place)
		})
	}
	for _, o := range LinkOverrides {
		f[o.Name] = func(node *yaml.Node) error {
			return eachKey(node, o.Name, func(linkType string, node *yaml.Node) error {
				text, err := scalar(node, linkType)
				if err != nil {
					return err
				}
				return o.Set(&s.adjustments, linkType, text)
			})
		}
	}
	return f
}
