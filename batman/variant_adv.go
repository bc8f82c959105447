package batman

// This file has what both algorithms of the kernel's batman-adv share.
// docs/reference/batman-adv.md gives their rules.

const (
	ethernetHeaderBytes = 14
	advMaxFrameBytes    = 512
	advHold, advJitter  = 0.1, 0.01
	// advProtection is the hundredths of a second after a jump in an originator's numbers
	// during which another jump is ignored.
	advProtection = 3000
)

var (
	advHopPenalty = Setting{Name: hopPenalty.Name, Help: hopPenalty.Help, Default: 30, Max: MaxQuality, Whole: true}
	// The default is what the recordings of the real module show.
	tvlvBytes = Setting{
		Name: "tvlv-bytes", Help: "bytes that announcements of clients and gateways add to an OGM",
		Default: 28, Max: 488, Whole: true,
	}
	mediumPenalties = [...]Setting{
		Wifi: mediumPenalty("wifi"), VPN: mediumPenalty("vpn"), Wired: mediumPenalty("wired"),
	}
)

func mediumPenalty(medium string) Setting {
	return Setting{Name: medium + "-penalty", Help: "further hop penalty of each " + medium + " interface, of 255", Max: MaxQuality, Whole: true}
}

func advSettings(own ...Setting) []Setting {
	return append([]Setting{advHopPenalty, mediumPenalties[Wifi], mediumPenalties[VPN], mediumPenalties[Wired], tvlvBytes}, own...)
}

// advConstants are the values of the shared settings.
type advConstants struct {
	hopPenalty      uint8
	mediumPenalties [len(mediumPenalties)]uint8
	tvlvBytes       int
}

func newAdvConstants(p Params) advConstants {
	c := advConstants{hopPenalty: uint8(advHopPenalty.In(p)), tvlvBytes: int(tvlvBytes.In(p))}
	for medium, s := range mediumPenalties {
		c.mediumPenalties[medium] = uint8(s.In(p))
	}
	return c
}

func (c *advConstants) SetHopPenalty(penalty uint8) { c.hopPenalty = penalty }

// interfaceFactor is what is left of 255 after an interface's own hop penalty.
func (c *advConstants) interfaceFactor(i Interface) uint8 {
	if i.OwnPenalty {
		return MaxQuality - i.Penalty
	}
	return MaxQuality - max(i.Penalty, c.mediumPenalties[i.Medium])
}

// restartGuard is the protection against numbers that jump. A real node starts
// from a random 32-bit number, so a new boot is always a jump, and so is the
// first number that is heard. Its value is the time from which another is accepted.
type restartGuard uint32

// accept reports whether a jump is accepted, and then ignores others for a time.
func (g *restartGuard) accept(now uint32) bool {
	if now < uint32(*g) {
		return false
	}
	*g = restartGuard(now + advProtection)
	return true
}

// listing says whether a neighbour is listed: a candidate next hop to an originator.
type listing struct {
	listed bool
	ages   uint8 // [Table.Ages] when it was last of use
}

// age is 0 for a neighbour that is not listed.
func (l listing) age(ages uint8) uint8 { return when(l.listed, ages-l.ages) }

// unlist forgets a neighbour as a next hop to a destination, in every table.
func unlist[O, L, R, H comparable](t *Table[O, L, R, H], destination NodeID, s Slot) {
	for outgoing := Local; outgoing < len(t.Interfaces()); outgoing++ {
		_, hops := t.RouteOn(destination, outgoing)
		clear(hops[s : s+1])
	}
}

// onInterface calls a function for each link of an interface.
func onInterface[O, L, R, H comparable](t *Table[O, L, R, H], iface int, each func(Slot)) {
	for s := range t.Slots() {
		if neighbour, used := t.Neighbour(s); used && int(neighbour.Interface) == iface {
			each(s)
		}
	}
}

// bestListed returns the listed neighbour with the highest score, and the
// present hop among equals.
func bestListed(slots, present Slot, score func(Slot) (score int, listed bool)) Slot {
	best, top := NoSlot, -1
	for s := range slots {
		if value, listed := score(s); listed && (value > top || value == top && s == present) {
			best, top = s, value
		}
	}
	return best
}

// advOutcome is what became of an OGM in one table.
type advOutcome uint8

const (
	advProtected advOutcome = iota
	advOutdated
	advUseless
	advThroughNextHop
	advUnroutedSender
	advUnconfirmed
	advRepeated
	advRanked
)

var (
	advOwnOGM = Because("own", "dropped: own OGM, and no echo from the link that it left on")
	advJudged = Explained(explainAdv)
	advWords  = [...]struct{ rule, text string }{
		advProtected:      {"protected", "its number has jumped again within 30 s"},
		advOutdated:       {"outdated", "older than the last number"},
		advUseless:        {"useless", "it offers no route"},
		advThroughNextHop: {"detour", "the sender has it from this node's next hop"},
		advUnroutedSender: {"stranger", "no route to the sender yet"},
		advUnconfirmed:    {"quality", "path quality 0"},
		advRepeated:       {"duplicate", "a duplicate that is old, or came by a long detour"},
		advRanked:         {"rank", "recorded for the sender"},
	}
)

// decision reports the outcome in the table of the node's own packets.
func (o advOutcome) decision() Decision {
	return advJudged.With(when(o == advRanked, Ranks), uint16(o))
}

func explainAdv(d Decision) (rule, text string) {
	words := advWords[d.Detail()]
	switch {
	case d.Ranked() && d.Relayed():
		return "rank+relay", "ranked and relayed"
	case d.Ranked():
		return words.rule, "ranked, and not relayed"
	case d.Relayed():
		return "relay", "relayed, and not ranked: " + words.text
	}
	return words.rule, "dropped: " + words.text
}
