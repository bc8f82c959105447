package batman_test

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

// idle is the least that a protocol can be, with a state of its own choice.
type idle[S comparable] struct {
	batman.Table[S, S, S, S]
}

func (*idle[S]) Originate()                                              {}
func (*idle[S]) Receive(batman.Slot, uint8, *batman.OGM) batman.Decision { return batman.Decision{} }
func (*idle[S]) Reselect(batman.NodeID)                                  {}
func (*idle[S]) Ranking(batman.NodeID, batman.Slot) batman.Ranking       { return batman.Ranking{} }

func define[P batman.Protocol](p func() P, change func(*batman.Definition)) batman.Variant {
	d := batman.Definition{Name: "mine", New: func(batman.Params) batman.Protocol { return p() }}
	if change != nil {
		change(&d)
	}
	return d.Variant()
}

func TestAnUnusableDefinitionIsRefusedWithItsCause(t *testing.T) {
	type withMap struct {
		idle[int]
		seen map[int]bool
	}
	plain := func() *idle[int] { return new(idle[int]) }
	for want, v := range map[string]batman.Variant{
		"lower-case letters":         define(plain, func(d *batman.Definition) { d.Name = "a,b" }),
		`other than "all"`:           define(plain, func(d *batman.Definition) { d.Name = "all" }),
		"is empty or taken":          define(plain, func(d *batman.Definition) { d.Name = "iv" }),
		"the method Tick":            define(plain, func(d *batman.Definition) { d.Timers = []batman.Timer{{Name: "hello"}} }),
		"the methods of LinkRules":   define(plain, func(d *batman.Definition) { d.Traits.Separable = true }),
		"size 9 is out of bounds":    define(plain, func(d *batman.Definition) { d.Settings = []batman.Setting{{Name: "size", Default: 9}} }),
		"*int is of the kind ptr":    define(func() *idle[*int] { return new(idle[*int]) }, nil),
		".seen is of the kind map":   define(func() *withMap { return &withMap{seen: map[int]bool{}} }, nil),
		"must return a pointer to a": define(func() *idle[int] { return nil }, nil),
		"conditions Rank and Relay":  batman.Reading{Name: "half", Rank: func(batman.Facts) bool { return true }}.Variant(),
	} {
		if err := batman.Register(v); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

type padded struct {
	Small uint8
	Large uint64
}

func TestPaddingIsNoPartOfAPackedState(t *testing.T) {
	v := define(func() *idle[padded] { return new(idle[padded]) }, nil)
	d := v.NewDriver(batman.PaperParams(), 0, 1, batman.OneInterface(0), new(batman.Output))
	d.Unpack(bytes.Repeat([]byte{0xff}, len(d.Pack(nil, batman.Part{}))), batman.Part{})
	const state, number, restarts, quality, route = 1 + 8, 2, 1, 1, 6
	if got := bytes.Count(d.Pack(nil, batman.Part{}), []byte{0xff}); got != 4*state+number+restarts+quality+route {
		t.Errorf("%d bytes count as state", got)
	}
}

func TestValuesOfOwnSettingsSurviveJSONAndAreChecked(t *testing.T) {
	p, read := batman.MeshParams(), batman.Params{}
	if bytes.Contains(must(json.Marshal(p)), []byte("variant_settings")) {
		t.Error("constants with no own value have a new key")
	}
	p.Own = p.Own.With("hop-penalty", 30).With("another", 0.5)
	if err := json.Unmarshal(must(json.Marshal(p)), &read); err != nil || read != p || loopfree.Definition().Settings[0].In(read) != 30 {
		t.Errorf("read %+v with the error %v", read, err)
	}
	for value, want := range map[float64]string{256: "use 0 to 255", -1: "use 0 to 255", 1.5: "whole number"} {
		p.Own = p.Own.With("hop-penalty", value)
		if err := loopfree.Validate(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v", value, err)
		}
	}
}

// The files of the variants may share names, but take only exported ones from the rest.
func TestBuiltInVariantsUseOnlyWhatOutsidersCan(t *testing.T) {
	ofVariant := regexp.MustCompile(`^(variant_|reading)`).MatchString
	fileSet := token.NewFileSet()
	var files []*ast.File
	for _, name := range slices.DeleteFunc(must(filepath.Glob("*.go")), func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		files = append(files, must(parser.ParseFile(fileSet, name, nil, 0)))
	}
	// Only this package's own names matter, so imports may fail.
	info, checked := &types.Info{Uses: map[*ast.Ident]types.Object{}}, 0
	pkg, _ := (&types.Config{Error: func(error) {}}).Check("batman", fileSet, files, info)
	for use, object := range info.Uses {
		if object.Pkg() == pkg && ofVariant(fileSet.File(use.Pos()).Name()) && !ofVariant(fileSet.File(object.Pos()).Name()) {
			if checked++; !object.Exported() {
				t.Errorf("%v uses %s", fileSet.Position(use.Pos()), object.Name())
			}
		}
	}
	if checked < 100 {
		t.Errorf("only %d uses were checked", checked)
	}
}

type ticking struct{ idle[int] }

func (*ticking) Tick(int) {}

type framed struct{ idle[int] }

func (*framed) Frame(*batman.OGM) batman.Carriage { return batman.Carriage{} }

func TestTimersFramingAndTraitsMustFitTheProtocol(t *testing.T) {
	type definition = batman.Definition
	period := func(batman.Params, float64) float64 { return 1 }
	plain := func(d definition) batman.Variant {
		d.Name, d.New = "mine", func(batman.Params) batman.Protocol { return new(idle[int]) }
		return d.Variant()
	}
	withTimers := func(timers ...batman.Timer) batman.Variant {
		return define(func() *ticking { return new(ticking) }, func(d *definition) { d.Timers = timers })
	}
	withFraming := func(f *batman.Framing, traits batman.Traits) batman.Variant {
		return define(func() *framed { return new(framed) }, func(d *definition) { d.Framing, d.Traits = f, traits })
	}
	likeIV := func(traits batman.Traits) batman.Variant {
		d := must(batman.Lookup("iv")).Definition()
		d.Traits = traits
		return d.Variant()
	}
	usable := &batman.Framing{Hold: 60}
	for i, c := range []struct {
		variant batman.Variant
		want    string
	}{
		{withTimers(batman.Timer{Name: "a", Period: period}, batman.Timer{Name: "b", Period: period}), ""},
		{withTimers(batman.Timer{Name: "a", Period: period}, batman.Timer{Name: "a", Period: period}), "the same name"},
		{withTimers(batman.Timer{Name: "a"}), "a name and a period"},
		{withTimers(batman.Timer{Period: period}), "a name and a period"},
		{withTimers(), "go together"},
		{withFraming(usable, batman.Traits{Interfaces: true, LinkRoutes: true}), ""},
		{withFraming(usable, batman.Traits{LinkRoutes: true}), "link routes need interfaces"},
		{withFraming(nil, batman.Traits{}), "go together"},
		{withFraming(&batman.Framing{Hold: 61}, batman.Traits{}), "at most 60 s"},
		{withFraming(&batman.Framing{Hold: 1, Jitter: 1}, batman.Traits{}), "above its jitter"},
		{withFraming(&batman.Framing{Hold: 1, Jitter: -1}, batman.Traits{}), "above its jitter"},
		{plain(definition{Framing: usable}), "go together"},
		{plain(definition{Traits: batman.Traits{Interfaces: true}}), "interfaces need both"},
		{plain(definition{Gateways: func(batman.Params) batman.GatewayRules { return batman.GatewayRules{} }}), "gateways need framing"},
		{likeIV(batman.Traits{Boots: true, Separable: true}), "need Quality and Separable"},
		{likeIV(batman.Traits{Turns: true, Quality: true}), "need Quality and Separable"},
		{definition{Name: "mine"}.Variant(), "a function New"},
	} {
		if err := c.variant.Validate(batman.MeshParams()); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}

func TestConstantsAreUsableUpToTheirBounds(t *testing.T) {
	of := func(numbers, window, ttl, timeout int) error {
		return batman.Params{SeqRange: numbers, Window: window, TTL: ttl, LinkTimeout: timeout}.Validate()
	}
	expect.NoError(t, of(4, 1, 1, 1))
	expect.NoError(t, of(4, 2, 1, 1))
	expect.NoError(t, of(65536, 128, 255, 65536))
	for want, err := range map[string]error{
		"seq-range 3 is": of(3, 1, 1, 1), "seq-range 65537 is": of(65537, 1, 1, 1),
		"window 0 is": of(4, 0, 1, 1), "window 129 is out": of(512, 129, 1, 1),
		"a window of at most 2, or a seq-range of at least 6": of(5, 3, 1, 1),
		"ttl 0 is": of(4, 1, 0, 1), "ttl 256 is": of(4, 1, 256, 1),
		"link-timeout 0 is": of(4, 1, 1, 0), "link-timeout 65537 is": of(4, 1, 1, 65537),
	} {
		expect.Error(t, err, want)
	}
}

func TestASettingIsNotMistakenForOneWhoseNameEndsAlike(t *testing.T) {
	p := batman.Params{Own: batman.Values{}.With("hop-penalty", 30).With("z", 1e-7)}
	expect.Equal(t, "an unset one", batman.Setting{Name: "penalty", Default: 4}.In(p), 4)
	expect.Equal(t, "the last one", batman.Setting{Name: "z"}.In(p), 1e-7)
	expect.Equal(t, "the order of setting matters", !p.Own.Equal(batman.Values{}.With("z", 1e-7).With("hop-penalty", 30)), false)
	expect.Equal(t, "the values equal none", p.Own.Equal(batman.Values{}), false)
}
