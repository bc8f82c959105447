package main

import "github.com/batlab/batlab/batman"

// strict reads the draft as alternative does, but keeps one next hop and counts
// a late copy only if its path was exactly as long.
var strict = batman.Reading{
	Name:       "strict",
	Summary:    "late copies count only if their path is equally long, and one next hop is best",
	Rank:       newerOrEquallyFar,
	Relay:      newerOrEquallyFar,
	Designated: true,
}.Variant()

func newerOrEquallyFar(f batman.Facts) bool { return f.Newer || f.Fresh && f.SameTTL }
