package batman

import (
	"cmp"
	"fmt"

	"github.com/batlab/batlab/internal/base/bounds"
)

// Params are the protocol's constants. All nodes of a network share them.
type Params struct {
	// SeqRange is the number of sequence numbers, from 4 to 65536.
	SeqRange int `json:"seq_range"`
	// Window is the size of a sliding window, from 1 to 128 and at most half
	// of SeqRange.
	Window int `json:"window"`
	// TTL is the time to live of a new OGM, from 1 to 255.
	TTL int `json:"ttl"`
	// LinkTimeout is the number of own OGMs for which an echo keeps a link
	// bidirectional, from 1 to 65536. From SeqRange on, links never expire.
	LinkTimeout int `json:"link_timeout"`
	// Own holds the values that are set for the variants' own settings.
	Own Values `json:"variant_settings,omitzero"`
}

// PaperParams returns the constants of the paper's experiments.
func PaperParams() Params {
	return Params{SeqRange: 16, Window: 5, TTL: 10, LinkTimeout: 5}
}

// MeshParams returns the constants for real networks.
func MeshParams() Params {
	return Params{SeqRange: 65536, Window: 64, TTL: 50, LinkTimeout: 10}
}

// Validate returns an error that names the first unusable constant.
func (p Params) Validate() error {
	err := cmp.Or(bounds.Check("seq-range", p.SeqRange, 4, 65536), bounds.Check("window", p.Window, 1, MaxWindow))
	if err == nil && p.Window > p.SeqRange/2 {
		return fmt.Errorf("window %d is above half of seq-range %d, so a number could be both old and new: "+
			"use a window of at most %d, or a seq-range of at least %d", p.Window, p.SeqRange, p.SeqRange/2, 2*p.Window)
	}
	return cmp.Or(err, bounds.Check("ttl", p.TTL, 1, 255), bounds.Check("link-timeout", p.LinkTimeout, 1, 65536))
}
