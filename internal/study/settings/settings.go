// Package settings names the settings of a simulation once, for flags, scenario
// files and sweeps alike.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/sim"
)

// DefaultVariants are the two readings that the paper compares.
const DefaultVariants = "literal,alternative"

// paperNodes is the largest network that gets the preset paper by default.
const paperNodes = 25

// Option is one setting.
type Option struct {
	// Name is the flag's, without dashes in front.
	Name string
	// Type is a word for the kind of value.
	Type string
	Help string
	// apply parses a value into the settings.
	apply func(s *sim.Settings, value string) error
}

// Options returns all settings, in the order that they apply.
func Options() []Option {
	return slices.Concat(sharedOptions, lists.Map(OwnSettings(batman.Variants()), OwnSetting.option))
}

// sharedOptions are the settings of every variant.
var sharedOptions = []Option{
	{"preset", "name", "set of defaults: paper, mesh or gluon (default paper, but mesh for more than 25 nodes or for a variant of batman-adv)", applyPreset},
	whole("runs", "runs of each variant (paper 100, mesh 1)", func(s *sim.Settings) *int { return &s.Runs }),
	number("precision", "share", "add runs until the 95% interval of each property reaches no further than this from its mean; --runs is then the most that are made",
		func(s *sim.Settings) *float64 { return &s.Precision }),
	{"target", "name", "the node that properties and expressions call the target (default the first node)", func(s *sim.Settings, name string) error { s.Target = name; return nil }},
	{"seed", "int", "seed of all random choices, including the links of random:N (default 1)", applySeed},
	number("until", "time", "time at which a run ends (paper 250, mesh 100, gluon 500)", func(s *sim.Settings) *float64 { return &s.Until }),
	number("loss", "chance", "chance that a reception is lost, from 0 to 1", func(s *sim.Settings) *float64 { return &s.Loss }),
	whole("retries", "times that a lost data packet is sent again on a wifi or untyped link; OGMs are never repeated (default 0, gluon 6)", func(s *sim.Settings) *int { return &s.Retries }),
	choice("tunnels", "what a router does when its tunnel dies: with redial it dials another server, and with fixed it does not (default fixed, gluon redial)",
		func(s *sim.Settings) *sim.Tunnels { return &s.Tunnels }, sim.Redial, sim.Fixed),
	choice("unnamed-interfaces", "where the map names no interfaces: with shared, a node's tunnels share one and so do its cables; with separate, each link has its own (default shared)",
		func(s *sim.Settings) *sim.UnnamedInterfaces { return &s.UnnamedInterfaces }, sim.Shared, sim.Separate),
	whole("window", "size of a sliding window (paper 5, mesh 64)", func(s *sim.Settings) *int { return &s.Window }),
	whole("ttl", "time to live of a new OGM (paper 10, mesh 50)", func(s *sim.Settings) *int { return &s.TTL }),
	whole("link-timeout", "number of own OGMs for which a link stays confirmed after an echo (paper 5, mesh 10)", func(s *sim.Settings) *int { return &s.LinkTimeout }),
	whole("seq-range", "number of sequence numbers (paper 16, mesh 65536)", func(s *sim.Settings) *int { return &s.SeqRange }),
	whole("buffer", "length of each node's queue (paper 64, mesh has none)", func(s *sim.Settings) *int { return &s.Buffer }),
	{"interval", "time", "mean time between own OGMs; their jitter scales with it (paper 19.5, mesh 1, gluon 5)", applyInterval},
	number("interval-min", "time", "least time between own OGMs (paper 19, mesh 0.9)", func(s *sim.Settings) *float64 { return &s.IntervalMin }),
	number("interval-max", "time", "most time between own OGMs (paper 20, mesh 1.1)", func(s *sim.Settings) *float64 { return &s.IntervalMax }),
	number("first-min", "time", "earliest time of a node's first OGM (paper interval-min, mesh 0)", func(s *sim.Settings) *float64 { return &s.FirstMin }),
	number("first-max", "time", "latest time of a node's first OGM (paper interval-max, mesh 1)", func(s *sim.Settings) *float64 { return &s.FirstMax }),
	number("delay-min", "time", "least time that a rebroadcast takes (default 0)", func(s *sim.Settings) *float64 { return &s.DelayMin }),
	number("delay-max", "time", "most time that a rebroadcast takes (paper 1, mesh 0.1)", func(s *sim.Settings) *float64 { return &s.DelayMax }),
	number("forget", "time", "time after which a node forgets an originator or neighbour that it has not heard; 0 means never (paper 0, mesh 200)", func(s *sim.Settings) *float64 { return &s.Forget }),
	number("sample", "time", "time between the points of a series (default chosen from the length of the run)", func(s *sim.Settings) *float64 { return &s.Sample }),
	number("warmup", "time", "time at the start of a run that is left out of means over time, wire traffic and --routes (default 0)", func(s *sim.Settings) *float64 { return &s.Warmup }),
}

