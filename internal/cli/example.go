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
	"github.com/batlab/batlab/internal/base/lists"
)

// exampleName returns the path of an example without its ending.
func exampleName(file string) string { return strings.TrimSuffix(file, path.Ext(file)) }

func newExampleCommand() *cobra.Command {
	// Embedded files cannot fail to be listed or read.
	maps, _ := fs.Glob(examples.Files, "*.json")
	scenarios, _ := fs.Glob(examples.Files, "*.yaml")
	loops, _ := fs.Glob(examples.Files, "loops/*.json")
	files := slices.Concat(maps, scenarios, loops)
	names := lists.Map(files, exampleName)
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
				return listExamples(cmd, slices.Concat(maps, scenarios), loops)
			}
			i := slices.IndexFunc(files, func(file string) bool { return args[0] == file || args[0] == exampleName(file) })
			if i < 0 {
				return fmt.Errorf("there is no example %q: choose from %s", args[0], strings.Join(names, ", "))
			}
			text, _ := examples.Files.ReadFile(files[i])
			_, err := cmd.OutOrStdout().Write(text)
			return err
		},
	}
}

func listExamples(cmd *cobra.Command, files, loops []string) error {
	var list []string
	for _, file := range files {
		// JSON is YAML too.
		var about struct {
			Description string
			Sweep       yaml.Node
		}
		text, _ := examples.Files.ReadFile(file)
		if err := yaml.Unmarshal(text, &about); err != nil {
			return err
		}
		use := "simulate --scenario"
		if path.Ext(file) == ".json" {
			use = "assess"
		} else if !about.Sweep.IsZero() {
			use = "sweep"
		}
		list = append(list, fmt.Sprintf("%s, for batlab %s FILE\n", exampleName(file), use)+layout.Paragraph(strings.TrimSpace(about.Description)))
	}
	list = append(list, "Saved loops, for batlab replay FILE\n"+layout.Paragraph(strings.Join(lists.Map(loops, exampleName), ", ")), "To save one: batlab example NAME > FILE\n")
	_, err := fmt.Fprint(cmd.OutOrStdout(), strings.Join(list, "\n"))
	return err
}
