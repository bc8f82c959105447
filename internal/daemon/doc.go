// Package daemon runs a router on the interfaces of a Linux machine, and lets
// others see its state. docs/guides/daemon.md is its manual.
package daemon
