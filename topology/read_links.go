package topology

import (
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
)

// statement is what one entry of a file says about a link.
type statement struct {
	ends     [2]linkEnd
	linkType LinkType
	// order keeps the order of entries that share a line.
	line, order int
}

// linkEnd is one end of a statement. Its claim is about the frames that this end sends.
type linkEnd struct {
	node          *nodeEntry
	interfaceName string
	rate          float64
	penalty       Optional
	format.Claim
}

func (s statement) isMeasured() bool { return max(s.ends[0].Basis, s.ends[1].Basis) == format.Measured }

func (s statement) isDead() bool { return s.ends[0].Quality == 0 && s.ends[1].Quality == 0 }

func (s statement) connection() Connection {
	a, b := s.ends[0], s.ends[1]
	return Connection{
		A: a.node.index, B: b.node.index, AToB: a.Quality, BToA: b.Quality, Type: s.linkType,
		InterfaceA: a.interfaceName, InterfaceB: b.interfaceName, RateA: a.rate, RateB: b.rate, PenaltyA: a.penalty, PenaltyB: b.penalty,
	}
}

func (b *builder) Link(source, target string, a format.Attributes, oneWay bool) error {
	b.mentions++
	if err := format.CheckSize(0, b.mentions); err != nil {
		return err
	}
	s := statement{line: b.Line, order: b.mentions}
	b.readMedium(&s, a)
	for i, id := range [2]string{source, target} {
		n, err := b.node(id)
		if err != nil {
			return err
		}
		// An end that names its node by an address has thereby named its interface.
		end := &s.ends[i]
		if end.node = n; end.interfaceName == "" && n.FileID != id && n.FileID != format.CleanName(id) {
			end.interfaceName = format.CleanName(id)
		}
	}
	switch {
	case s.ends[0].node.offline || s.ends[1].node.offline:
		b.Notes.Count("Left out %s to offline nodes", "link", b.Line)
		return nil
	case s.ends[0].node == s.ends[1].node:
		b.Notes.Count("Left out %s from a node to itself", "link", b.Line)
		return nil
	}
	if err := b.readQualities(&s, a, oneWay && !b.options.Undirected); err != nil {
		return err
	}
	if s.isDead() {
		b.Notes.Count("Left out %s with quality 0", "dead link", b.Line)
	}
	b.statements = append(b.statements, s)
	return nil
}

// readQualities gives a statement its claims. B.A.T.M.A.N. V measures throughput and no
// loss, so a link of V gets rates and quality 1, whatever TQ the map makes up for it.
func (b *builder) readQualities(s *statement, a format.Attributes, oneWay bool) error {
	rates, isDead := b.Throughputs(a)
	if rates == [2]float64{} && !isDead {
		claims, err := b.Claims(a, oneWay)
		s.ends[0].Claim, s.ends[1].Claim = claims[0], claims[1]
		return err
	}
	if b.throughputs = true; !isDead {
		for i, rate := range rates {
			s.ends[i].rate, s.ends[i].Claim = rate, format.Claim{Quality: 1, Basis: format.Measured}
		}
	}
	return nil
}

// readMedium gives a statement the type, interfaces, rates and hop penalties in its attributes.
func (b *builder) readMedium(s *statement, a format.Attributes) {
	if word := a.First("linktype", "type"); word != "" {
		// Gephi's "type" says whether an edge is directed, and deserves no note.
		name := format.AttributeName(word)
		if s.linkType = LinkType(format.LinkType(name)); s.linkType == "" && name != "unknown" && !strings.HasSuffix(name, "directed") {
			b.Notes.Count("Ignored the type of %s, which is not wifi, vpn or wired", "link", b.Line)
		}
	}
	if format.IsYes(a.First("vpn")) {
		s.linkType = VPN
	}
	source, target := &s.ends[0], &s.ends[1]
	source.interfaceName = format.CleanName(a.First("sourceinterface", "sourceaddr", "sourcemac"))
	target.interfaceName = format.CleanName(a.First("targetinterface", "targetaddr", "targetmac"))
	b.readSetting(&source.penalty, hopPenalty, a.First("sourcehoppenalty"), 1)
	b.readSetting(&target.penalty, hopPenalty, a.First("targethoppenalty"), 1)
	usable := true
	for i, text := range [2]string{a.First("sourcembit", "bandwidthmbit"), a.First("targetmbit", "bandwidthmbit")} {
		if rate, ok := format.ParseNumber(text); ok && rate >= 0 && rate <= MaxRate && !strings.Contains(text, "%") {
			s.ends[i].rate = rate
		} else if text != "" {
			usable = false
		}
	}
	if !usable {
		b.Notes.Count("Ignored a rate of %s, which is no usable number of Mbit/s", "link", b.Line)
	}
}
