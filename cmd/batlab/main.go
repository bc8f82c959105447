// Command batlab verifies, simulates and runs the B.A.T.M.A.N. routing protocol.
package main

import (
	"os"

	"github.com/batlab/batlab/internal/cli"
)

func main() { os.Exit(cli.Main()) }
