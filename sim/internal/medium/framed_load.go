package medium

import (
	"github.com/batlab/batlab/internal/base/cache"
	"github.com/batlab/batlab/sim/internal/network"
)

// While one receiver handles a frame, the framed medium has memory loaded for the
// next. That halves the time on a city's map, and changes no result.

const cachedBytes = 8 << 20

// loadAfter loads for the receiver that follows the first of some.
func (f *framed) loadAfter(arcs []network.CuedArc, fr *frame) {
	if len(arcs) > 1 {
		f.loadFor(&arcs[1], fr)
	} else {
		f.loadNext()
	}
}

// loadFor loads for a receiver of a frame, with the frames that its rebroadcasts may join.
func (f *framed) loadFor(a *network.CuedArc, fr *frame) {
	const mostInterfaces = 3
	a.Cue.Load(fr.messages)
	first := f.run.FirstInterface[a.To]
	for i := first; i < min(first+mostInterfaces, f.run.FirstInterface[a.To+1]); i++ {
		cache.Load(f.outlets[i].newest)
	}
}

// loadNext loads for the first receiver of the next frame, and the frames that may follow that.
func (f *framed) loadNext() {
	if len(f.due) == 0 {
		return
	}
	next := f.due[0].Value
	if arcs := f.run.ArcsOn[next.iface]; len(arcs) > 0 {
		f.loadFor(&arcs[0], next)
	}
	for _, later := range f.due[1:min(3, len(f.due))] {
		cache.Load(later.Value)
	}
}
