package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/batlab/batlab/internal/base/atomicfile"
	"github.com/batlab/batlab/internal/output/page"
)

// htmlFile is the value of --html.
type htmlFile struct{ path string }

// addFlag adds --html, and has the command find out before its work whether the file can be written.
func (h *htmlFile) addFlag(cmd *cobra.Command) {
	cmd.Flags().Var(parsedFlag{"file", func(path string) error {
		if h.path = path; path == "" || strings.HasPrefix(path, "-") {
			return errors.New("name a file for the page, such as result.html")
		}
		return nil
	}}, "html", "also write the result as a page that opens offline")
	cobra.CheckErr(cmd.MarkFlagFilename("html", "html"))
	cmd.PreRunE = func(*cobra.Command, []string) error { return h.check() }
}

func (h *htmlFile) wanted() bool { return h.path != "" }

func (h *htmlFile) check() error {
	if !h.wanted() {
		return nil
	}
	// Opening and closing a named pipe as a trial would tell its reader that the page has ended.
	if info, err := os.Stat(h.path); err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		return nil
	}
	trial := errors.New("only a trial")
	if err := h.replace(func(io.Writer) error { return trial }); !errors.Is(err, trial) {
		return err
	}
	return nil
}

func (h *htmlFile) write(p *page.Page) error { return h.replace(p.Write) }

// replace refuses to write over a file that is no page, since a slip such as
// "--html links.txt" would cost the user a topology.
func (h *htmlFile) replace(write func(io.Writer) error) error {
	if holdsOtherData(h.path) {
		return fmt.Errorf("%s exists and is not a page: give --html a file of its own, such as result.html", h.path)
	}
	return atomicfile.Write(h.path, write)
}

func holdsOtherData(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 || strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".htm") {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	const opening = "<!doctype html"
	start, _ := io.ReadAll(io.LimitReader(file, int64(len(opening))))
	return !bytes.EqualFold(start, []byte(opening))
}
