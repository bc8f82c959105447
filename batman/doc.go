// Package batman is the B.A.T.M.A.N. routing protocol as a deterministic
// state machine. It has no clock, no I/O and no randomness: an engine calls
// [Node.Originate] when a node's timer fires and [Node.Receive] when an OGM
// arrives, and broadcasts what they return.
//
// Rule numbers are those of the 2008 Internet-Draft, as used by Chaudhary,
// Fehnker and Mehta in "Modelling, Verification, and Comparative Performance
// Analysis of the B.A.T.M.A.N. Protocol". docs/protocol.md says where each
// rule is, and how the draft's ambiguities are read.
package batman
