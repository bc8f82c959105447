package cli

import (
	"testing"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestAProgramsVariantCannotNameASettingAfterAFlag(t *testing.T) {
	literal, err := batman.Lookup("literal")
	expect.NoError(t, err)
	// Of these, batlab assess alone has --outages.
	for _, flag := range []string{"help", "outages"} {
		own := literal.Definition()
		own.Name, own.Settings = "own", []batman.Setting{{Name: flag, Max: 1}}
		expect.Error(t, registerVariants([]batman.Variant{own.Variant()}), `variant own has a setting "`+flag+`", which is a flag of batlab already`)
	}
}
