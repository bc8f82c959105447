package batman_test

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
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
	ofVariant := regexp.MustCompile(`^(draft|iv|loopfree|adv|link_quality)`).MatchString
	fileSet := token.NewFileSet()
	var files []*ast.File
	for _, name := range slices.DeleteFunc(must(filepath.Glob("*.go")), func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		files = append(files, must(parser.ParseFile(fileSet, name, nil, 0)))
	}
	// Only this package's own names matter, so imports may fail.
	info, checked := &types.Info{Uses: map[*ast.Ident]types.Object{}}, 0
	pkg, _ := (&types.Config{Importer: importer.Default(), Error: func(error) {}}).Check("batman", fileSet, files, info)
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
