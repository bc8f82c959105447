package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/base/layout"
	"github.com/batlab/batlab/internal/daemon"
	"github.com/batlab/batlab/internal/output/report"
)

func newStatusCommand() *cobra.Command {
	var files daemon.Files
	format := report.Text
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show what a running daemon knows",
		Long: `Status shows the neighbours, originators, next hops and drop counters of the daemon in this network
namespace, or of the one at --socket.`,
		Example: "  batlab status\n  batlab status --format json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			s, err := daemon.ReadStatus(cmd.Context(), files.SocketPath())
			if err != nil {
				return err
			}
			if format == report.JSON {
				return layout.JSON(cmd.OutOrStdout(), s)
			}
			return s.WriteText(cmd.OutOrStdout())
		},
	}
	cmd.Flags().Var(parsedFlag{"name", func(value string) error {
		if format = report.Format(value); format != report.Text && format != report.JSON {
			return errors.New("choose text or json")
		}
		return nil
	}}, "format", "text or json (default text)")
	complete(cmd, "format", string(report.Text), string(report.JSON))
	addDaemonFileFlags(cmd, &files)
	return cmd
}
