package batman

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/batlab/batlab/internal/base/bounds"
)

// Setting is a number of a variant's own. It becomes a flag of that name, and a
// key in scenarios and sweeps. Variants may share a name, each with its default.
type Setting struct {
	Name, Help        string
	Default, Min, Max float64
	// Whole refuses fractions.
	Whole bool
}

// In returns the setting's value among the constants, or its default.
func (s Setting) In(p Params) float64 {
	// Every node asks for each of its settings, and decoding the object would be slow.
	_, rest, set := strings.Cut(p.Own.object, `"`+s.Name+`":`)
	if !set {
		return s.Default
	}
	value, _ := strconv.ParseFloat(rest[:strings.IndexAny(rest, ",}")], 64) // With has written a number there.
	return value
}

// Check returns an error for a value that the setting does not take.
func (s Setting) Check(value float64) error {
	return bounds.CheckNumber(s.Name, value, s.Min, s.Max, s.Whole)
}

// Values holds the values of [Setting]s by name. It is kept as the text of a
// JSON object, so that [Params] can be copied and compared.
type Values struct{ object string }

// Map returns a copy of the values.
func (v Values) Map() map[string]float64 {
	values := map[string]float64{}
	_ = json.Unmarshal([]byte(v.object), &values) // Only the empty text fails, and it has no values.
	return values
}

// With returns the values with one more. It panics if that is not finite.
func (v Values) With(name string, value float64) Values {
	values := v.Map()
	values[name] = value
	object, err := json.Marshal(values)
	if err != nil {
		panic(fmt.Sprintf("batman: setting %s: %v", name, err))
	}
	return Values{string(object)}
}

// MarshalJSON writes an object.
func (v Values) MarshalJSON() ([]byte, error) { return []byte(cmp.Or(v.object, "{}")), nil }

// UnmarshalJSON reads an object of numbers.
func (v *Values) UnmarshalJSON(object []byte) error {
	var values map[string]float64
	err := json.Unmarshal(object, &values)
	for name, value := range values {
		*v = v.With(name, value)
	}
	return err
}

// Equal lets packages such as go-cmp compare constants.
func (v Values) Equal(other Values) bool { return v == other }
