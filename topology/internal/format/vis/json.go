package vis

import (
	"cmp"
	"errors"
	"regexp"
	"strings"

	"github.com/batlab/batlab/topology/internal/format"
	"github.com/batlab/batlab/topology/internal/format/jsonscan"
)

var (
	// httpHeader is what batmand's server sends before its JSON.
	httpHeader = regexp.MustCompile(`^\s*HTTP/1\.\d 200.*\n(.+\n)*`)
	firstEntry = regexp.MustCompile(`(?i)^\s*(\[\s*)?\{\s*"?(primary|secondary|router|neighbou?rs?|clients)"?\s*:`)
	visList    = regexp.MustCompile(`(?i)^\s*\{(\s*"\w+"\s*:[^\[\]{}]*,)*\s*"vis"\s*:\s*\[`)
	// bareName is the name of a member without quotes, as batmand and old versions of batctl write it.
	bareName = regexp.MustCompile(`([{,]\s*)([a-z]+)(\s*:)`)
)

// RecogniseJSON reports whether a text is JSON of one of these formats.
func RecogniseJSON(text string) bool {
	text = text[len(httpHeader.FindString(text)):]
	return firstEntry.MatchString(text) || visList.MatchString(text)
}

// readJSON takes an object a line, a list of such objects, or the jsondoc of batadv-vis.
func readJSON(b *format.Builder, text string) error {
	header := httpHeader.FindString(text)
	text = strings.Repeat("\n", strings.Count(header, "\n")) + text[len(header):]
	if start := firstEntry.FindString(text); start != "" && !strings.Contains(start, `"`) {
		text = bareName.ReplaceAllString(text, `$1"$2"$3`)
	}
	values, err := jsonscan.ParseSequence(b, text)
	if err != nil {
		return err
	}
	var s reports
	for value := range values {
		if err := s.add(b, value); err != nil {
			return err
		}
	}
	if b.Options.Format == "" && len(s.routers) == 0 && len(s.entries) > 0 && isIP(s.entries[0].from) {
		b.Format = format.BatmandVis
	}
	return s.addTo(b)
}

// add takes in a value, and the lists in it.
func (s *reports) add(b *format.Builder, value jsonscan.Value) error {
	if value.IsList() {
		for _, item := range value.Members {
			if err := s.add(b, item); err != nil {
				return err
			}
		}
		return nil
	}
	b.Line = value.Line
	a := value.Attributes()
	switch neighbour := a.First("neighbor", "neighbour"); {
	case a["vis"] != "":
		return s.add(b, value.Member("vis"))
	case isGiven(a["primary"]):
		return s.addRouter(b, a["primary"], value)
	case isGiven(a["secondary"]) && isGiven(a["of"]):
		s.routers = append(s.routers, router{value.Line, a["of"], []string{a["secondary"]}})
	case isGiven(a["router"]) && isGiven(neighbour):
		s.entries = append(s.entries, entry{value.Line, a["router"], neighbour, a.First("label", "metric")})
	case isGiven(a["router"]) && isGiven(a["gateway"]):
		s.entries = append(s.entries, entry{value.Line, a["router"], a["gateway"], cmp.Or(a.First("label"), clientLabel)})
	default:
		return errors.New(`an entry of vis needs "primary", or "secondary" with "of", or "router" with "neighbor" or "gateway"`)
	}
	return nil
}

// addRouter also reads the lists that a router has in jsondoc.
func (s *reports) addRouter(b *format.Builder, primary string, value jsonscan.Value) error {
	r := router{line: value.Line, primary: primary, secondary: value.Member("secondary").Scalars()}
	s.routers = append(s.routers, r)
	for _, client := range value.Member("clients").Scalars() {
		s.entries = append(s.entries, entry{value.Line, primary, client, clientLabel})
	}
	if neighbours := value.Member("neighbors"); neighbours.IsList() {
		return s.add(b, neighbours)
	}
	return nil
}

func isGiven(value string) bool { return value != "" && value != format.NotScalar }
