package motifscan

import (
	"fmt"
	"iter"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/scan"
)

// A Sequence is one record, encoded once to be searched many times. It is safe for concurrent use.
// It holds the packed letters and their algebraic signatures: about 1.7 bytes for a base.
type Sequence struct {
	name string
	text packed.Text
}

// Encode encodes up to two billion letters, with no header and no line ends.
func Encode(name string, letters []byte, a encode.Alphabet) (*Sequence, error) {
	if a > encode.Text || len(letters) > 2e9 {
		return nil, fmt.Errorf("motifscan: cannot encode %d letters of the alphabet %s", len(letters), a)
	}
	s := &Sequence{name: name}
	s.text.Reset(a, 0, false)
	if _, illegal := s.text.AppendLetters(letters); illegal >= 0 {
		return nil, fmt.Errorf("motifscan: %s, at position %d of %s, is no letter of %s", fault.Byte(letters[illegal]), illegal+1, name, a)
	}
	s.text.Signatures()
	return s, nil
}

// Search yields the hits in an encoded sequence, as Scan would, on the calling goroutine.
// The only error is that of a sequence in another alphabet than the scanner's.
func (s *Scanner) Search(sequence *Sequence) iter.Seq2[Hit, error] {
	return func(yield func(Hit, error) bool) {
		plan, text := s.plan.Load(), &sequence.text
		if text.Alphabet() != s.options.Alphabet {
			yield(Hit{}, fmt.Errorf("motifscan: the sequence is %s, but the motifs are %s", text.Alphabet(), s.options.Alphabet))
			return
		}
		for places := range new(engines.Searcher).Search(plan, text, packed.Margin, text.Len()) {
			for _, place := range places {
				at, id := place.Start(), place.ID()
				var h scan.Hit
				h.Place(&plan.Patterns.Patterns[id], int64(at-packed.Margin))
				h.Rate(plan.Patterns, id, text, at)
				matched := text.Spell(nil, at, at+int(h.End-h.Start), h.Reverse)
				if !yield(newHit(h, plan.Patterns.Motifs, sequence.name, string(matched)), nil) {
					return
				}
			}
		}
	}
}
