package batman

var ivJudged = Explained(explainIV)

// The detail of a decision of iv is its novelty, and these.
const (
	ivDirect uint16 = 4 << iota
	ivUsable
)

func explainIV(d Decision) (rule, text string) {
	text = [...]string{
		ivDuplicate: "duplicate", ivNewer: "newer", ivOvertaken: "older, but not seen before", ivRestarted: "its originator has restarted",
	}[d.Detail()%ivDirect]
	if d.Detail()&ivDirect != 0 {
		text += ", from its originator"
	}
	duplicate := ivNovelty(d.Detail()%ivDirect) == ivDuplicate
	switch {
	case d.Detail()&ivUsable == 0:
		text += ", path quality 0"
	case !d.Ranked():
		text += ", old or by a long detour"
	case !d.Relayed() && !duplicate:
		text += ", TTL spent"
	}
	switch {
	case d.Ranked() && d.Relayed():
		return "rank+relay", "ranked and relayed: " + text
	case d.Ranked():
		return "rank", "ranked: " + text
	case d.Relayed():
		return "relay", "relayed: " + text
	}
	return "none", "dropped: " + text
}
