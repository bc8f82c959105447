package batadv

import (
	"os"
	"path/filepath"
	"strings"
)

// pcapStem begins the name of each file that tcpdump writes in a guest.
const pcapStem = "capture"

// CaptureRecording is what tcpdump saw on a node, and what was true of that node.
type CaptureRecording struct {
	// Primary is the address of its first interface.
	Primary string `json:"primary"`
	// Routes is the default table after the last frame that the node heard.
	Routes []CapturedRoute `json:"routes"`
	// Pcaps has tcpdump's files by the ends of their names. The node's own is ".pcap".
	Pcaps map[string][]byte `json:"-"`
}

// CapturedRoute is a route to a primary interface, by addresses.
type CapturedRoute struct {
	Originator string `json:"originator"`
	NextHop    string `json:"next_hop"`
	// Score is the TQ of 255 for IV, and kbit/s for V.
	Score int `json:"score"`
}

func (c *CaptureRecording) readPcaps(folder string) error {
	files, err := os.ReadDir(folder)
	c.Pcaps = map[string][]byte{}
	for _, file := range files {
		if suffix, isPcap := strings.CutPrefix(file.Name(), pcapStem); isPcap {
			if c.Pcaps[suffix], err = os.ReadFile(filepath.Join(folder, file.Name())); err != nil {
				return err
			}
		}
	}
	return err
}
