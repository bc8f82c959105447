package sweep

import (
	"fmt"
	"strconv"
	"strings"
)

// Shard is one of Count parts of a sweep, counted from 1. It has every
// Count-th point, which spreads slow settings over all parts.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Whole is the only shard of a sweep that is not split.
var Whole = Shard{1, 1}

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if s := (Shard{index, count}); indexErr == nil && countErr == nil && s.valid() {
		return s, nil
	}
	return Shard{}, fmt.Errorf("write I/N with I from 1 to N, such as 2/8, and N at most %d", maxPoints)
}

func (s Shard) valid() bool { return s.Index >= 1 && s.Index <= s.Count && s.Count <= maxPoints }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// has reports whether a point is the shard's, in a sweep that has total.
func (s Shard) has(number, total int) bool {
	return number >= s.Index && number <= total && (number-s.Index)%s.Count == 0
}
