package batadv

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path"
)

// playScript runs a case's script, which prints a [CaptureRecording].
func playScript(r *Recording) error {
	c := r.Case
	script, err := caseFiles.ReadFile(path.Join("cases", c.Script))
	if err != nil {
		return err
	}
	if err := loadModules("8021q", "vxlan"); err != nil {
		return err
	}
	cmd := exec.Command("sh", "-c", string(script), c.Script,
		path.Join(guestFolder, pcapStem), fmt.Sprint(c.HopPenalty), fmt.Sprint(seconds(c.Interval).Milliseconds()))
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return fmt.Errorf("%s: %w", c.Script, err)
	}
	return json.Unmarshal(output, &r.Capture)
}
