package topology

import (
	"math"
	"slices"

	"github.com/batlab/batlab/topology/internal/format"
)

// metresPerDegree holds along a meridian of the mean Earth.
const metresPerDegree = 6_371_000 * math.Pi / 180

const unusablePosition = "Ignored the position of %s, which is not a usable pair of numbers"

// place gives a node the position and the location that its attributes state, if any.
func (b *builder) place(n *nodeEntry, a format.Attributes) {
	usable := true
	if a["x"] != "" || a["y"] != "" {
		x, y, ok := parsePair(a["x"], a["y"])
		// The square of a distance between larger numbers would overflow.
		if usable = ok && max(math.Abs(x), math.Abs(y)) < 1e150; usable {
			n.Position = &Point{x, y}
		}
	}
	if north, east := a.First("latitude", "lat"), a.First("longitude", "lon", "lng", "long"); north+east != "" {
		lat, lon, ok := parsePair(north, east)
		if usable = ok && onEarth(lat, lon); usable {
			n.Location = &Coordinates{lat, lon}
		}
	}
	if !usable && n.Position == nil {
		b.Notes.Count(unusablePosition, "node", b.Line)
	}
}

func parsePair(first, second string) (x, y float64, ok bool) {
	x, okX := format.ParseNumber(first)
	y, okY := format.ParseNumber(second)
	return x, y, okX && okY
}

// onEarth reports whether degrees are a real place. Maps put routers that were never
// placed at 0, 0, so that is not one.
func onEarth(latitude, longitude float64) bool {
	return math.Abs(latitude) <= 90 && math.Abs(longitude) <= 180 && (latitude != 0 || longitude != 0)
}

// looksLikeDegrees reports whether x and y are plainly the latitude and longitude
// of a town or a region: most have fractions, and lie close together far from 0, 0.
func looksLikeDegrees(nodes []Node, details []Details) bool {
	const region, farFromOrigin = 3, 10
	var xs, ys []float64
	for id, node := range nodes {
		if p := node.Position; p != nil && details[id].Location == nil && *p != (Point{}) {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	if xs == nil {
		return false
	}
	middle, near := Point{median(xs), median(ys)}, 0
	for i, x := range xs {
		y := ys[i]
		if max(math.Abs(x-middle.X), math.Abs(y-middle.Y)) <= region && (x != math.Trunc(x) || y != math.Trunc(y)) {
			near++
		}
	}
	return 2*near > len(xs) && onEarth(middle.X, middle.Y) && math.Hypot(middle.X, middle.Y) > farFromOrigin
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// locate turns x and y into locations if they are degrees, and locations into positions.
func (b *builder) locate(entries []*nodeEntry) {
	axes := b.options.Axes
	if axes == "" && b.Format == format.MeshnetLab && !b.InPlane && looksLikeDegrees(split(entries)) {
		axes = LatLon
		b.Notes.Say("Took x and y as latitude and longitude, as the maps of meshnet-lab have them: --coordinates says otherwise.")
	}
	for _, n := range entries {
		if n.Position == nil || n.Location != nil || axes != LatLon && axes != LonLat {
			continue
		}
		at := Coordinates{n.Position.X, n.Position.Y}
		if axes == LonLat {
			at = Coordinates{n.Position.Y, n.Position.X}
		}
		if n.Position = nil; onEarth(at.Latitude, at.Longitude) {
			n.Location = &at
		} else {
			b.Notes.Count(unusablePosition, "node", n.line)
		}
	}
	project(entries)
}

// project turns locations into metres east and south of the network's middle.
// The middle is the median, which a few misplaced routers do not move.
func project(nodes []*nodeEntry) {
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(n *nodeEntry) bool { return n.Location == nil || n.Position != nil })
	if len(nodes) == 0 {
		return
	}
	var latitudes, longitudes []float64
	for _, n := range nodes {
		latitudes, longitudes = append(latitudes, n.Location.Latitude), append(longitudes, n.Location.Longitude)
	}
	middle := Coordinates{median(latitudes), median(longitudes)}
	narrowing := math.Cos(middle.Latitude * math.Pi / 180)
	// Rounding to centimetres hides the last bits of Cos, which differ by processor. Adding 0 turns -0 into 0.
	metres := func(degrees float64) float64 { return math.Round(degrees*metresPerDegree*100)/100 + 0 }
	for _, n := range nodes {
		east := math.Remainder(n.Location.Longitude-middle.Longitude, 360)
		n.Position = &Point{metres(east * narrowing), metres(middle.Latitude - n.Location.Latitude)}
	}
}
