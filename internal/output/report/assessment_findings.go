package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/batlab/batlab/internal/output/words"
	"github.com/batlab/batlab/internal/study/assess"
)

// Describe says what was assessed.
func (a *Assessment) Describe() string {
	qualities := "the chance that a frame arrives"
	if a.QualitiesAreTQ {
		qualities = "batman's TQ"
	}
	return fmt.Sprintf("The map %s, simulated with %s, an OGM every %s s and a hop penalty of %s. Link qualities are taken as %s.",
		a.Topology, a.Variant, words.Exact(a.Settings.Interval()), words.Exact(a.Settings.Own.Map()["hop-penalty"]), qualities)
}

func (a *Assessment) findings() []string {
	findings := []string{a.connectionFinding(), a.weakPointFinding(), a.outageFinding(), a.trafficFinding()}
	for _, trial := range a.Tries {
		findings = append(findings, a.trialFinding(trial))
	}
	return slices.DeleteFunc(append(findings, a.trustFinding()), func(text string) bool { return text == "" })
}

// percent writes a share as a percentage. It gives 0% or 100% only if that is exact.
func percent(share float64) string {
	if share > 0 && share < 1 {
		share = min(max(share, 0.01), 0.99)
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// roughly writes two significant digits, or a whole number from 10 on.
func roughly(x float64) string {
	if x >= 9.95 || x == math.Trunc(x) {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.2g", x)
}

func (a *Assessment) connectionFinding() string {
	s := a.Summary
	text := fmt.Sprintf("%d of %s reach a gateway.", s.Nodes-s.Unreachable, words.Count(s.Nodes, "node"))
	if len(a.Gateways) == 0 {
		toward := "all pairs of nodes"
		if connected := s.Nodes - s.Unreachable; a.Destinations < connected {
			toward = fmt.Sprintf("the routes from all nodes to a sample of %d", a.Destinations)
		}
		text = fmt.Sprintf("The map has no gateway, so this assesses %s; name gateways with --gateway. %d of %s reach others.",
			toward, s.Nodes-s.Unreachable, words.Count(s.Nodes, "node"))
	}
	if s.Unreachable == s.Nodes {
		return text
	}
	return text + fmt.Sprintf(" On average their ways have %.1f hops, and %s of packets arrive without a retry. For %s, fewer than half do.",
		s.Mean.Hops, percent(s.Mean.FirstTry), words.Count(s.Poor, "node"))
}

func (a *Assessment) weakPointFinding() string {
	from := "every gateway"
	if len(a.Gateways) == 0 {
		from = "the rest"
	}
	if len(a.WeakPoints) == 0 {
		return "No single node or link can cut others off from " + from + "."
	}
	nodes, worst := 0, a.WeakPoints[0]
	for _, point := range a.WeakPoints {
		if point.Peer == (assess.Ref{}) {
			nodes++
		}
	}
	return fmt.Sprintf("%s and %s would each cut others off from %s. The weakest point is %s: without it, %s%s cut off.",
		words.Count(nodes, "node"), words.Count(len(a.WeakPoints)-nodes, "link"), from, worst.Element, words.Count(worst.NodesLost, "node"),
		mark(worst.ClientsLost > 0, " with "+words.Count(worst.ClientsLost, "client"))+isOrAre(worst.NodesLost))
}

func isOrAre(count int) string {
	if count == 1 {
		return " is"
	}
	return " are"
}

// outageText gives the mean and its interval, and the routes that it leaves out.
func outageText(o assess.Outage) string {
	notBack := fmt.Sprintf("%s not back in %s s", percent(o.NotBack), roughly(o.Limit))
	switch {
	case o.Seconds == nil && o.NotBack == 0:
		return "none"
	case o.Seconds == nil:
		return notBack
	}
	text := roughly(o.Seconds.Mean) + " s"
	if interval := o.Seconds.CI95; interval != nil {
		text += fmt.Sprintf(" (%s to %s)", roughly(interval[0]), roughly(interval[1]))
	}
	return text + mark(o.NotBack > 0, ", "+notBack)
}

func (a *Assessment) outageFinding() string {
	if len(a.Outages) == 0 {
		return ""
	}
	o := a.Outages[0]
	text := fmt.Sprintf("Of the nodes and links that can be bypassed, %s is the busiest, with %s.", o.Element, words.Count(o.Routes, "route"))
	subject := " If it fails, a route is"
	if o.NotBack > 0 {
		text += fmt.Sprintf(" The bypass is poor: after a failure, %s of the routes are not back in %s s.", percent(o.NotBack), roughly(o.Limit))
		subject = " A route that does come back is"
	}
	if o.Seconds != nil {
		text += fmt.Sprintf("%s down for %s s on average, and the last is back after %s s.", subject, roughly(o.Seconds.Mean), roughly(o.Longest.Mean))
	}
	return text
}

func (a *Assessment) trafficFinding() string {
	if len(a.Traffic.ByType) == 0 {
		return ""
	}
	t := slices.MaxFunc(a.Traffic.ByType, func(x, y assess.TypeTraffic) int { return x.Interfaces - y.Interfaces })
	text := fmt.Sprintf("An interface%s sends %s kbit/s of routing messages, and hears %s.",
		mark(t.Type != "unknown", " of the type "+t.Type), roughly(t.SentKbit), roughly(t.HeardKbit))
	if a.Traffic.MedianUplinkGB > 0 {
		text += fmt.Sprintf(" On a typical node's VPN uplink, routing takes %s GB a month.", roughly(a.Traffic.MedianUplinkGB))
	}
	return text + " That covers routing messages only: no client traffic or broadcasts, and no headers of tunnels or wifi."
}

// sentKbit is what all interfaces of the mesh send together.
func sentKbit(t assess.Traffic) (sum float64) {
	for _, part := range t.ByType {
		sum += part.SentKbit * float64(part.Interfaces)
	}
	return sum
}

func (a *Assessment) trialFinding(t assess.Trial) string {
	text := fmt.Sprintf("With %s, the way gets better for %s and worse for %d.", t.Change, words.Count(len(t.Gains), "node"), len(t.Losses))
	if len(t.Gains)+len(t.Losses) == 0 {
		text = "With " + t.Change + ", no node's way clearly changes."
	}
	if t.CutOff > 0 {
		text += " " + words.Count(t.CutOff, "node") + isOrAre(t.CutOff) + " cut off."
	}
	if len(t.Outages) > 0 && t.Outages[0].Element == a.Outages[0].Element {
		text += fmt.Sprintf(" The outage at the busiest point goes from %s to %s.", outageText(a.Outages[0]), outageText(t.Outages[0]))
	}
	// Traffic is estimated from a sample of floods, so a smaller change may be chance.
	const noticeable = 0.03
	switch change := sentKbit(t.Traffic)/sentKbit(a.Traffic) - 1; {
	case change > noticeable:
		return text + fmt.Sprintf(" Routing traffic rises by %.0f%%.", 100*change)
	case change < -noticeable:
		return text + fmt.Sprintf(" Routing traffic falls by %.0f%%.", -100*change)
	}
	return text + " Routing traffic stays about the same."
}

func (a *Assessment) trustFinding() string {
	t := a.Trust
	if t == nil {
		return "The map reports no real next hops, so this prediction cannot be checked against it."
	}
	share := func(a assess.Agreement) string {
		return fmt.Sprintf("%d of %d (%s)", a.Predicted, a.Reported, percent(float64(a.Predicted)/float64(a.Reported)))
	}
	text := "Of the real next hops that the map reports, the simulation predicts " + share(t.All) + "."
	if t.WithChoice.Reported > 0 {
		text += " Among the nodes that have a choice and no direct link to their gateway, it predicts " + share(t.WithChoice) + "."
	}
	return text
}
