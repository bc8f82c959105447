package batadv

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/vishvananda/netlink"

	"github.com/batlab/batlab/internal/base/lists"
)

const tcpdumpProgram = "tcpdump"

var tcpdumpCounts = regexp.MustCompile(`(\d+) packets captured\n(\d+) packets received by filter\n0 packets dropped by kernel`)

// tcpdump writes the frames of some devices to the host's folder.
type tcpdump struct {
	cmd      *exec.Cmd
	messages *bufio.Reader
}

// startTcpdump returns once tcpdump listens. The devices must be up.
func startTcpdump(devices []netlink.Link) (*tcpdump, error) {
	source := []string{devices[0].Attrs().Name}
	if len(devices) > 1 {
		filters := lists.Map(devices, func(device netlink.Link) string { return fmt.Sprint("ifindex ", device.Attrs().Index) })
		source = []string{"any", strings.Join(filters, " or ")}
	}
	options := []string{"-Z", "root", "-w", filepath.Join(guestFolder, pcapStem+".pcap"), "-i"}
	cmd := exec.Command(tcpdumpProgram, append(options, source...)...)
	pipe, err := cmd.StderrPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		return nil, err
	}
	t, said := &tcpdump{cmd, bufio.NewReader(pipe)}, ""
	for !strings.Contains(said, "listening on") {
		line, err := t.messages.ReadString('\n')
		if said += line; err != nil {
			return nil, fmt.Errorf("tcpdump did not start: %w: %s", err, said)
		}
	}
	return t, nil
}

// stop fails if tcpdump has missed a frame. The devices must be silent by now.
func (t *tcpdump) stop() error {
	// The kernel hands frames to tcpdump only once a second.
	time.Sleep(3 * time.Second)
	if err := t.cmd.Process.Signal(os.Interrupt); err != nil {
		return err
	}
	said, err := io.ReadAll(t.messages)
	if err = errors.Join(err, t.cmd.Wait()); err != nil {
		return fmt.Errorf("tcpdump: %w: %s", err, said)
	}
	if counts := tcpdumpCounts.FindStringSubmatch(string(said)); counts == nil || counts[1] != counts[2] {
		return fmt.Errorf("tcpdump missed frames: %s", said)
	}
	return nil
}
