package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/study/expression"
	"github.com/batlab/batlab/verify"
)

const propertyHelp = `Properties (the first three are the default; --property also takes all, or none):
  loop-free           no destination's best next hops ever form a cycle
  links-discovered    in every final state, each two-way link that is up is confirmed
  routes-discovered   in every final state, each node has a next hop to the target, unless cut off
  optimal-routes      in every final state, each best next hop lies on a shortest path`

func addPropertyFlag(cmd *cobra.Command, names *[]string) {
	cmd.Flags().StringSliceVar(names, "property", nil, "`names` of the properties, with commas")
	complete(cmd, "property", append(propertyNames(verify.Properties()), "all", "none")...)
}

// propertyArgs returns the arguments that give --property again.
func propertyArgs(names []string) []string {
	if len(names) == 0 {
		return nil
	}
	return []string{"--property", strings.Join(names, ",")}
}

func propertyNames(properties []verify.Property) []string {
	names := make([]string, len(properties))
	for i, p := range properties {
		names[i] = p.Name()
	}
	return names
}

// chosenProperties returns the names of the properties to check, each once.
func chosenProperties(s verify.Settings, builtIn, always, finally []string) []string {
	var names []string
	add := func(more ...string) {
		for _, name := range more {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	if len(builtIn) == 0 {
		add(propertyNames(verify.DefaultProperties(s))...)
	}
	for _, name := range builtIn {
		if name = strings.TrimSpace(name); name == "all" {
			add(propertyNames(verify.Properties())...)
		} else if name != "none" {
			add(name)
		}
	}
	for _, source := range always {
		add(expression.Always + source)
	}
	for _, source := range finally {
		add(expression.Finally + source)
	}
	return names
}
