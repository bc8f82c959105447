package cli

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"go.yaml.in/yaml/v3"

	"github.com/batlab/batlab/examples"
	"github.com/batlab/batlab/internal/base/layout"
)

// shippedFile is one of the examples. Its name is its path without the ending.
type shippedFile struct{ name, path string }

func shippedFiles() (files []shippedFile) {
	// Embedded files cannot fail to be listed.
	for _, pattern := range []string{"*.json", "*.yaml", "loops/*.json"} {
		paths, _ := fs.Glob(examples.Files, pattern)
		for _, file := range paths {
			files = append(files, shippedFile{strings.TrimSuffix(file, path.Ext(file)), file})
		}
	}
	return files
}

func newExampleCommand() *cobra.Command {
	files := shippedFiles()
	var names []string
	for _, f := range files {
		names = append(names, f.name)
	}
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the example files, or print one",
		Long:  "Example lists the map, the scenarios and the saved loops that come with batlab, or prints one.",
		Example: `  batlab example
  batlab example interval-sweep > interval-sweep.yaml
  batlab example village | batlab assess -`,
		Args: cobra.MaximumNArgs(1), ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(cmd, files)
			}
			i := slices.IndexFunc(files, func(f shippedFile) bool { return args[0] == f.name || args[0] == f.path })
			if i < 0 {
				return fmt.Errorf("there is no example %q: choose from %s", args[0], strings.Join(names, ", "))
			}
			text, _ := examples.Files.ReadFile(files[i].path)
			_, err := cmd.OutOrStdout().Write(text)
			return err
		},
	}
}

func listExamples(cmd *cobra.Command, files []shippedFile) error {
	var list, loops []string
	for _, f := range files {
		// JSON is YAML too.
		var about struct {
			Description string
			Sweep       yaml.Node
		}
		text, _ := examples.Files.ReadFile(f.path)
		if err := yaml.Unmarshal(text, &about); err != nil {
			return err
		}
		use := "simulate --scenario"
		switch {
		case path.Dir(f.path) == "loops":
			loops = append(loops, f.name)
			continue
		case path.Ext(f.path) == ".json":
			use = "assess"
		case !about.Sweep.IsZero():
			use = "sweep"
		}
		list = append(list, fmt.Sprintf("%s, for batlab %s FILE\n", f.name, use)+layout.Paragraph(strings.TrimSpace(about.Description)))
	}
	list = append(list, "Saved loops, for batlab replay FILE\n"+layout.Paragraph(strings.Join(loops, ", ")), "To save one: batlab example NAME > FILE\n")
	_, err := fmt.Fprint(cmd.OutOrStdout(), strings.Join(list, "\n"))
	return err
}
