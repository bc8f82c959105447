// Package untimedtest makes models for the tests of the searches.
package untimedtest

import (
	"errors"
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify/internal/search"
	"github.com/batlab/batlab/verify/internal/untimed"
)

// Settings lets a test name the argument of a change briefly.
type Settings = untimed.Settings

// Model returns the paper's model on a generated topology, after some changes.
func Model(tb testing.TB, spec, variant string, changes ...func(*Settings)) *untimed.Model {
	tb.Helper()
	g, err := topology.Generate(spec, 1)
	v, lookupErr := batman.Lookup(variant)
	if err = errors.Join(err, lookupErr); err != nil {
		tb.Fatal(err)
	}
	s := Settings{Params: batman.PaperParams(), Buffer: 64, TargetOGMs: 2, OGMs: 1}
	for _, change := range changes {
		change(&s)
	}
	return untimed.New(g, v, s)
}

// Guard returns one with no limit.
func Guard(tb testing.TB) *search.Guard { return search.NewGuard(tb.Context(), 0, nil) }
