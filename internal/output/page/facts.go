package page

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/batlab/batlab/internal/output/report"
	"github.com/batlab/batlab/sim"
	"github.com/batlab/batlab/verify"
)

// factsOf lists the fields of some settings in order, by the names that users
// type. It goes by their JSON, so that a new setting is never left off a page.
func factsOf[T sim.Settings | *sim.Churn | *sim.Movement | verify.Settings](prefix string, settings T) (facts []fact) {
	// Valid settings always encode, and decode again.
	data, _ := json.Marshal(settings)
	decoder := json.NewDecoder(bytes.NewReader(data))
	_, _ = decoder.Token()
	for decoder.More() {
		key, _ := decoder.Token()
		var value json.RawMessage
		_ = decoder.Decode(&value)
		text := string(value)
		var list []string
		if json.Unmarshal(value, &text) != nil && json.Unmarshal(value, &list) == nil {
			text = strings.Join(list, ", ")
		}
		facts = append(facts, fact{prefix + strings.ReplaceAll(key.(string), "_", "-"), text})
	}
	return facts
}

func shortDigest(digest string) string {
	const length = 12
	return digest[:min(length, len(digest))]
}

func topologyFacts(t report.Topology) []fact {
	return []fact{{"topology", t.String()}, {"topology digest", shortDigest(t.Digest)}}
}

func experimentFacts(t report.Topology, s sim.Settings, d sim.Dynamics) []fact {
	facts := append(topologyFacts(t), factsOf("", s)...)
	facts = append(facts, factsOf("churn.", d.Churn)...)
	return append(facts, factsOf("movement.", d.Movement)...)
}
