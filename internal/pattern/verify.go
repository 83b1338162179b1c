package pattern

import (
	"cmp"
	"math/bits"
	"runtime"
	"slices"

	"github.com/motifscan/motifscan/internal/packed"
)

// Differences counts the letters that are not zero in diff, the XOR of two words.
func (s *Set) Differences(diff uint64) int {
	// Adding a letter's low bits to themselves, all set, carries into its top bit.
	return bits.OnesCount64(((diff&s.lowBits + s.lowBits) | diff) &^ s.lowBits)
}

// Touch loads what Verify will need at some places.
// Go has no prefetch, but loads that nothing waits for overlap just as well.
func (s *Set) Touch(places []Place) {
	if len(s.Patterns) < 1<<13 {
		return // they are in the cache
	}
	var sum uint64
	for _, place := range places {
		sum += uint64(s.Patterns[place.ID()].words)
	}
	for _, place := range places {
		sum += s.words[s.Patterns[place.ID()].words]
	}
	runtime.KeepAlive(sum)
}

// Verify reports whether a pattern occurs at start, and with how many mismatches.
func (s *Set) Verify(id ID, t *packed.Text, start int) (mismatches int, ok bool) {
	p := &s.Patterns[id]
	shape := s.shapes[p.shape]
	end := start + shape.Len
	if end > t.Len() {
		return 0, false
	}
	if m := shape.Matrix; m != nil {
		return 0, m.Sum(t, start, p.Reverse) <= m.Limit && !t.HasUnknown(start, end)
	}
	for i, care := range shape.care {
		if diff := (t.Word(start+i*s.PerWord) ^ s.words[p.words+i]) & care; diff != 0 {
			mismatches += s.Differences(diff)
			if mismatches > s.Mismatches || diff&shape.exact[i] != 0 {
				return 0, false
			}
		}
	}
	for _, c := range shape.choices {
		if !c.class.Has(t.Code(start + c.at)) {
			mismatches++
			if mismatches > s.Mismatches || shape.Exact[c.at] {
				return 0, false
			}
		}
	}
	if t.HasUnknown(start, end) {
		return s.chargeUnknown(id, t, start, mismatches)
	}
	return mismatches, true
}

// Keep returns those of some places, which rise, at which a pattern occurs.
// It is Verify in a tighter loop, for short motifs whose hits are dense.
func (s *Set) Keep(id ID, t *packed.Text, places []Place) []Place {
	shape, last := s.Shape(id), places[len(places)-1].Start()
	oneComparison := len(shape.care) == 1 && len(shape.choices) == 0 && s.Mismatches == 0
	if !oneComparison || last+shape.Len > t.Len() || t.HasUnknown(places[0].Start(), last+shape.Len) {
		return slices.DeleteFunc(places, func(place Place) bool {
			_, ok := s.Verify(id, t, place.Start())
			return !ok
		})
	}
	codes, care := s.words[s.Patterns[id].words], shape.care[0]
	return slices.DeleteFunc(places, func(place Place) bool { return (t.Word(place.Start())^codes)&care != 0 })
}

// chargeUnknown adds the mismatches that were missed because an unknown base's junk code happened to fit.
func (s *Set) chargeUnknown(id ID, t *packed.Text, start, mismatches int) (int, bool) {
	shape := s.Shape(id)
	for i, size := range shape.Sizes {
		if size < 4 && t.IsUnknown(start+i) && s.Class(id, i).Has(t.Code(start+i)) {
			mismatches++
			if mismatches > s.Mismatches || shape.Exact[i] {
				return 0, false
			}
		}
	}
	return mismatches, true
}

// Compare orders two patterns of one shape by their plain letters.
func (s *Set) Compare(a, b ID) int {
	return s.compare(a, func(i int) uint64 { return s.words[s.Patterns[b].words+i] })
}

// CompareText is Compare with the window of text at start in place of the second pattern.
func (s *Set) CompareText(id ID, t *packed.Text, start int) int {
	return s.compare(id, func(i int) uint64 { return t.Word(start + i*s.PerWord) })
}

func (s *Set) compare(id ID, other func(word int) uint64) int {
	for i, care := range s.Shape(id).care {
		if order := cmp.Compare(s.words[s.Patterns[id].words+i]&care, other(i)&care); order != 0 {
			return order
		}
	}
	return 0
}
