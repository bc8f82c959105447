// Command manual writes batlab's man pages and shell completions into a folder,
// for scripts/release.sh.
package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"github.com/batlab/batlab/internal/cli"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: manual FOLDER")
	}
	if err := write(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(folder string) error {
	man, completions := filepath.Join(folder, "man"), filepath.Join(folder, "completions")
	if err := errors.Join(os.MkdirAll(man, 0o755), os.MkdirAll(completions, 0o755)); err != nil {
		return err
	}
	root := cli.Root()
	if err := errors.Join(
		root.GenBashCompletionFileV2(filepath.Join(completions, "batlab.bash"), true),
		root.GenZshCompletionFile(filepath.Join(completions, "_batlab")),
		root.GenFishCompletionFile(filepath.Join(completions, "batlab.fish"), true),
		root.GenPowerShellCompletionFileWithDesc(filepath.Join(completions, "batlab.ps1")),
	); err != nil {
		return err
	}
	root.DisableAutoGenTag = true
	toMarkdown(root)
	return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "batlab", Manual: "batlab manual"}, man)
}

var escape = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`, "`", "\\`").Replace

// toMarkdown rewrites the help of a command and its subcommands. The help is
// plain text, but cobra reads it as Markdown when it makes a man page.
func toMarkdown(cmd *cobra.Command) {
	paragraphs := strings.Split(strings.TrimSpace(cmd.Long), "\n\n")
	for i, paragraph := range paragraphs {
		if strings.Contains("\n"+paragraph, "\n ") {
			// An indented list keeps its lines.
			paragraphs[i] = "```\n" + paragraph + "\n```"
		} else {
			paragraphs[i] = escape(paragraph)
		}
	}
	cmd.Long = strings.Join(paragraphs, "\n\n")
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		valueName, usage := pflag.UnquoteUsage(flag)
		flag.Usage = escape(usage)
		// A man page shows the default after the equals sign, so one that is empty names the value.
		if flag.DefValue == "" || flag.DefValue == "[]" {
			flag.DefValue = strings.ToUpper(valueName)
		}
	})
	for _, subcommand := range cmd.Commands() {
		toMarkdown(subcommand)
	}
}
