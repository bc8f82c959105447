package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/scenario"
	"github.com/batlab/batlab/internal/study/settings"
	"github.com/batlab/batlab/internal/study/suite"
	"github.com/batlab/batlab/sim"
)

// By default, all variants are compared with suiteBaseline, and the text has a
// table of the differences for suiteFeatured.
const suiteBaseline, suiteFeatured = "iv", "loopfree"

// suiteRun holds the flags of the suite command.
type suiteRun struct {
	cmd        *cobra.Command
	variants   string
	values     settings.Values
	format     report.Format
	jobs       int
	print      bool
	equalBytes bool
}

func newSuiteCommand() *cobra.Command {
	s := &suiteRun{values: settings.Values{}}
	s.cmd = &cobra.Command{
		Use:   "suite [SCENARIO...]",
		Short: "Compare all variants on a fixed set of scenarios",
		Long: `Suite simulates the variants on each of its scenarios, or on those named. It compares each variant
with the first, which is ` + suiteBaseline + ` unless --variant gives another order.

` + layout.Paragraph("Scenarios: "+strings.Join(suite.Names(), ", ")) + "\n" + variantHelp(batman.Variants()),
		Example: `  batlab suite --runs 3
  batlab suite circle churn --variant literal,iv --runs 20
  batlab suite circle --equal-bytes --runs 10
  batlab suite triangle --format csv > triangle.csv
  batlab suite bottle --print > bottle.yaml`,
		ValidArgs: suite.Names(),
		RunE:      func(_ *cobra.Command, args []string) error { return s.run(args) },
	}
	flags := s.cmd.Flags()
	flags.SortFlags = false
	addVariantFlag(s.cmd, &s.variants)
	s.variants, flags.Lookup("variant").DefValue = "all", "all"
	for _, option := range settings.Options() {
		switch option.Name {
		case "runs":
			option.Help = "runs of each variant (default the scenario's)"
			addSettingFlag(s.cmd, option, s.values)
		case "seed", "interval", "hop-penalty":
			addSettingFlag(s.cmd, option, s.values)
		}
	}
	flags.BoolVar(&s.equalBytes, "equal-bytes", false, "compare the first variant with each other one, at an interval with which it sends no more wire bytes (the default variants are then "+contestVariants+")")
	addFormatFlag(s.cmd, &s.format)
	addJobsFlag(s.cmd, &s.jobs)
	flags.BoolVar(&s.print, "print", false, "print one scenario's file, for batlab simulate --scenario")
	return s.cmd
}

func (s *suiteRun) run(names []string) error {
	cases, err := suite.Select(names...)
	if err != nil {
		return err
	}
	if s.print {
		if len(cases) != 1 {
			return errors.New("--print takes one scenario: name it, as in batlab suite circle --print")
		}
		_, err := s.cmd.OutOrStdout().Write(cases[0].Text)
		return err
	}
	if s.equalBytes {
		return s.contest(cases, names)
	}
	featured := ""
	if settings.IsAll(s.variants) {
		featured = suiteFeatured
		others := slices.DeleteFunc(settings.VariantNames(batman.Variants()), func(name string) bool { return name == suiteBaseline })
		s.variants = suiteBaseline + "," + strings.Join(others, ",")
	}
	if _, err := settings.Variants(s.variants); err != nil {
		return err
	}

	result := &report.Suite{Header: s.header("suite", names...), Scenarios: []report.SuiteScenario{}, Featured: featured}
	if err := s.simulate(cases, result); err != nil {
		return err
	}
	if err := result.Write(s.cmd.OutOrStdout(), s.format); err != nil || !result.Partial {
		return err
	}
	warn(s.cmd, result.PartialNotice())
	return noVerdict
}

func (s *suiteRun) header(kind string, names ...string) report.Header {
	return report.NewHeader(kind, slices.Concat([]string{"suite"}, names, []string{"--variant", s.variants}, s.values.Flags())...)
}

func (s *suiteRun) experiment(c suite.Case) (e sim.Experiment, setup report.Setup, err error) {
	described, err := c.Scenario()
	if err != nil {
		return e, setup, err
	}
	described.Variants = s.variants
	e, setup, err = described.Override(s.values).Experiment(scenario.Generated, 0)
	e.Jobs = s.jobs
	return e, setup, err
}

// simulate adds to the result each case that finishes before an interrupt.
func (s *suiteRun) simulate(cases []suite.Case, result *report.Suite) error {
	update, finish := showProgress(s.cmd, "simulating")
	defer finish()
	for i, c := range cases {
		experiment, setup, err := s.experiment(c)
		if err != nil {
			return err
		}
		setup.Header = s.header("simulation", c.Name)
		if update != nil {
			experiment.Progress = func(done float64) { update((float64(i) + done) / float64(len(cases))) }
		}
		outcome, err := sim.Run(s.cmd.Context(), experiment)
		if outcome == nil {
			return err
		}
		if result.Partial = outcome.Partial; result.Partial {
			break
		}
		result.Add(c.Name, report.NewSimulation(setup, outcome))
	}
	return nil
}
