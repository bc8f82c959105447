// Package examples holds the files that batlab example prints.
package examples

import "embed"

// Files has the scenarios, the map and the saved loops of this folder.
//
//go:embed *.yaml *.json loops/*.json
var Files embed.FS
