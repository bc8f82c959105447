// Package suite holds the fixed scenarios on which variants are compared.
//
// Figures from different releases can be compared only while these files stay
// as they are. Add a scenario rather than change one.
package suite

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/study/scenario"
)

//go:embed scenarios/*.yaml
var files embed.FS

// Case is one scenario of the suite.
type Case struct {
	Name string
	// Text is its scenario file.
	Text []byte
}

// Scenario parses the case.
func (c Case) Scenario() (scenario.Scenario, error) { return scenario.Parse(c.Text, c.Name) }

// Cases returns the whole suite, in the order of its table.
func Cases() []Case {
	// Embedded files cannot fail to be read.
	paths, _ := fs.Glob(files, "scenarios/*.yaml")
	cases := make([]Case, len(paths))
	for i, file := range paths {
		_, cases[i].Name, _ = strings.Cut(strings.TrimSuffix(path.Base(file), ".yaml"), "-")
		cases[i].Text, _ = files.ReadFile(file)
	}
	return cases
}

// Names returns the names of all cases.
func Names() []string { return lists.Map(Cases(), func(c Case) string { return c.Name }) }

// Select returns the named cases, or all if there is no name.
func Select(names ...string) ([]Case, error) {
	all, known := Cases(), Names()
	if len(names) == 0 {
		return all, nil
	}
	var chosen []Case
	for i, name := range names {
		at := slices.Index(known, name)
		switch {
		case at < 0:
			return nil, fmt.Errorf("the suite has no scenario %q: choose from %s", name, strings.Join(known, ", "))
		case slices.Contains(names[:i], name):
			return nil, fmt.Errorf("scenario %s is named twice: name each once", name)
		}
		chosen = append(chosen, all[at])
	}
	return chosen, nil
}
