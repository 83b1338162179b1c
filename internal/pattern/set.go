// Package pattern compiles motifs into patterns, one for each strand searched,
// and holds the verifier that decides every hit.
package pattern

import (
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/cpu"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/motif"
)

// MaxMotifs is the size of the largest set.
const MaxMotifs = 50_000_000

// Rules say what counts as a hit.
type Rules struct {
	Alphabet             encode.Alphabet
	Mismatches           int
	NoForward, NoReverse bool
	BothPalindromes      bool
	Matrices             pwm.Options
}

// An ID numbers a pattern. IDs rise with the motif, forward before reverse, which is the order of output.
type ID = uint32

// A Pattern is a motif as the forward strand of the text would spell it.
type Pattern struct {
	words   int // where its codes start in the set
	Len     int32
	Motif   int32
	shape   int32
	Reverse bool
	// BothStrands marks the one pattern that stands for both strands of a palindrome.
	BothStrands bool
}

// A Set is a list of patterns. It never changes, so any number of searches may share it.
type Set struct {
	Rules
	Motifs            []motif.Motif
	Patterns          []Pattern
	Shortest, Longest int
	LongestName       int
	HasMatrix         bool
	MatchesGaps       bool     // whether a pattern is all N
	Unreachable       []string // the names of the matrices that no window can satisfy

	Width   int // bits in a letter
	PerWord int // letters in a word
	lowBits uint64

	shapes []*Shape
	words  []uint64
}

// NewSet returns a set with no motifs.
func NewSet(rules Rules) *Set {
	s := &Set{Rules: rules, Width: letters.Width(rules.Alphabet), lowBits: 0x5555555555555555}
	s.PerWord = packed.WordBits / s.Width
	if rules.Alphabet != encode.DNA {
		s.NoReverse, s.lowBits = true, 0x7f7f7f7f7f7f7f7f
	}
	return s
}

// With returns a set that has more motifs, after those of s. The two share storage,
// so s must not be extended again. Patterns must be as motif.Parse returns them.
func (s *Set) With(motifs []motif.Motif) (*Set, error) {
	if len(s.Motifs)+len(motifs) > MaxMotifs {
		return nil, fault.Usage("there are more motifs than the limit of %d; search them in several runs", MaxMotifs)
	}
	c := compiler{Set: *s, known: map[string]int32{}}
	c.Patterns, c.words = slices.Grow(c.Patterns, 2*len(motifs)), slices.Grow(c.words, c.wordsFor(motifs))
	scorers := c.scorers(motifs)
	for i, m := range motifs {
		c.LongestName, c.HasMatrix = max(c.LongestName, len(m.Name)), c.HasMatrix || m.Matrix != nil
		var scorer *pwm.Scorer
		if m.Matrix != nil {
			scorer = scorers[i]
		}
		if err := c.add(m, int32(len(s.Motifs)+i), scorer); err != nil {
			return nil, err
		}
	}
	c.Motifs = slices.Clip(motifs)
	if len(s.Motifs) > 0 {
		c.Motifs = append(s.Motifs, motifs...) //nolint:gocritic // s keeps its own length
	}
	return new(c.Set), nil
}

func (s *Set) wordsFor(motifs []motif.Motif) (n int) {
	for _, m := range motifs {
		n += 2 * ((len(m.Pattern) + s.PerWord - 1) / s.PerWord)
	}
	return n
}

// scorers prepares the matrices among motifs, side by side.
func (s *Set) scorers(motifs []motif.Motif) map[int]*pwm.Scorer {
	scorers := map[int]*pwm.Scorer{}
	var group errgroup.Group
	group.SetLimit(cpu.Granted())
	for i, m := range motifs {
		if m.Matrix != nil {
			scorer := new(pwm.Scorer)
			scorers[i] = scorer
			group.Go(func() error {
				*scorer = *pwm.NewScorer(m.Matrix, s.Matrices, !s.NoForward && !s.NoReverse)
				return nil
			})
		}
	}
	_ = group.Wait() // nothing in it fails
	return scorers
}

// Shape returns the shape of a pattern.
func (s *Set) Shape(id ID) *Shape { return s.shapes[s.Patterns[id].shape] }

// Codes returns a word's worth of a pattern's letters from position i on, which may be
// negative. Positions outside the pattern are zero; a class gives its first code.
func (s *Set) Codes(id ID, i int) uint64 {
	p := &s.Patterns[id]
	return s.window(s.words[p.words:p.words+len(s.shapes[p.shape].care)], i)
}

// Care returns, for the same letters as Codes, a mask of those that accept one code only.
func (s *Set) Care(shape *Shape, i int) uint64 { return s.window(shape.care, i) }

func (s *Set) window(words []uint64, i int) uint64 {
	const mask = 1<<packed.WordBits - 1
	if i <= 0 {
		return words[0] << (-i * s.Width & 63) & mask
	}
	bit := uint(i * s.Width)
	at, shift := bit/packed.WordBits, bit%packed.WordBits
	w := words[at] >> (shift & 63)
	if int(at)+1 < len(words) {
		w |= words[at+1] << ((packed.WordBits - shift) & 63)
	}
	return w & mask
}

// Class returns the codes that position i of a pattern accepts.
func (s *Set) Class(id ID, i int) letters.Class {
	shape := s.Shape(id)
	if shape.Sizes[i] == 1 {
		return letters.Only(s.Alphabet, byte(s.Codes(id, i)&(1<<s.Width-1)))
	}
	if at, ok := slices.BinarySearchFunc(shape.choices, i, func(c choice, i int) int { return c.at - i }); ok {
		return shape.choices[at].class
	}
	return letters.Any(s.Alphabet)
}
