package cli

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/output/report"
)

// complete offers fixed choices for a flag in shell completion.
func complete(cmd *cobra.Command, flag string, choices ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

// oneArgument refuses any other number of arguments, with some advice.
func oneArgument(advice string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return errors.New(advice)
		}
		return nil
	}
}

// addFormatFlag adds --format. Its default is text, unless format is set already.
func addFormatFlag(cmd *cobra.Command, format *report.Format) {
	*format = cmp.Or(*format, report.Text)
	cmd.Flags().Var(parsedFlag{"name", func(name string) error {
		if *format = report.Format(name); !slices.Contains([]report.Format{report.Text, report.JSON, report.CSV}, *format) {
			return errors.New("choose text, json or csv")
		}
		return nil
	}}, "format", "text, json or csv (default "+string(*format)+")")
	complete(cmd, "format", "text", "json", "csv")
}

// parsedFlag is a flag whose value a function takes in.
type parsedFlag struct {
	kind  string
	parse func(value string) error
}

func (f parsedFlag) String() string { return "" }

func (f parsedFlag) Type() string { return f.kind }

func (f parsedFlag) Set(value string) error { return f.parse(value) }

// parseTime reads a time with a unit, or a number of seconds.
func parseTime(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	return time.ParseDuration(text)
}

// addJobsFlag adds --jobs. Its default, 0, means one for each core.
func addJobsFlag(cmd *cobra.Command, jobs *int) {
	cmd.Flags().Var(parsedFlag{"int", func(value string) (err error) {
		if *jobs, err = strconv.Atoi(value); err != nil || *jobs < 0 {
			return errors.New("use a whole number from 1, or 0 for all cores")
		}
		return nil
	}}, "jobs", "number of cores to use; the result is the same with any number (default all)")
}

// memoryLimit is the value of --max-memory, or 0 if that is not given.
type memoryLimit int64

// bytes returns the limit, which by default is a safe share of the machine's
// memory. That is looked up only here, so other commands start without it.
func (l memoryLimit) bytes() int64 {
	if l != 0 {
		return int64(l)
	}
	return machineMemory() / 2
}

func addMaxMemoryFlag(cmd *cobra.Command, limit *memoryLimit) {
	cmd.Flags().Var(parsedFlag{"size", func(value string) error {
		size, err := humanize.ParseBytes(value)
		if err != nil || size < humanize.MByte || size > math.MaxInt64 {
			return errors.New("use a size from 1MB with its unit, such as 500MB or 4GiB")
		}
		*limit = memoryLimit(size)
		return nil
	}}, "max-memory", "most memory to use, such as 2GB (default half of the machine's)")
}

// machineMemory returns the machine's memory, or its container's if that is less.
func machineMemory() int64 {
	const unknown = 4 << 30
	total, err := memlimit.FromSystem()
	if err != nil {
		total = unknown
	}
	if limit, err := memlimit.FromCgroup(); err == nil && limit > 0 {
		total = min(total, limit)
	}
	return int64(total)
}

// addChoiceFlag adds a flag that takes one of a few names, in any case.
func addChoiceFlag[Name ~string](cmd *cobra.Command, flag string, value *Name, choices []Name, help string) {
	cmd.Flags().Var(parsedFlag{"name", func(name string) error {
		if *value = Name(strings.ToLower(name)); !slices.Contains(choices, *value) {
			return errors.New("choose from " + choiceList(choices))
		}
		return nil
	}}, flag, help)
	complete(cmd, flag, strings.Split(choiceList(choices), ", ")...)
}

func choiceList[Name ~string](choices []Name) string {
	return strings.Join(lists.Map(choices, func(choice Name) string { return string(choice) }), ", ")
}
