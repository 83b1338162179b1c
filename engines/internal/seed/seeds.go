package seed

import (
	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

// A Seed is a piece of a particular pattern.
type Seed struct {
	Pattern pattern.ID
	Offset  int32
	Errors  uint8
}

// Seeds are the seeds of some patterns, all of one width.
type Seeds struct {
	Set   *pattern.Set
	List  []Seed
	Width int
}

// New cuts patterns into seeds of a width within their reach.
func New(set *pattern.Set, ids []pattern.ID, width int, cutter func(*pattern.Shape) Cutter) Seeds {
	s, cuts := Seeds{Set: set, List: make([]Seed, 0, len(ids)), Width: width}, map[*pattern.Shape][]Piece{}
	for _, id := range ids {
		shape := set.Shape(id)
		pieces, ok := cuts[shape]
		if !ok {
			pieces = cutter(shape).Cut(width)
			cuts[shape] = pieces
		}
		for _, p := range pieces {
			s.List = append(s.List, Seed{id, int32(p.Offset), uint8(p.Errors)})
		}
	}
	return s
}

// Offsets returns the least and the greatest offset of a seed in its pattern.
func (s Seeds) Offsets() (first, last int) {
	first = int(s.List[0].Offset)
	for _, seed := range s.List {
		first, last = min(first, int(seed.Offset)), max(last, int(seed.Offset))
	}
	return first, last
}

// Grams appends to dst every n-gram that the text may hold at position at of a seed.
func (s Seeds) Grams(dst []uint64, seed Seed, at, n int) []uint64 {
	set, from := s.Set, int(seed.Offset)+at
	mask := uint64(1)<<(n*set.Width) - 1
	gram := set.Codes(seed.Pattern, from) & mask
	if seed.Errors == 0 && set.Care(set.Shape(seed.Pattern), from)&mask == mask {
		return append(dst, gram)
	}
	return s.vary(append(dst, gram), seed.Pattern, from, 0, n, int(seed.Errors))
}

// vary appends each variant of the last gram in dst that differs from it at or after letter i.
// Only DNA has seeds with errors.
func (s Seeds) vary(dst []uint64, id pattern.ID, from, i, n, errors int) []uint64 {
	gram, shape, width := dst[len(dst)-1], s.Set.Shape(id), s.Set.Width
	for ; i < n; i++ {
		mayErr := errors > 0 && !shape.Exact[from+i]
		if !mayErr && shape.Sizes[from+i] == 1 {
			continue
		}
		class := s.Set.Class(id, from+i)
		first, others := class.First(), class
		if mayErr {
			others = letters.Any(encode.DNA)
		}
		for ; others.Mask != 0; others.Mask &= others.Mask - 1 {
			code, left := others.First(), errors
			if !class.Has(code) {
				left--
			}
			if code != first {
				dst = s.vary(append(dst, gram^uint64(code^first)<<(i*width)), id, from, i+1, n, left)
			}
		}
	}
	return dst
}

// EachGram calls visit with every n-gram that may stand at positions from to to-1 of a seed.
func (s Seeds) EachGram(from, to, n int, visit func(seed, at int, gram uint64)) {
	var grams []uint64
	for i, seed := range s.List {
		for at := from; at < to; at++ {
			grams = s.Grams(grams[:0], seed, at, n)
			for _, gram := range grams {
				visit(i, at, gram)
			}
		}
	}
}

// golden is 2^64 over the golden ratio, which spreads keys evenly.
const golden = 0x9e3779b97f4a7c15

// Hash returns a filter, without its bits, whose slots depend on the first n letters
// of a word alone. It has at most 2^bits slots, and no collisions if that is enough.
func (s Seeds) Hash(n, bits int) (hash simd.Filter, slots int) {
	gramBits := n * s.Set.Width
	multiplier := uint64(golden)>>(64-gramBits) | 1
	if gramBits <= bits {
		bits, multiplier = gramBits, 1
	}
	return simd.Filter{Multiplier: multiplier << (64 - gramBits), Shift: uint64(64 - bits)}, 1 << bits
}
