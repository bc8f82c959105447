package batadv

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

// Group is a set of cases with one purpose.
type Group string

const (
	// Settling has the cases on which a model may be debugged.
	Settling Group = "settling"
	// HeldOut has the cases from which figures are quoted.
	HeldOut Group = "held-out"
	// Captures has the cases in which tcpdump runs on a node.
	Captures Group = "captures"
)

//go:embed cases
var caseFiles embed.FS

// Cases returns the cases of a group. The file NAME.json gives the cases iv-NAME
// and v-NAME, or one of them if it names an algorithm.
func Cases(group Group) ([]Case, error) {
	folder := path.Join("cases", string(group))
	files, err := caseFiles.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var cases []Case
	for _, algorithm := range []Algorithm{IV, V} {
		for _, file := range files {
			prefix := strings.ToLower(strings.TrimPrefix(string(algorithm), "BATMAN_"))
			c := Case{Name: prefix + "-" + strings.TrimSuffix(file.Name(), ".json"), Algorithm: algorithm}
			if err := readCase(caseFiles, path.Join(folder, file.Name()), &c); err != nil {
				return nil, err
			}
			if c.Algorithm == algorithm {
				cases = append(cases, c)
			}
		}
	}
	return cases, nil
}

// readCase overwrites the fields of a case that a JSON file gives.
func readCase(files fs.FS, name string, c *Case) error {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(c); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
