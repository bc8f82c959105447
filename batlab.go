// Package batlab is the whole command line of batlab, for programs that add
// variants of their own. examples/own-variant is such a program.
package batlab

import (
	"os"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/cli"
)

// Main runs the command line of this process, with further variants beside the
// built-in ones, and exits with its status.
func Main(variants ...batman.Variant) { os.Exit(cli.Main(variants...)) }
