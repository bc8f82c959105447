package report

import "errors"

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
