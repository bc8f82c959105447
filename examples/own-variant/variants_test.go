package main

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/batman/batmantest"
)

func TestTheVariantsKeepTheContract(t *testing.T) {
	for _, variant := range []batman.Variant{strict, beacon} {
		if err := batmantest.Check(variant); err != nil {
			t.Errorf("%s: %v", variant.Name(), err)
		}
	}
}
