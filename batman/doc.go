// Package batman holds routing protocols as deterministic state machines. They
// do no I/O, draw no random numbers and read no clock of their own. An engine
// (the simulator, the verifier or the daemon) brings them time and a network.
//
// # Writing a variant
//
// The least work is a [Reading] of the 2008 Internet-Draft: two conditions on the
// [Facts] of an OGM, which say when it is ranked and when it is relayed. Any other
// protocol needs these names:
//
//   - [Protocol] is the four methods that you write.
//   - [Table] is what your struct embeds. It holds all your state, with a [Route]
//     for each originator, and it sends messages and sets next hops.
//   - [OGM] is a message, [NodeID] a node, and [Slot] the link to a neighbour.
//   - [Decision] says what you did with a message. [Because] makes one.
//   - [Ranking] is what routing tables show of a neighbour.
//   - [Definition] names the protocol, and lists its [Traits] and each [Setting]
//     of its own. [Params] are the constants that all protocols have.
//
// [Reading.Variant] and [Definition.Variant] give the [Variant] that engines run.
// Check it with batmantest.Check, and pass it to batlab.Main or [Register].
// [Lookup] and [Variants] return the built-in ones.
//
// Look at the rest only when your protocol needs it:
//
//   - Sequence numbers and sliding windows: [SeqSpace], [Window].
//   - Links that are measured by echoes: [LinkRules].
//   - Further timers: [Timer], [Ticker].
//   - Several best next hops: [TiedHops].
//   - State that expires within a route: [Purger].
//   - Shared frames, interfaces and gateways: [Framing], [Interface], [GatewayRules].
//   - Faster searches and queues: [Traits.Separable], [Simplifier], [Postponer].
//
// # Only for engines
//
// An author needs none of these, except to call a node by hand in a test:
//
//   - [Driver] runs one node of any variant. [Variant.NewDriver] makes one from a
//     [Wiring]. It reports in an [Output] and an [OriginatorEntry].
//   - [Arrival] is a message in a queue, and [Part] a piece of state to pack.
//   - [Cue], [Driver.Prefetch] and [Driver.Twin] make large simulations faster.
//   - [Follower] and [Relaying] follow a real node through a capture.
//
// [Node], [Separable] and [Screen] are deprecated.
//
// # Rule numbers
//
// Rule numbers are the draft's, as used by Chaudhary, Fehnker and Mehta in
// "Modelling, Verification, and Comparative Performance Analysis of the
// B.A.T.M.A.N. Protocol".
package batman
