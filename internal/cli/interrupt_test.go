package cli

import (
	"bytes"
	"context"
	"strings"
	"testing"
)

func TestAnInterruptedSimulationIsMarkedPartial(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	for format, mark := range map[string]string{"text": "PARTIAL", "json": `"partial": true`} {
		var stdout, stderr bytes.Buffer
		got := run(ctx, []string{"simulate", "--format", format}, nil, &stdout, &stderr)
		if got != int(noVerdict) || !strings.Contains(stdout.String(), mark) {
			t.Errorf("%s: exit status %d, and output:\n%s", format, got, &stdout)
		}
	}
}
