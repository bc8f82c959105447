package daemon

import (
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/netutil"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/daemon/router"
)

const mostScrapers = 4

func (d *daemon) serveMetrics() (*http.Server, error) {
	listener, err := net.Listen("tcp", d.Metrics)
	if err != nil {
		return nil, fmt.Errorf("cannot serve metrics (%w): give --metrics a free address, such as 127.0.0.1:9305", err)
	}
	pages := http.NewServeMux()
	pages.HandleFunc("GET /metrics", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
		_, _ = io.WriteString(w, d.status().metrics())
	})
	server := &http.Server{Handler: pages, ReadTimeout: connectionTimeout, WriteTimeout: connectionTimeout, MaxHeaderBytes: 16 << 10}
	go func() { _ = server.Serve(netutil.LimitListener(listener, mostScrapers)) }()
	return server, nil
}

// exposition writes the text format of Prometheus. Its client library would do
// that too, but would slow the start of every command for the sake of a few lines.
type exposition struct {
	strings.Builder
	name string
}

var labelEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func (e *exposition) family(name, help string) *exposition {
	kind := "gauge"
	if strings.HasSuffix(name, "_total") {
		kind = "counter"
	}
	e.name = "batlab_" + name
	fmt.Fprintf(&e.Builder, "# HELP %[1]s %[2]s\n# TYPE %[1]s %[3]s\n", e.name, help, kind)
	return e
}

// sample takes labels as names and values in turn.
func (e *exposition) sample(value uint64, labels ...string) {
	var pairs []string
	for label := range slices.Chunk(labels, 2) {
		pairs = append(pairs, label[0]+`="`+labelEscapes.Replace(strings.ToValidUTF8(label[1], "?"))+`"`)
	}
	e.WriteString(e.name)
	if len(pairs) > 0 {
		e.WriteString("{" + strings.Join(pairs, ",") + "}")
	}
	fmt.Fprintf(&e.Builder, " %d\n", value)
}

func (s Status) metrics() string {
	var e exposition
	routed := lists.Filter(s.Originators, func(o router.OriginatorStatus) bool { return o.NextHop.IsValid() })
	e.family("info", "The variant and the build.").sample(1, "variant", s.Variant, "version", s.Version)
	e.family("neighbours", "Links to neighbours.").sample(uint64(len(s.Neighbours)))
	e.family("originators", "Known originators.").sample(uint64(len(s.Originators)))
	e.family("routes", "Originators that have a next hop.").sample(uint64(len(routed)))
	e.family("pending", "Rebroadcasts that wait.").sample(uint64(s.Pending))
	e.family("datagrams_received_total", "Datagrams read from the port.").sample(s.Counters.DatagramsReceived)
	e.family("datagrams_sent_total", "Datagrams sent.").sample(s.Counters.DatagramsSent)
	e.family("ogms_received_total", "OGMs decoded.").sample(s.Counters.OGMsReceived)
	e.family("ogms_sent_total", "OGMs sent, once for each interface.").sample(s.Counters.OGMsSent)
	e.family("restarts_total", "Originators forgotten early, as they had restarted.").sample(s.Counters.Restarts)
	e.family("interface_up", "Whether an interface has an address and a carrier.")
	for _, i := range s.Interfaces {
		var up uint64
		if i.Up {
			up = 1
		}
		e.sample(up, "interface", i.Name)
	}
	e.family("link_quality", "Quality of a link, out of 255.")
	for _, n := range s.Neighbours {
		e.sample(uint64(n.Quality), "neighbour", n.Address.String(), "interface", n.Interface)
	}
	e.family("drops_total", "Datagrams, OGMs and networks that were dropped.")
	for _, reason := range slices.Sorted(maps.Keys(s.Drops)) {
		e.sample(s.Drops[reason], "reason", reason)
	}
	return e.String()
}
