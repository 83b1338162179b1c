package pattern

import (
	"math/bits"

	"github.com/motifscan/motifscan/internal/packed"
)

// Differences counts the letters that are not zero in diff, the XOR of two words.
func (s *Set) Differences(diff uint64) int {
	// Adding a letter's low bits to themselves, all set, carries into its top bit.
	return bits.OnesCount64(((diff&s.lowBits + s.lowBits) | diff) &^ s.lowBits)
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
			if mismatches += s.Differences(diff); mismatches > s.Mismatches || diff&shape.exact[i] != 0 {
				return 0, false
			}
		}
	}
	for _, c := range shape.choices {
		if !c.class.Has(t.Code(start + c.at)) {
			if mismatches++; mismatches > s.Mismatches || shape.Exact[c.at] {
				return 0, false
			}
		}
	}
	if t.HasUnknown(start, end) {
		return s.chargeUnknown(id, t, start, mismatches)
	}
	return mismatches, true
}

// chargeUnknown adds the mismatches that were missed because an unknown base's junk code happened to fit.
func (s *Set) chargeUnknown(id ID, t *packed.Text, start, mismatches int) (int, bool) {
	shape := s.Shape(id)
	for i, size := range shape.Sizes {
		if size < 4 && t.IsUnknown(start+i) && s.Class(id, i).Has(t.Code(start+i)) {
			if mismatches++; mismatches > s.Mismatches || shape.Exact[i] {
				return 0, false
			}
		}
	}
	return mismatches, true
}
