package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/study/expression"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
)

// experimentFlags are the flags of the commands that simulate.
type experimentFlags struct {
	cmd       *cobra.Command
	networks  *networkLoader
	variants  string
	values    settings.Values
	asked     expression.Questions
	jobs      int
	maxMemory memoryLimit
}

func (f *experimentFlags) add(cmd *cobra.Command) {
	f.cmd, f.values = cmd, settings.Values{}
	addVariantFlag(cmd, &f.variants, settings.DefaultVariants)
	addPropertyFlags(cmd, &f.asked)
	cmd.Flags().StringArrayVar(&f.asked.Measures, "measure", nil, "an `expression` to measure over time, like the built-in metrics; repeat it for several")
	for _, option := range settings.Options() {
		addSettingFlag(cmd, option, f.values)
	}
	complete(cmd, "preset", "paper", "mesh", "gluon")
	addJobsFlag(cmd, &f.jobs)
	addMaxMemoryFlag(cmd, &f.maxMemory)
	f.networks = newNetworkLoader(cmd)
	f.networks.addSimulationFlags("default chance, but with the preset gluon it depends on the file's format")
}

// addSettingFlag adds the flag of one setting, which puts its value in values.
func addSettingFlag(cmd *cobra.Command, option settings.Option, values settings.Values) {
	cmd.Flags().Var(parsedFlag{option.Type, func(value string) error {
		values[option.Name] = value
		return option.Check(value)
	}}, option.Name, option.Help)
}

// override returns a scenario with what the flags have set.
func (f *experimentFlags) override(s scenario.Scenario) scenario.Scenario {
	if f.cmd.Flags().Changed("variant") {
		s.Variants = f.variants
	}
	s.Qualities, s.Questions = cmp.Or(f.networks.qualities, s.Qualities), s.Questions.Override(f.asked)
	return s.Override(f.values).Adjust(f.networks.adjustments)
}
