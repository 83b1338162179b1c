// Package motif reads motifs as people write them: one at a time, or from the
// lists, tables and matrix files that they keep.
package motif

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/motifscan/motifscan/internal/pwm"
)

// A Motif is a pattern of letters, or a position weight matrix.
type Motif struct {
	Name string
	// Pattern is in upper case, with exact parts in angle brackets, as Parse returns it.
	// For a matrix it is the consensus.
	Pattern string
	// Matrix is set by Read for a matrix, and is opaque.
	Matrix *pwm.Matrix
}

// Distinct removes, in place, each motif that equals an earlier one in name and content.
func Distinct(motifs []Motif) []Motif {
	// A map takes several times the memory and time with a million motifs.
	slots := make([]uint32, 2<<bits.Len(uint(len(motifs))))
	seed, mask, kept := maphash.MakeSeed(), uint64(len(slots)-1), motifs[:0]
	for _, m := range motifs {
		at := (maphash.String(seed, m.Name) + 31*maphash.String(seed, m.Pattern)) & mask
		for slots[at] != 0 && !same(kept[slots[at]-1], m) {
			at = (at + 1) & mask
		}
		if slots[at] == 0 {
			kept = append(kept, m)
			slots[at] = uint32(len(kept))
		}
	}
	return kept
}

func same(a, b Motif) bool {
	return a == b || a.Name == b.Name && a.Matrix != nil && b.Matrix != nil && slices.Equal(a.Matrix.Counts, b.Matrix.Counts)
}
