// Package verify checks properties of the protocol in every order of events
// that the untimed model allows. It drives the nodes of package batman.
//
// [Check] searches a [Model]. A property that holds was checked exactly, in
// every state. One that is violated comes with a [Trace], which [Replay] has
// played through the protocol code. A search that is cut short leaves the rest
// unknown.
package verify
