package format

import (
	"cmp"
	"math"
	"slices"
)

// metresPerDegree holds along a meridian of the mean Earth.
const metresPerDegree = 6_371_000 * math.Pi / 180

// coordinates is a place on Earth, in degrees.
type coordinates struct{ latitude, longitude float64 }

// PlaceNames are the attributes that place reads.
var PlaceNames = []string{"x", "y", "latitude", "lat", "longitude", "lon", "lng"}

// Place gives a node the position that its attributes state, if any.
func (b *Builder) Place(n *Entry, a Attributes) {
	const unusable = "Ignored the position of %s, which is not a usable pair of numbers"
	if a["x"] != "" || a["y"] != "" {
		if x, y, ok := parsePair(a["x"], a["y"]); ok && max(math.Abs(x), math.Abs(y)) < 1e150 {
			n.position = &Point{x, y}
		} else {
			b.Notes.Count(unusable, "node", b.Line)
		}
		return
	}
	north, east := cmp.Or(a["latitude"], a["lat"]), cmp.Or(a["longitude"], a["lon"], a["lng"])
	if north == "" && east == "" {
		return
	}
	// Maps put routers that were never placed at 0, 0.
	if lat, lon, ok := parsePair(north, east); ok && math.Abs(lat) <= 90 && math.Abs(lon) <= 180 && (lat != 0 || lon != 0) {
		n.coordinates = &coordinates{lat, lon}
	} else {
		b.Notes.Count(unusable, "node", b.Line)
	}
}

func parsePair(first, second string) (x, y float64, ok bool) {
	x, okX := ParseNumber(first)
	y, okY := ParseNumber(second)
	return x, y, okX && okY
}

// project turns coordinates into metres east and south of the network's middle.
// The middle is the median, which a few misplaced routers do not move.
func project(nodes []*Entry) {
	var latitudes, longitudes []float64
	for _, n := range nodes {
		if c := n.coordinates; c != nil {
			latitudes, longitudes = append(latitudes, c.latitude), append(longitudes, c.longitude)
		}
	}
	if latitudes == nil {
		return
	}
	slices.Sort(latitudes)
	slices.Sort(longitudes)
	middle := coordinates{latitudes[len(latitudes)/2], longitudes[len(longitudes)/2]}
	narrowing := math.Cos(middle.latitude * math.Pi / 180)
	// Rounding to centimetres hides the last bits of Cos, which differ by processor.
	metres := func(degrees float64) float64 { return math.Round(degrees*metresPerDegree*100)/100 + 0 }
	for _, n := range nodes {
		if c := n.coordinates; c != nil {
			east := math.Remainder(c.longitude-middle.longitude, 360)
			n.position = &Point{metres(east * narrowing), metres(middle.latitude - c.latitude)}
		}
	}
}
