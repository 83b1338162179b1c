// Package region holds the intervals of a BED file.
package region

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/textfile"
)

// An Interval is 0-based and half-open.
type Interval struct{ Start, End int64 }

// A Set has, for each record's name, sorted intervals that neither overlap nor touch.
type Set struct {
	names  []string // in the order of the file
	byName map[string]*record
}

type record struct {
	intervals []Interval
	seen      atomic.Bool
}

// Read parses BED, of which only the first three columns count.
func Read(r io.Reader) (*Set, error) {
	text, err := textfile.Read(r, false, nil)
	if err != nil {
		return nil, err
	}
	s := &Set{byName: map[string]*record{}}
	for number, line := range textfile.Lines(text) {
		fields := strings.Fields(line)
		if len(fields) == 0 || fields[0][0] == '#' {
			continue
		}
		interval, ok := parse(fields)
		if !ok && (fields[0] == "track" || fields[0] == "browser") {
			continue
		}
		if !ok {
			return nil, fmt.Errorf("line %d: %s is no BED row, which has a name, a 0-based start and an end no lower than that; mark a header with #", number, fault.Quote(line))
		}
		name := fields[0]
		if s.byName[name] == nil {
			s.names, s.byName[name] = append(s.names, name), &record{}
		}
		if interval.Start < interval.End {
			s.byName[name].intervals = append(s.byName[name].intervals, interval)
		}
	}
	for _, r := range s.byName {
		r.intervals = Join(r.intervals)
	}
	return s, nil
}

func parse(fields []string) (Interval, bool) {
	if len(fields) < 3 {
		return Interval{}, false
	}
	start, startErr := strconv.ParseUint(fields[1], 10, 62)
	end, endErr := strconv.ParseUint(fields[2], 10, 62)
	return Interval{int64(start), int64(end)}, startErr == nil && endErr == nil && start <= end
}

// Join sorts intervals in place, and joins those that overlap or touch.
func Join(intervals []Interval) []Interval {
	slices.SortFunc(intervals, func(a, b Interval) int { return cmp.Compare(a.Start, b.Start) })
	joined := intervals[:0]
	for _, next := range intervals {
		if last := len(joined) - 1; last >= 0 && next.Start <= joined[last].End {
			joined[last].End = max(joined[last].End, next.End)
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}

// Overlapping returns the intervals that share a position with a range of a record,
// and remembers that the record exists.
func (s *Set) Overlapping(name []byte, start, end int64) []Interval {
	r := s.byName[string(name)]
	if r == nil {
		return nil
	}
	if !r.seen.Load() {
		r.seen.Store(true)
	}
	return Overlapping(r.intervals, start, end)
}

// Overlapping returns those of some joined intervals that share a position with a range.
func Overlapping(in []Interval, start, end int64) []Interval {
	in = in[sort.Search(len(in), func(i int) bool { return in[i].End > start }):]
	return in[:sort.Search(len(in), func(i int) bool { return in[i].Start >= end })]
}

// Within reports whether the set has no other names than these.
func (s *Set) Within(names [][]byte) bool {
	found := map[*record]bool{nil: true}
	for _, name := range names {
		found[s.byName[string(name)]] = true
	}
	return len(found)-1 == len(s.names)
}

// Unseen returns the names that no record has had so far.
func (s *Set) Unseen() []string {
	return slices.DeleteFunc(slices.Clone(s.names), func(name string) bool { return s.byName[name].seen.Load() })
}
