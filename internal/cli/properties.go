package cli

import (
	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/study/expression"
	"github.com/batlab/batlab/verify"
)

// propertyHelp lists the built-in properties, and ends with a remark of the command.
func propertyHelp(remark string) string {
	return `Properties:
  loop-free           no destination's best next hops ever form a cycle
  links-discovered    in every final state, each two-way link that is up is confirmed
  routes-discovered   in every final state, each node has a next hop to the target, unless cut off
  optimal-routes      in every final state, each best next hop lies on a shortest path
--property also takes all or none. ` + remark
}

func addPropertyFlag(cmd *cobra.Command, q *expression.Questions) {
	cmd.Flags().StringSliceVar(&q.Properties, "property", nil, "`names` of the properties, separated by commas")
	complete(cmd, "property", append(expression.NamesOf(verify.Properties()), "all", "none")...)
}

// addPropertyFlags adds the flags for built-in properties and for the user's own.
func addPropertyFlags(cmd *cobra.Command, q *expression.Questions) {
	addPropertyFlag(cmd, q)
	cmd.Flags().StringArrayVar(&q.Always, "always", nil, "an `expression` that must hold in every state")
	cmd.Flags().StringArrayVar(&q.Finally, "finally", nil, "an `expression` that must hold in every final state")
}
