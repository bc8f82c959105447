// Package plain checks that types are plain data, whose bytes are their value.
package plain

import (
	"bytes"
	"fmt"
	"reflect"
)

// Mask returns a byte for each of a plain type: 0 for padding, and else 0xff.
func Mask(t reflect.Type) ([]byte, error) {
	mask := make([]byte, t.Size())
	return mask, walk(t, nil, t.String(), 0, func(leaf reflect.Type, offset uintptr) bool {
		copy(mask[offset:], bytes.Repeat([]byte{0xff}, int(leaf.Size())))
		return leaf.Kind() <= reflect.Complex128
	})
}

// CheckConstant returns an error if a value of the type could change while its
// bytes stay the same. Fields of the skipped type are not looked at.
func CheckConstant(t, skipped reflect.Type) error {
	return walk(t, skipped, t.String(), 0, func(leaf reflect.Type, _ uintptr) bool {
		return leaf.Kind() <= reflect.Complex128 || leaf.Kind() == reflect.String
	})
}

// walk goes through structs and arrays, and asks whether each leaf is allowed.
func walk(t, skipped reflect.Type, path string, offset uintptr, allowed func(reflect.Type, uintptr) bool) (err error) {
	switch {
	case t == skipped:
	case t.Kind() == reflect.Struct:
		for i := 0; i < t.NumField() && err == nil; i++ {
			err = walk(t.Field(i).Type, skipped, path+"."+t.Field(i).Name, offset+t.Field(i).Offset, allowed)
		}
	case t.Kind() == reflect.Array:
		for i := 0; i < t.Len() && err == nil; i++ {
			err = walk(t.Elem(), skipped, path, offset+uintptr(i)*t.Elem().Size(), allowed)
		}
	case !allowed(t, offset):
		err = fmt.Errorf("%s is of the kind %s", path, t.Kind())
	}
	return err
}
