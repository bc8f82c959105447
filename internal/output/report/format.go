package report

import (
	"errors"
	"io"

	"github.com/batlab/batlab/internal/base/layout"
)

// Format is a way to write a result. It is a flag value.
type Format string

// The formats of every result.
const (
	Text Format = "text"
	JSON Format = "json"
	CSV  Format = "csv"
)

func (f *Format) String() string { return string(*f) }

// Type names the flag's value in help.
func (f *Format) Type() string { return "name" }

// Set parses the flag.
func (f *Format) Set(name string) error {
	switch *f = Format(name); *f {
	case Text, JSON, CSV:
		return nil
	}
	return errors.New("choose text, json or csv")
}

// write writes a result in a format. Its JSON is the result itself.
func write[Result any](w io.Writer, format Format, result Result, csv func(io.Writer) error, text func() string) error {
	switch format {
	case JSON:
		return layout.JSON(w, result)
	case CSV:
		return csv(w)
	default:
		return writeString(w, text())
	}
}

func writeString(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}
