package batman

var (
	ivEcho     = because("echo", "echo counted: the sender heard the latest own OGM")
	ivOwnOGM   = because("own", "dropped: own OGM, and no direct echo of the latest")
	ivReturned = because("previous", "dropped: this node is its previous sender")
	ivJudged   = &reason{explainIV}
)

// The facts of a decision of iv are its novelty, and these.
const (
	ivDirect facts = 4 << iota
	ivUsable
)

func ivFacts(novelty ivNovelty, direct, usable bool) facts {
	return facts(novelty) | ivDirect.when(direct) | ivUsable.when(usable)
}

func explainIV(d Decision) (rule, text string) {
	text = [...]string{
		ivDuplicate: "duplicate", ivNewer: "newer", ivOvertaken: "older, but not seen before", ivRestarted: "its originator has restarted",
	}[d.facts%ivDirect]
	if d.facts.has(ivDirect) {
		text += ", from its originator"
	}
	duplicate := ivNovelty(d.facts%ivDirect) == ivDuplicate
	switch {
	case !d.facts.has(ivUsable):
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
