package batadv

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

var (
	record     = flag.String("record", "", "record the cases whose GROUP/NAME matches this `regexp`")
	recordFile = flag.String("record-file", "", "record the case in this JSON `file`")
	recordings = flag.String("recordings", "", "the `folder` for recordings")
	takes      = flag.Int("takes", 0, "recordings of each case (default 2 of a lossy one, and 1 of any other)")
)

// TestRecordCases saves recordings, and expects each to open again and to be undisturbed by load.
func TestRecordCases(t *testing.T) {
	if *record == "" && *recordFile == "" {
		t.Skip("recording takes minutes: ask for it with -record or -record-file")
	}
	if *recordings == "" {
		t.Fatal("name a folder with -recordings")
	}
	chosen := chosenCases(t)
	if len(chosen) == 0 {
		t.Fatalf("no case matches %q", *record)
	}
	for name, c := range chosen {
		if c.Capture != "" {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				saveCapture(t, Record(t, c))
			})
			continue
		}
		count := *takes
		if count <= 0 {
			if count = 1; c.Lossy() {
				count = 2
			}
		}
		for range count {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				stem := filepath.Join(*recordings, name)
				expect.NoError(t, os.MkdirAll(filepath.Dir(stem), 0o755))
				expectUsable(t, saveUnderFreeNumber(t, stem, Record(t, c)))
			})
		}
	}
}

// chosenCases returns cases by the path of their recordings.
func chosenCases(t *testing.T) map[string]Case {
	if *recordFile != "" {
		c := Case{Name: "case"}
		expect.NoError(t, readCase(os.DirFS(filepath.Dir(*recordFile)), filepath.Base(*recordFile), &c))
		return map[string]Case{c.Name: c}
	}
	pattern, err := regexp.Compile(*record)
	expect.NoError(t, err)
	chosen := map[string]Case{}
	for _, c := range townCases(t) {
		if name := "town/" + c.Name; pattern.MatchString(name) {
			chosen[name] = c
		}
	}
	for _, group := range []Group{Settling, HeldOut, Captures} {
		cases, err := Cases(group)
		expect.NoError(t, err)
		for _, c := range cases {
			if name := string(group) + "/" + c.Name; pattern.MatchString(name) {
				chosen[name] = c
			}
		}
	}
	return chosen
}

func saveUnderFreeNumber(t *testing.T, stem string, r *Recording) string {
	for number := 1; ; number++ {
		path := fmt.Sprintf("%s.%d.json", stem, number)
		claim, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o644)
		if os.IsExist(err) {
			continue
		}
		if err == nil {
			claim.Close()
			err = writeJSON(path, r)
		}
		expect.NoError(t, err)
		return path
	}
}

// saveCapture replaces the files of an earlier take, as tests know them by name.
func saveCapture(t *testing.T, r *Recording) {
	stem := filepath.Join(*recordings, r.Case.Name)
	err := errors.Join(os.MkdirAll(*recordings, 0o755), writeJSON(stem+".json", r))
	for suffix, pcap := range r.Capture.Pcaps {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, packing := packer.Write(pcap)
		err = errors.Join(err, packing, packer.Close(), os.WriteFile(stem+suffix+".gz", packed.Bytes(), 0o644))
	}
	expect.NoError(t, err)
	expectUsable(t, stem+".json")
}

func expectUsable(t *testing.T, path string) {
	// This is half of the time for which the module holds OGMs for aggregation.
	const mostMeanLag = 0.05
	r, err := Load(path)
	expect.NoError(t, err)
	t.Logf("wrote %s, with a lag of %+v s", path, r.Lag)
	if r.Lag.Mean > mostMeanLag {
		t.Errorf("the machine was too busy for %s: remove it, and record fewer cases at once", path)
	}
}
