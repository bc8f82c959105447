package sim

import (
	"maps"
	"slices"
	"strings"
)

// Metric describes one of the figures of a run.
type Metric struct {
	// Key names the metric in results.
	Key string
	// Label names it in a sentence or on an axis.
	Label string
	// Meaning defines it.
	Meaning string
	// Goal says which way is better.
	Goal Goal
	// Queue is set for a metric that is always 0 without queues.
	Queue bool
	// Rates is set for one that is 0 unless the network states rates, or a variant routes by them.
	Rates bool

	scale scale
}

// Goal is the direction in which a metric improves.
type Goal int

// The goals that a metric can have.
const (
	Neutral Goal = iota
	Lower
	Higher
)

// scale decides which interval a metric gets.
type scale uint8

const (
	amount   scale = iota // 0 or more
	fraction              // from 0 to 1
	outcome               // 0 or 1, so its mean is a share of runs
	signed                // any number
)

const (
	undetectedLinks = iota
	missingRoutes
	nextHops
	routeErrors
	wrongRoutes
	runsWithErrors
	loops
	loopTime
	nextHopChanges
	delivery
	deliveryMean
	bestDelivery
	bufferNow
	bufferMean
	bufferMax
	bufferOverflows
	ogmsSent
	ogmRate
	byteRate
	frameRate
	wireByteRate
	throughputMean

	metricCount
)

// values holds every metric of one run at one time, and then the measures.
type values []float64

var metrics = [metricCount]Metric{
	undetectedLinks: {Key: "undetected_links", Label: "undetected links", Goal: Lower,
		Meaning: "ordered neighbour pairs, linked both ways, that are not bidirectional"},
	missingRoutes: {Key: "missing_routes", Label: "missing routes", Goal: Lower,
		Meaning: "connected ordered pairs with no next hop"},
	nextHops: {Key: "next_hops", Label: "next hops",
		Meaning: "(node, destination, best next hop) triples"},
	routeErrors: {Key: "route_errors", Label: "route errors", Goal: Lower,
		Meaning: "best next hops that lie on no shortest path"},
	wrongRoutes: {Key: "wrong_routes", Label: "wrong routes", Goal: Lower,
		Meaning: "ordered pairs that have next hops, none of them on a shortest path"},
	runsWithErrors: {Key: "runs_with_errors", Label: "runs with errors", Goal: Lower, scale: outcome,
		Meaning: "1 for a run with a route error, else 0"},
	loops: {Key: "loops", Label: "loops", Goal: Lower,
		Meaning: "destinations whose graph of best next hops, all of them, has a cycle"},
	loopTime: {Key: "loop_time", Label: "time in loops", Goal: Lower,
		Meaning: "time so far during which the installed next hops to any destination had a cycle"},
	nextHopChanges: {Key: "next_hop_changes", Label: "next-hop changes", Goal: Lower,
		Meaning: "times so far that an installed next hop was replaced or lost"},
	delivery: {Key: "delivery", Label: "delivery", Goal: Higher, scale: fraction,
		Meaning: "chance that a packet following the installed next hops arrives, averaged over connected pairs"},
	deliveryMean: {Key: "delivery_mean", Label: "mean delivery", Goal: Higher, scale: fraction,
		Meaning: "delivery, averaged over the samples since the warm-up"},
	bestDelivery: {Key: "best_delivery", Label: "best delivery", scale: fraction,
		Meaning: "delivery with ideal routes"},
	bufferNow: {Key: "buffer_now", Label: "present queue", Queue: true,
		Meaning: "queue length at this moment, averaged over nodes"},
	bufferMean: {Key: "buffer_mean", Label: "mean queue", Goal: Lower, Queue: true,
		Meaning: "queue length, averaged over time and nodes"},
	bufferMax: {Key: "buffer_max", Label: "longest queue", Goal: Lower, Queue: true,
		Meaning: "the longest queue so far, counting the OGM that just arrived"},
	bufferOverflows: {Key: "buffer_overflows", Label: "queue overflows", Goal: Lower, Queue: true,
		Meaning: "OGMs lost so far at a full queue"},
	ogmsSent: {Key: "ogms_sent", Label: "OGMs sent", Goal: Lower,
		Meaning: "messages so far, own and relayed"},
	ogmRate: {Key: "ogms_per_node_second", Label: "OGMs per node and second",
		Meaning: "OGMs sent, divided by nodes and time"},
	byteRate: {Key: "bytes_per_node_second", Label: "bytes per node and second", Goal: Lower,
		Meaning: "bytes of OGMs sent, without the headers of UDP and below, divided by nodes and time"},
	frameRate: {Key: "frames_per_node_second", Label: "frames per node and second",
		Meaning: "frames sent on all interfaces since the warm-up, divided by nodes and time"},
	wireByteRate: {Key: "wire_bytes_per_node_second", Label: "wire bytes per node and second", Goal: Lower,
		Meaning: "bytes of those frames, with all headers down to Ethernet, divided by nodes and time"},
	throughputMean: {Key: "throughput_mean", Label: "mean throughput", Goal: Higher, Rates: true,
		Meaning: "Mbit/s at the bottleneck of the installed route, averaged over connected pairs and the samples since the warm-up"},
}

// Metrics returns all metrics, in the order that reports list them.
func Metrics() []Metric { return slices.Clone(metrics[:]) }

// MeasurePrefix begins the key of a [Measure].
const MeasurePrefix = "measure: "

func ownMetric(key string) Metric {
	return Metric{Key: key, Label: strings.TrimPrefix(key, MeasurePrefix), Meaning: "a measure of your own", scale: signed}
}

// MetricsOf returns the metrics that a result has: the built-in ones, of which a
// saved result may lack the newer, and then its measures.
func MetricsOf(r Result) (list []Metric) {
	for _, metric := range metrics {
		if _, measured := r.Metrics[metric.Key]; measured {
			list = append(list, metric)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(r.Metrics)) {
		if strings.HasPrefix(key, MeasurePrefix) {
			list = append(list, ownMetric(key))
		}
	}
	return list
}
