// Command batlab verifies, simulates and runs the B.A.T.M.A.N. routing protocol.
package main

import "github.com/batlab/batlab"

func main() { batlab.Main() }
