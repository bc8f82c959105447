package batman

var (
	echoStored    = Because("5.3", "echo stored: the link to the sender is bidirectional")
	draftLateEcho = Because("5.2.4", "dropped: own OGM, and no direct echo of the latest")
	draftLate     = Because("none", "dropped: not newer, not from a best next hop")
	draftJudged   = Explained(explainJudgement)
)

func explainJudgement(d Decision) (rule, text string) {
	t := terms(d.Detail())
	switch {
	case d.Ranked() && d.Relayed():
		return "5.2.6+5.2.7", "ranked and relayed: " + t.novelty() + ", " + t.source()
	case d.Ranked():
		return "5.2.6", "ranked: " + t.novelty() + ", " + t.obstacle()
	case d.Relayed() && !t.has(bidirectional):
		return "5.2.7", "relayed as unidirectional: from its originator, link not confirmed"
	case d.Relayed():
		return "5.2.7", "relayed: " + t.novelty() + ", " + t.source()
	case !t.has(bidirectional):
		return "none", "dropped: link not confirmed"
	}
	return "none", "dropped: " + t.novelty() + ", " + t.obstacle()
}

func (t terms) novelty() string {
	switch {
	case t.has(newer):
		return "newer"
	case t.has(fresh):
		return "fresh"
	case t.has(inRange):
		return "duplicate"
	}
	return "older than the window"
}

func (t terms) source() string {
	if t.has(fromOriginator) {
		return "from its originator"
	}
	return "from a best next hop"
}

// obstacle says why an OGM from a confirmed link is not relayed.
func (t terms) obstacle() string {
	switch {
	case !t.has(alive):
		return "TTL spent"
	case t.has(inRange) && !t.has(goodTTL):
		return "TTL below the last" + t.unlessBest()
	case t.has(viaBest):
		return t.source()
	}
	return "not from a best next hop"
}

func (t terms) unlessBest() string {
	if t.has(viaBest) {
		return ""
	}
	return ", not from a best next hop"
}
