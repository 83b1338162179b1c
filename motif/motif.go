// Package motif reads motifs as people write them: one at a time, or from the
// lists, tables and matrix files that they keep.
package motif

import (
	"hash/maphash"
	"math/bits"
	"runtime"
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
	slots := make([]uint64, 1<<bits.Len(uint(len(motifs)*3/2))) // half a hash, and a number in kept from 1
	seed, mask, kept := maphash.MakeSeed(), uint64(len(slots)-1), motifs[:0]
	var hashes [256]uint64
	for batch := range slices.Chunk(motifs, len(hashes)) {
		for i := range batch {
			hashes[i] = maphash.String(seed, batch[i].Name) + 31*maphash.String(seed, batch[i].Pattern)
		}
		var sum uint64
		for _, hash := range hashes[:len(batch)] {
			sum += slots[hash&mask] // so that the cache misses overlap
		}
		runtime.KeepAlive(sum)
		for i := range batch {
			at, tag := hashes[i]&mask, hashes[i]>>32<<32
			for slots[at] != 0 && (slots[at]>>32<<32 != tag || !same(kept[uint32(slots[at])-1], batch[i])) {
				at = (at + 1) & mask
			}
			if slots[at] == 0 {
				kept = append(kept, batch[i])
				slots[at] = tag | uint64(len(kept))
			}
		}
	}
	return kept
}

func same(a, b Motif) bool {
	return a == b || a.Name == b.Name && a.Matrix != nil && b.Matrix != nil && slices.Equal(a.Matrix.Counts, b.Matrix.Counts)
}
