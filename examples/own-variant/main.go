// Command own-variant is batlab with two more variants: a new reading of the
// draft, and a protocol of its own. Try:
//
//	go run . simulate --variant literal,strict,beacon
//	go run . verify ring:3 --variant strict,beacon
package main

import "github.com/batlab/batlab"

func main() { batlab.Main(strict, beacon) }
