package capture

import "github.com/batlab/batlab/internal/study/capture/packet"

// Series is the traffic over time.
type Series struct {
	// Times are the starts of spans of Step seconds. The last span counts only if most of it was captured.
	Step  float64   `json:"step"`
	Times []float64 `json:"times"`
	// Kbit has, for each kind that occurs, the kbit/s in each span.
	Kbit map[packet.Kind][]float64 `json:"kbit_per_second"`
}

// timeline has the bytes of each kind in spans of time. They double in length when there are too many.
type timeline struct {
	step  float64
	spans [][packet.Kinds]int64
}

func (t *timeline) add(time float64, kind packet.Kind, bytes int64) {
	const mostSpans = 400
	for time >= mostSpans*t.step {
		merged := make([][packet.Kinds]int64, (len(t.spans)+1)/2)
		for i, span := range t.spans {
			for kind, bytes := range span {
				merged[i/2][kind] += bytes
			}
		}
		t.spans, t.step = merged, 2*t.step
	}
	span := int(time / t.step)
	for len(t.spans) <= span {
		t.spans = append(t.spans, [packet.Kinds]int64{})
	}
	t.spans[span][kind] += bytes
}

func (t *timeline) series(seconds float64) Series {
	s := Series{Step: t.step, Times: []float64{}, Kbit: map[packet.Kind][]float64{}}
	for i := 0; i < len(t.spans) && (float64(i)+0.5)*t.step < seconds; i++ {
		s.Times = append(s.Times, float64(i)*t.step)
	}
	for i, start := range s.Times {
		for kind, bytes := range t.spans[i] {
			if bytes == 0 {
				continue
			} else if s.Kbit[packet.Kind(kind)] == nil {
				s.Kbit[packet.Kind(kind)] = make([]float64, len(s.Times))
			}
			s.Kbit[packet.Kind(kind)][i] = volumeOf(bytes, min(t.step, seconds-start)).Kbit
		}
	}
	return s
}
