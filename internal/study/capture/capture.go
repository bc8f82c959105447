// Package capture says what a router's capture holds: what its traffic is, who
// causes it, and why the router chose its next hops. docs/guides/capture.md gives the method.
package capture

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/study/capture/packet"
	"github.com/batlab/batlab/internal/study/capture/replay"
)

// Capture is what one capture holds.
type Capture struct {
	packet.Tally
	// Partial says that reading was interrupted.
	Partial bool `json:"partial"`
	// Traffic has every kind, sent and heard together.
	Traffic []Traffic `json:"traffic"`
	// WrappingBytes are those of VLAN tags and VXLAN, which Traffic leaves out.
	WrappingBytes int64 `json:"wrapping_bytes"`
	// Interfaces splits the traffic of a capture on several devices. The busiest comes first.
	Interfaces []Interface `json:"interfaces"`
	// Originators are in order of their traffic, the most first.
	Originators []Originator `json:"originators"`
	Oddities    []Oddity     `json:"oddities"`
	Series      Series       `json:"series"`
	// Result is nil if no node could be played.
	*replay.Result
	// Notes say what the capture lacks, and what was left out.
	Notes []string `json:"notes,omitempty"`
}

// Read reads a capture to its end, or until ctx ends. With nil options, no node is played.
func Read(ctx context.Context, r io.Reader, o *replay.Options) (*Capture, error) {
	reader, err := packet.NewReader(r)
	if err != nil {
		return nil, errors.Join(ctx.Err(), err)
	}
	counted := newCensus()
	var played *replay.Replay
	if o != nil {
		played = replay.New(*o)
	}
	for f := reader.Next(); f != nil && ctx.Err() == nil; f = reader.Next() {
		counted.add(f)
		if played != nil {
			played.Add(f)
		}
	}
	if err := reader.Refusal(); err != nil {
		return nil, errors.Join(ctx.Err(), err)
	}
	c := &Capture{Tally: reader.Tally, Partial: ctx.Err() != nil}
	if c.Partial {
		c.Damage = ""
	}
	counted.report(c)
	c.Oddities, c.Notes = oddities(c), append(c.tallyNotes(), c.Notes...)
	if played == nil {
		return c, nil
	}
	switch c.Result, err = played.Finish(); {
	case errors.Is(err, replay.ErrNoNode) && o.Node == packet.Address{} && o.Originator == packet.Address{}:
		c.Notes = append(c.Notes, "No route is explained, as "+err.Error()+".")
	case err != nil:
		return nil, err
	default:
		c.Notes = append(c.Notes, c.Result.Notes...)
	}
	return c, nil
}

// Total returns the traffic of some kinds.
func (c *Capture) Total(counts func(packet.Kind) bool) Volume {
	var bytes int64
	for _, t := range c.Traffic {
		if counts(t.Kind) {
			bytes += t.Bytes
		}
	}
	return volumeOf(bytes, c.Seconds)
}

func (c *Capture) tallyNotes() (notes []string) {
	if c.Damage != "" {
		notes = append(notes, fmt.Sprintf("The capture ends early, as %s. The figures cover what came before.", c.Damage))
	}
	if c.NamesNoDevices {
		notes = append(notes, "The capture does not say on which device a frame was. All interfaces count as one, a frame that is sent twice "+
			"may count once, and routes may be wrong: capture with tcpdump -i any -y LINUX_SLL2.")
	}
	for _, note := range []struct {
		count      int
		noun, text string
	}{
		{c.Truncated, "frame", "The snap length cut %s. Their sizes count in full, but the OGMs beyond the cut are missing, also for the model: capture with -s 0."},
		{c.Copies, "frame", "Counted %s only once, although the capture shows the same on a further device."},
		{c.OtherVersions, "frame", "Left out %s of another version of the protocol."},
		{c.OtherLinkTypes, "frame", "Left out %s of another link type."},
		{c.ClockJumps, "step", "Left out %s of the clock, back or by over an hour."},
	} {
		if note.count > 0 {
			notes = append(notes, fmt.Sprintf(note.text, words.Count(note.count, note.noun)))
		}
	}
	return notes
}
