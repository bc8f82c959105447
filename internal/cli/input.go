package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
)

// readInput calls read with a file, or with standard input for -, and names that in read's error.
func readInput[Content any](cmd *cobra.Command, path string, read func(io.Reader) (*Content, error)) (*Content, error) {
	input, name := cmd.InOrStdin(), "standard input"
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		input, name = file, path
	}
	content, err := read(untilDone(cmd.Context(), input))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return content, nil
}

// untilDone returns a reader that ends with ctx, even while it waits for a pipe.
func untilDone(ctx context.Context, r io.Reader) io.Reader {
	if file, isFile := r.(*os.File); isFile {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return r
		}
	}
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { _ = writer.Close() })
	go func() {
		_, err := io.Copy(writer, r)
		writer.CloseWithError(err)
	}()
	return reader
}
