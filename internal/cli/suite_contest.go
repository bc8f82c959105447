package cli

import (
	"errors"
	"fmt"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/internal/study/suite"
	"github.com/batlab/batlab/sim"
)

// contestVariants are those of suite --equal-bytes by default.
const contestVariants = "loopfree,adv-v,adv-iv"

// contest sets the first variant against each other one, at equal wire bytes.
func (s *suiteRun) contest(cases []suite.Case, names []string) error {
	if !s.cmd.Flags().Changed("variant") {
		s.variants = contestVariants
	}
	result := &report.Contest{Header: s.header("contest", append(names, "--equal-bytes")...), Matches: []report.Match{}}
	err := s.playMatches(cases, len(names) > 0, result)
	if result.Partial = err != nil && s.cmd.Context().Err() != nil; err != nil && !result.Partial {
		return err
	}
	if err := result.Write(s.cmd.OutOrStdout(), s.format); err != nil || !result.Partial {
		return err
	}
	warn(s.cmd, result.PartialNotice())
	return noVerdict
}

func (s *suiteRun) playMatches(cases []suite.Case, named bool, result *report.Contest) error {
	update, finish := showProgress(s.cmd, "simulating")
	defer finish()
	for i, c := range cases {
		if update != nil {
			update(float64(i) / float64(len(cases)))
		}
		ours, _, err := s.experiment(c)
		switch queued := ours.Settings.Buffer > 0; {
		case err != nil:
			return err
		case len(ours.Variants) < 2:
			return errors.New("--equal-bytes needs two variants or more, as in --variant " + contestVariants)
		case queued && named:
			return fmt.Errorf("scenario %s has queues, which a shorter interval would overflow: leave it out", c.Name)
		case queued:
			continue
		}
		theirs := ours
		ours.Variants, theirs.Variants = ours.Variants[:1], ours.Variants[1:]
		rivals, err := sim.Run(s.cmd.Context(), theirs)
		if err != nil {
			return err
		}
		for _, rival := range rivals.Results {
			interval, challenger, err := suite.AtBytes(s.cmd.Context(), ours, suite.WireBytes(&rival))
			if err != nil {
				return fmt.Errorf("scenario %s: %w", c.Name, err)
			}
			result.Matches = append(result.Matches, report.Match{
				Scenario: c.Name, Rival: report.NewEntrant(theirs.Settings.Interval(), rival), Challenger: report.NewEntrant(interval, *challenger),
			})
		}
	}
	return nil
}