// Find returns the option of a name.
func Find(name string) (Option, error) {
	options := Options()
	names := lists.Map(options, func(o Option) string { return o.Name })
	if i := slices.Index(names, name); i >= 0 {
		return options[i], nil
	}
	return Option{}, fmt.Errorf("there is no setting %q: choose from %s", name, strings.Join(names, ", "))
}

// Check reports whether a value has the form that the option takes.
func (o Option) Check(value string) error { return o.apply(new(sim.Paper()), value) }

// Values holds what a user has set, by [Option.Name].
type Values map[string]string

// Resolve returns the valid settings that the values give on a network of some
// size. named has the variants that the user chose one by one. If any of them times its
// frames in seconds, the default preset is mesh.
func (v Values) Resolve(nodes int, named []batman.Variant) (sim.Settings, error) {
	s := sim.Paper()
	if nodes > paperNodes || slices.ContainsFunc(named, func(v batman.Variant) bool { return v.Definition().Framing != nil }) {
		s = sim.Mesh()
	}
	for _, option := range Options() {
		if value, set := v[option.Name]; set {
			if err := option.apply(&s, value); err != nil {
				return s, fmt.Errorf("%s %q: %w", option.Name, value, err)
			}
		}
	}
	if s.Precision > 0 && v["runs"] == "" {
		s.Runs = sim.MaxRuns
	}
	if s.Preset != sim.Paper().Preset && s.Buffer != 0 {
		return s, fmt.Errorf("the preset %s has no queue: leave out buffer, or use the preset paper", s.Preset)
	}
	if s.Preset == sim.Paper().Preset {
		if s.Buffer < 1 {
			return s, fmt.Errorf("buffer %d holds nothing: use 1 or more, or the preset mesh, which has no queue", s.Buffer)
		}
		// In the paper's model, the first OGM waits as long as the later ones.
		if v["first-min"] == "" && v["first-max"] == "" {
			s.FirstMin, s.FirstMax = s.IntervalMin, s.IntervalMax
		}
	}
	return s, s.Validate()
}

// Seed returns the seed, which a generated topology needs before the other
// settings can be resolved.
func (v Values) Seed() (uint64, error) {
	s := sim.Paper()
	err := applySeed(&s, cmp.Or(v["seed"], strconv.FormatUint(s.Seed, 10)))
	return s.Seed, err
}

// Flags returns the command-line arguments that set the values.
func (v Values) Flags() []string {
	var args []string
	for _, option := range Options() {
		if value, set := v[option.Name]; set {
			args = append(args, "--"+option.Name, value)
		}
	}
	return args
}

func whole(name, help string, field func(*sim.Settings) *int) Option {
	return Option{name, "int", help, func(s *sim.Settings, value string) error {
		n, err := strconv.Atoi(value)
		if err != nil {
			return errors.New("use a whole number of a sensible size, such as 10")
		}
		*field(s) = n
		return nil
	}}
}

func number(name, kind, help string, field func(*sim.Settings) *float64) Option {
	return Option{name, kind, help, func(s *sim.Settings, value string) (err error) {
		*field(s), err = ParseNumber(value)
		return err
	}}
}

func choice[Choice ~string](name, help string, field func(*sim.Settings) *Choice, first, second Choice) Option {
	return Option{name, "name", help, func(s *sim.Settings, value string) error {
		if *field(s) = Choice(strings.ToLower(value)); *field(s) != first && *field(s) != second {
			return fmt.Errorf("choose %s or %s", first, second)
		}
		return nil
	}}
}

// ParseNumber reads a finite number.
func ParseNumber(value string) (float64, error) {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errors.New("use a finite number with no unit, such as 0.5")
	}
	return x, nil
}

func applyPreset(s *sim.Settings, value string) error {
	for _, preset := range []sim.Settings{sim.Paper(), sim.Mesh(), sim.Gluon()} {
		if strings.EqualFold(preset.Preset, value) {
			*s = preset
			return nil
		}
	}
	return errors.New("choose paper, mesh or gluon")
}

func applySeed(s *sim.Settings, value string) (err error) {
	if s.Seed, err = strconv.ParseUint(value, 10, 64); err != nil {
		return errors.New("use a whole number from 0")
	}
	return nil
}

func applyInterval(s *sim.Settings, value string) error {
	const least, most = 0.01, 1e6
	interval, err := ParseNumber(value)
	if err == nil && (interval < least || interval > most) {
		err = fmt.Errorf("use %v to %.0f", least, most)
	}
	if err == nil {
		*s = s.WithInterval(interval)
	}
	return err
}
