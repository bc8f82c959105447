package wire

import (
	"bytes"
	"encoding/hex"
	"errors"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/batlab/batlab/batman"
)

var short, long, withBoot = Format{4, shortForm, false}, Format{5, longForm, false}, Format{129, bootForm, true}

func fromHex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

const (
	shortOGM = "04 c0 31 29 0102 10d2 0a000001 c0a80700 18"
	longOGM  = "05 40 31 29 0102 10d2 0a000001 0a000002 f5 01 c0a80700 18"
	bootOGM  = "81 43 31 ab 0102 cdef 0a000001 f5 01 c0a80700 18"
)

func TestFieldsLieWhereTheFormatSays(t *testing.T) {
	draft := OGM{
		Flags: batman.Direct | batman.Unidirectional, TTL: 49, GatewayFlags: 41, Seq: 258, GatewayPort: 4306,
		Originator: netip.MustParseAddr("10.0.0.1"), Networks: Networks{}.With(netip.MustParsePrefix("192.168.7.0/24")),
	}
	iv := draft
	iv.Flags, iv.Previous, iv.Quality = batman.Direct, netip.MustParseAddr("10.0.0.2"), 245
	loopfree := OGM{Flags: batman.Direct | 3, TTL: 49, Boot: 0xabcdef, Seq: 258, Originator: draft.Originator, Quality: 245, Networks: draft.Networks}
	held := loopfree
	held.Flags |= highestBit
	for _, c := range []struct {
		format Format
		ogm    OGM
		bytes  string
	}{{short, draft, shortOGM}, {long, iv, longOGM}, {withBoot, loopfree, bootOGM}, {withBoot, held, "81 43 b1" + bootOGM[8:]}} {
		if got := c.format.Append(nil, &c.ogm); !bytes.Equal(got, fromHex(c.bytes)) {
			t.Errorf("wrote %x, want %s", got, c.bytes)
		}
		if got, err := c.format.Decode(nil, fromHex(c.bytes)); err != nil || !reflect.DeepEqual(got, []OGM{c.ogm}) {
			t.Errorf("read %+v, %v, want %+v", got, err, c.ogm)
		}
	}
}

func TestEachVariantsOGMHasTheSizeThatTheSimulatorCounts(t *testing.T) {
	for _, v := range batman.Variants() {
		if got := FormatOf(v.Traits()).Size(&OGM{}); v.Traits().WireVersion != 0 && got != v.Traits().WireBytes {
			t.Errorf("%s: %d bytes, want %d", v.Name(), got, v.Traits().WireBytes)
		}
	}
}

func TestADatagramIsTakenWholeOrNotAtAll(t *testing.T) {
	for name, c := range map[string]struct {
		format Format
		bytes  string
		ogms   int
		err    error
	}{
		"shared":             {long, strings.Repeat(longOGM, 22), 22, nil},
		"too long":           {long, strings.Repeat(longOGM, 23), 0, ErrMalformed},
		"empty":              {long, "", 0, ErrMalformed},
		"cut header":         {long, longOGM[:40], 0, ErrMalformed},
		"cut network":        {long, strings.TrimSuffix(longOGM, "18"), 0, ErrMalformed},
		"trailing byte":      {long, longOGM + "05", 0, ErrMalformed},
		"mixed versions":     {long, longOGM + "06" + longOGM[2:], 0, ErrMalformed},
		"older version":      {long, shortOGM, 0, ErrVersion},
		"newer version":      {short, longOGM, 0, ErrVersion},
		"shared, with boots": {withBoot, bootOGM + bootOGM, 2, nil},
		"short, cut network": {short, shortOGM + "0a", 0, ErrMalformed},
	} {
		if got, err := c.format.Decode(nil, fromHex(c.bytes)); len(got) != c.ogms || !errors.Is(err, c.err) {
			t.Errorf("%s: %d OGMs and %v, want %d and %v", name, len(got), err, c.ogms, c.err)
		}
	}
}

func TestAnOverlongPrefixIsNoValidNetwork(t *testing.T) {
	got := slices.Collect(Networks(fromHex("0a000000 08 0a000000 21")).All())
	if len(got) != 2 || got[0].String() != "10.0.0.0/8" || got[1].IsValid() {
		t.Errorf("got %v", got)
	}
}

// Whatever is accepted is written back byte for byte.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"", shortOGM, longOGM, longOGM + longOGM, bootOGM + bootOGM} {
		f.Add(fromHex(seed))
	}
	f.Fuzz(func(t *testing.T, datagram []byte) {
		for _, format := range []Format{short, long, withBoot} {
			ogms, err := format.Decode(nil, datagram)
			var written []byte
			for _, m := range ogms {
				written = format.Append(written, &m)
				if count := len(slices.Collect(m.Networks.All())); count > format.MaxNetworks() {
					t.Errorf("%d networks", count)
				}
			}
			if (err != nil) != (len(ogms) == 0) || err == nil && !bytes.Equal(written, datagram) {
				t.Errorf("%x came back as %x, %v", datagram, written, err)
			}
		}
	})
}
