// Package bounds refuses the numbers that a setting does not take, in the same words everywhere.
package bounds

import (
	"fmt"
	"math"
	"reflect"
	"time"
)

// Check returns an error unless a value lies from least to most. It also refuses NaN.
func Check[T int | float64 | time.Duration](name string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	} else if reflect.TypeFor[T]().Kind() == reflect.Float64 {
		return fmt.Errorf("%s %.12g is out of bounds: use %.12g to %.12g", name, float64(value), float64(least), float64(most))
	}
	return fmt.Errorf("%s %v is out of bounds: use %v to %v", name, value, least, most)
}

// CheckNumber is Check for a setting that may also have to be whole.
func CheckNumber(name string, value, least, most float64, whole bool) error {
	err := Check(name, value, least, most)
	if err == nil && whole && value != math.Trunc(value) {
		return fmt.Errorf("%s %v has a fraction: use a whole number", name, value)
	}
	return err
}
