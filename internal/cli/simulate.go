package cli

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/report"
	"github.com/batlab/batlab/internal/settings"
	"github.com/batlab/batlab/sim"
)

func init() { register(newSimulateCommand) }

// simulation holds the flags of the simulate command.
type simulation struct {
	cmd        *cobra.Command
	networks   *networkLoader
	variants   string
	values     settings.Values
	format     report.Format
	series     bool
	jobs       int
	maxMemory  int64
	inspection inspection
}

func newSimulateCommand() *cobra.Command {
	s := &simulation{values: settings.Values{}}
	s.cmd = &cobra.Command{
		Use:   "simulate [TOPOLOGY]",
		Short: "Compare variants over many timed runs",
		Long: `Simulate runs each variant on a network, and compares it with the first. With no arguments, it is
the experiment of the paper.

` + topologyHelp + "\n\n" + variantHelp(),
		Example: `  batlab simulate
  batlab simulate grid:5x5 --loss 0.1 --runs 1000 --variant all
  batlab simulate links.txt --format csv --series > series.csv
  batlab simulate ring:4 --variant literal --trace --node 0 --originator 2
  batlab simulate --variant alternative --table 16`,
		RunE: func(_ *cobra.Command, args []string) error { return s.run(args) },
	}
	s.cmd.Flags().SortFlags = false
	addVariantFlag(s.cmd, &s.variants)
	addSettingFlags(s.cmd, s.values)
	addFormatFlag(s.cmd, &s.format)
	s.cmd.Flags().BoolVar(&s.series, "series", false, "give each metric over time")
	s.inspection.addFlags(s.cmd)
	addJobsFlag(s.cmd, &s.jobs)
	addMaxMemoryFlag(s.cmd, &s.maxMemory)
	s.networks = newNetworkLoader(s.cmd)
	return s.cmd
}

func (s *simulation) run(args []string) error {
	if err := s.inspection.check(s.cmd); err != nil {
		return err
	}
	experiment, setup, err := s.prepare(args)
	if err != nil {
		return err
	}
	warn(s.cmd, setup.Topology.Notes...)
	if s.inspection.wanted() {
		return s.inspection.run(s.cmd, experiment, setup, s.format)
	}

	var finish func()
	experiment.Progress, finish = showProgress(s.cmd, "simulating")
	outcome, err := sim.Run(s.cmd.Context(), experiment)
	finish()
	if outcome == nil {
		return err
	}
	result := report.NewSimulation(setup, outcome)
	if err := s.write(result); err != nil {
		return err
	}
	warn(s.cmd, result.Warnings()...)
	if result.Partial {
		warn(s.cmd, result.PartialNotice())
		return noVerdict
	}
	return nil
}

func (s *simulation) prepare(args []string) (sim.Experiment, report.Setup, error) {
	experiment := sim.Experiment{Jobs: s.jobs, MaxMemory: s.maxMemory}
	fail := func(err error) (sim.Experiment, report.Setup, error) { return experiment, report.Setup{}, err }
	spec := append(args, "paper")[0]
	seed, err := s.values.Seed()
	if err != nil {
		return fail(err)
	}
	if experiment.Variants, err = settings.Variants(s.variants); err != nil {
		return fail(err)
	}
	network, err := s.networks.load(spec, seed)
	if err != nil {
		return fail(err)
	}
	experiment.Topology = network.graph
	if experiment.Settings, err = s.values.Resolve(network.graph.Len()); err != nil {
		return fail(err)
	}

	names, given := settings.VariantNames(experiment.Variants), maps.Clone(s.values)
	given["preset"], given["seed"] = experiment.Settings.Preset, strconv.FormatUint(seed, 10)
	command := slices.Concat([]string{"simulate", spec, "--variant", strings.Join(names, ",")}, given.Flags(), s.networks.flags())
	setup := report.Setup{Header: report.NewHeader("simulation", command...), Topology: network.about, Variants: names, Settings: experiment.Settings}
	return experiment, setup, experiment.Validate()
}

func (s *simulation) write(result *report.Simulation) error {
	out := s.cmd.OutOrStdout()
	switch s.format {
	case report.JSON:
		return result.WriteJSON(out, s.series)
	case report.CSV:
		return result.WriteCSV(out, s.series)
	default:
		return result.WriteText(out, s.series)
	}
}
