package batman

var (
	echoStored = because("5.3", "echo stored: the link to the sender is bidirectional")
	ownOGM     = because("5.2.4", "dropped: own OGM, and no direct echo of the latest")
	judged     = &reason{explainJudgement}
	late       = because("none", "dropped: not newer, not from a best next hop")
)

func explainJudgement(d Decision) (rule, text string) {
	f := d.facts
	switch {
	case d.Ranked() && d.Relayed():
		return "5.2.6+5.2.7", "ranked and relayed: " + f.novelty() + ", " + f.source()
	case d.Ranked():
		return "5.2.6", "ranked: " + f.novelty() + ", " + f.obstacle()
	case d.Relayed() && !f.has(bidirectional):
		return "5.2.7", "relayed as unidirectional: from its originator, link not confirmed"
	case d.Relayed():
		return "5.2.7", "relayed: " + f.novelty() + ", " + f.source()
	case !f.has(bidirectional):
		return "none", "dropped: link not confirmed"
	}
	return "none", "dropped: " + f.novelty() + ", " + f.obstacle()
}

func (f facts) novelty() string {
	switch {
	case f.has(newer):
		return "newer"
	case f.has(fresh):
		return "fresh"
	case f.has(inRange):
		return "duplicate"
	}
	return "older than the window"
}

func (f facts) source() string {
	if f.has(fromOriginator) {
		return "from its originator"
	}
	return "from a best next hop"
}

// obstacle says why an OGM from a confirmed link is not relayed.
func (f facts) obstacle() string {
	switch {
	case !f.has(alive):
		return "TTL spent"
	case f.has(inRange) && !f.has(goodTTL):
		return "TTL below the last" + f.unlessBest()
	case f.has(viaBest):
		return f.source()
	}
	return "not from a best next hop"
}

func (f facts) unlessBest() string {
	if f.has(viaBest) {
		return ""
	}
	return ", not from a best next hop"
}
