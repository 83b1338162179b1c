// Package shifttable is the shift table of chapter 4 of Kanuga's thesis, with the
// three hashed searches of its section 2.3.
//
// The thesis's shifts can jump past an occurrence, so each is capped at the
// letter's distance from the end of a seed, which is Horspool's safe shift.
package shifttable

import (
	"bytes"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/engines/internal/skip"
)

// Suffix looks further at a window if its last letter ends a seed.
func Suffix(s seed.Seeds, _ int) contract.Engine { return search(s, s.Width-1) }

// SuffixPrefix looks further if the last and the first letter fit one seed.
func SuffixPrefix(s seed.Seeds, _ int) contract.Engine { return search(s, s.Width-1, 0) }

// SuffixMiddlePrefix looks further if the middle letter fits too.
func SuffixMiddlePrefix(s seed.Seeds, _ int) contract.Engine {
	return search(s, s.Width-1, s.Width/2, 0)
}

// search hashes the letters at some positions of a window first, and the rest only if they are known.
func search(s seed.Seeds, positions ...int) contract.Engine {
	width := s.Set.Width
	known, shifts := make([]uint64, (1<<(width*len(positions))+63)/64), newTable(s.Width)
	codes := make([]byte, s.Width)
	for _, each := range s.List {
		keys := []uint64{0}
		for _, at := range positions {
			var longer []uint64
			for _, code := range s.Grams(nil, each, at, 1) {
				for _, key := range keys {
					longer = append(longer, key<<width|code)
				}
			}
			keys = longer
		}
		for _, key := range keys {
			known[key/64] |= 1 << (key % 64)
		}
		for i := range codes {
			codes[i] = s.Set.Class(each.Pattern, int(each.Offset)+i).First()
		}
		shifts.add(codes)
	}
	safe := skip.NewShifts(s, 1, true)
	for code, shift := range shifts.byCode {
		shifts.byCode[code] = max(1, min(shift, safe.Of(uint64(code))))
	}

	n := min(s.Width, s.Set.PerWord)
	rest := seed.NewTable(s, 0, 1, n)
	return skip.New(s, nil, func(job *contract.Job, start int) int {
		var key uint64
		for _, at := range positions {
			key = key<<width | uint64(job.Text.Code(start+at))
		}
		if known[key/64]>>(key%64)&1 != 0 {
			rest.Probe(job, start)
		}
		return shifts.byCode[job.Text.Code(start+s.Width-1)]
	})
}

// A table is built as section 4.2 says.
type table struct {
	window int // one less than the shortest pattern
	byCode [256]int
}

func newTable(shortest int) *table {
	t := &table{window: shortest - 1}
	for code := range t.byCode {
		t.byCode[code] = shortest
	}
	return t
}

// add supposes a mismatch at each letter of each window of a pattern, and keeps each letter's least shift.
func (t *table) add(pattern []byte) {
	for start := 0; t.window > 0 && start+t.window <= len(pattern); start++ {
		window := pattern[start : start+t.window]
		for at, code := range window {
			t.byCode[code] = min(t.byCode[code], shiftAfterMismatch(window, at))
		}
	}
}

func shiftAfterMismatch(window []byte, at int) int {
	leftover, join := window[:at], window[at+1:]
	if len(join) == 0 {
		// Bring the nearest different letter to the end.
		shift := 1
		for shift <= at && window[at-shift] == window[at] {
			shift++
		}
		return shift
	}
	// Align the longest end of the matched part with its last copy in the rest.
	for ; len(join) > 0; join = join[1:] {
		if i := bytes.LastIndex(leftover, join); i >= 0 {
			return len(window) - len(join) - i
		}
	}
	return len(window)
}
