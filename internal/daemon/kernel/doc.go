// Package kernel is what the daemon needs of Linux: interfaces, a socket,
// routes and settings. All of it is within the network namespace of the process.
package kernel
