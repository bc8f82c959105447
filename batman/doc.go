// Package batman holds routing protocols as deterministic state machines, with
// no clock, I/O or randomness.
//
// A [Variant] is a [Reading] of the 2008 Internet-Draft, or any other
// [Protocol] with its [Definition]. A protocol keeps its state in a [Table].
// Engines run it through a [Driver], and bring time and a network.
//
// Rule numbers are the draft's, as used by Chaudhary, Fehnker and Mehta in
// "Modelling, Verification, and Comparative Performance Analysis of the
// B.A.T.M.A.N. Protocol".
package batman
