package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/topology"
)

const topologyHelp = `TOPOLOGY is a file, - for standard input, or a generator: paper, line:N, ring:N, star:N, wheel:N,
grid:WxH, complete:N or random:N. Write ./paper for a file that has a generator's name.`

// network is the TOPOLOGY argument of a command, loaded.
type network struct {
	graph *topology.Graph
	about report.Topology
	// format is empty for a generator.
	format topology.Format
}

// networkLoader loads networks as a command's flags say.
type networkLoader struct {
	cmd     *cobra.Command
	options topology.ReadOptions
}

// newNetworkLoader gives a command its optional TOPOLOGY argument, and the
// flags that say how to read it.
func newNetworkLoader(cmd *cobra.Command) *networkLoader {
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) > 1 {
			return fmt.Errorf("%q is one argument too many: name one topology, and put commas between variants", args[1])
		}
		return nil
	}
	cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		var choices []string
		for _, form := range topology.GeneratorForms() {
			if start := strings.TrimRight(form, "NWxH"); len(args) == 0 && typed != "" && strings.HasPrefix(start, typed) {
				choices = append(choices, start)
			}
		}
		return choices, cobra.ShellCompDirectiveNoSpace
	}
	l := &networkLoader{cmd: cmd}
	o := &l.options
	addChoiceFlag(cmd, "input-format", &o.Format, topology.Formats(), "format of the file (default by its content)")
	addChoiceFlag(cmd, "header", &o.Header, []topology.Header{topology.WithHeader, topology.WithoutHeader}, "whether an edge list has a header: yes or no (default by its content)")
	addChoiceFlag(cmd, "quality-unit", &o.Unit, topology.Units(), "numbers on links: "+choiceList(topology.Units()))
	cmd.Flags().BoolVar(&o.Directed, "directed", false, "take each row of an edge list as one direction")
	cmd.Flags().BoolVar(&o.IDs, "node-ids", false, "name nodes by their ids in the file, not by hostname or label")
	return l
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
	var names []string
	for _, choice := range choices {
		names = append(names, string(choice))
	}
	return strings.Join(names, ", ")
}

// flags returns the arguments that make another command read files the same way.
func (l *networkLoader) flags() []string {
	var flags []string
	o := l.options
	for _, flag := range [][]string{{"--input-format", string(o.Format)}, {"--header", string(o.Header)}, {"--quality-unit", string(o.Unit)}} {
		if flag[1] != "" {
			flags = append(flags, flag...)
		}
	}
	if o.Directed {
		flags = append(flags, "--directed")
	}
	if o.IDs {
		flags = append(flags, "--node-ids")
	}
	return flags
}

// load returns the network that spec names. Only random:N uses the seed. What
// was dropped or assumed in reading is left in about.Notes for the caller to say.
func (l *networkLoader) load(spec string, seed uint64) (network, error) {
	var g *topology.Graph
	var source topology.Source
	var err error
	switch {
	case topology.IsGenerator(spec):
		g, err = topology.Generate(spec, seed)
	case spec == "-":
		g, source, err = l.read(l.cmd.InOrStdin(), "standard input")
	default:
		g, source, err = l.readFile(spec)
	}
	if err != nil {
		return network{}, err
	}
	return network{g, report.NewTopology(spec, g, source.Notes), source.Format}, nil
}

func (l *networkLoader) readFile(path string) (*topology.Graph, topology.Source, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no file or generator %q: name a file, or one of %s", path, strings.Join(topology.GeneratorForms(), ", "))
	}
	if err != nil {
		return nil, topology.Source{}, err
	}
	defer file.Close()
	return l.read(file, path)
}

func (l *networkLoader) read(r io.Reader, name string) (*topology.Graph, topology.Source, error) {
	options := l.options
	options.Name = name
	var g *topology.Graph
	var source topology.Source
	// Reading from a terminal or a pipe may block, and must not hold up an interrupt.
	finished := make(chan error, 1)
	go func() {
		var err error
		g, source, err = topology.Read(r, options)
		finished <- err
	}()
	select {
	case err := <-finished:
		return g, source, err
	case <-l.cmd.Context().Done():
		return nil, topology.Source{}, l.cmd.Context().Err()
	}
}
