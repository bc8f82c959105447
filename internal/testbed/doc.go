// Package testbed gives tests hosts and networks of their own, on Linux.
//
// A host is a network namespace with no name, which only the test's process and
// its children hold. So nothing is left behind, even if the test is killed.
package testbed
