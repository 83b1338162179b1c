// Package devakipaul is the search of Pendlimarri, Petlu and Satrasala, "Novel
// Devaki-Paul Algorithm for Multiple Pattern Matching": index the text once by letter,
// and let every pattern merge the occurrences of its letters at their distances.
//
// In the fast form an occurrence list is a bitmap, so the merge is an AND over a
// tile of positions. A class of letters is one more bitmap. Each bitmap is shifted
// by up to seven bits once per tile, for all patterns; the rest of a distance is a
// byte offset. Time grows with the number of patterns, and hardly with their length.
package devakipaul

import (
	"crypto/subtle"
	"math/bits"
	"slices"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

const (
	// span is how many positions of a pattern one set of rows serves. Letters further on get another set.
	span = 192
	// A row is a tile's bitmap and the span after it, in whole cache lines.
	rowBytes = simd.TileSize/8 + 64
	// allSet is the offset of a row in which every bit is set.
	allSet = 0
)

type bitmaps struct {
	queries []query
	rows    []row // by distance, and each after its source
}

// A row is the bitmap of a class, some spans ahead of the tile, or that bitmap shifted.
type row struct {
	class           letters.Class
	distance, shift int
	offset, source  uint32 // of this row and of the unshifted one
}

// A query is a pattern's probes, as offsets into the rows.
type query struct {
	id           pattern.ID
	exact, loose []uint32
	sure         int
}

// NewBitmaps returns an engine for any patterns of letters.
func NewBitmaps(set *pattern.Set, ids []pattern.ID) contract.Engine {
	e, offsets := &bitmaps{}, map[row]uint32{}
	var offsetOf func(key row) uint32
	offsetOf = func(key row) uint32 {
		if r := key; offsets[key] == 0 {
			if r.shift > 0 {
				r.source = offsetOf(row{class: r.class, distance: r.distance})
			}
			r.offset = uint32(len(e.rows)+1) * rowBytes
			e.rows, offsets[key] = append(e.rows, r), r.offset
		}
		return offsets[key]
	}
	place := func(probes []probe) (placed []uint32) {
		for _, p := range probes {
			placed = append(placed, offsetOf(row{class: p.class, distance: p.at / span * span, shift: p.at % 8})+uint32(p.at%span/8))
		}
		return placed
	}
	for _, id := range ids {
		c := choose(set, id)
		q := query{id: id, exact: place(c.exact), loose: place(c.loose), sure: c.sure}
		for len(q.loose)%simd.TallyUnit != 0 {
			q.loose = append(q.loose, allSet)
		}
		if len(q.exact)+len(q.loose) == 0 {
			q.exact = []uint32{allSet}
		}
		e.queries = append(e.queries, q)
	}
	slices.SortStableFunc(e.rows, func(a, b row) int { return a.distance - b.distance })
	return e
}

func (e *bitmaps) Search(job *contract.Job) {
	size := (len(e.rows) + 1) * rowBytes
	scratch := job.Scratch(size + 256*rowBytes)
	rows, byLetter := scratch[:size], scratch[size:]
	for i := range rowBytes {
		rows[allSet+i] = 0xff
	}
	for at := job.From &^ 3; at < job.To; at += simd.TileSize {
		e.index(rows, byLetter, job.Text, at)
		for i := range e.queries {
			q := &e.queries[i]
			if filled := q.merge(job, rows); filled != 0 {
				if job.VerifyTile(q.id, at, filled); job.Full() {
					return
				}
			}
		}
	}
	job.Attempts += int64(job.To-job.From) * int64(len(e.queries))
}

// index fills the rows for the tile that starts at a position. Those past the text, where no pattern can end, keep their junk.
func (e *bitmaps) index(rows, byLetter []byte, text *packed.Text, tile int) {
	dna := text.Alphabet() == encode.DNA
	for i := 0; i < len(e.rows) && tile+e.rows[i].distance < text.Len(); i++ {
		r := &e.rows[i]
		at := tile + r.distance
		if !dna && (i == 0 || r.distance != e.rows[i-1].distance) {
			clear(byLetter)
			for j, code := range text.Codes()[at:][:simd.TileSize+span] {
				byLetter[int(code)*rowBytes+j/8] |= 1 << (j % 8)
			}
		}
		switch dst := rows[r.offset:][:rowBytes]; {
		case r.shift > 0:
			simd.Shift(dst[:rowBytes-simd.RowUnit], rows[r.source:], r.shift)
		case dna:
			simd.Members(dst, text.Codes()[at/4:], uint8(r.class.Mask))
		default:
			// A position has one letter, so XOR joins the bitmaps as well as OR would.
			clear(dst)
			for code := range r.class.Codes() {
				subtle.XORBytes(dst, dst, byLetter[int(code)*rowBytes:][:rowBytes])
			}
		}
	}
}

// merge leaves in job.Tile the positions that pass q's probes.
func (q *query) merge(job *contract.Job, rows []byte) (filled uint64) {
	if len(q.exact) == 0 {
		return simd.Tally(&job.Tile, rows, q.loose, job.Patterns.Mismatches)
	}
	if filled = simd.Intersect(&job.Tile, rows, q.exact, q.sure); filled == 0 || len(q.loose) == 0 {
		return filled
	}
	filled &= simd.Tally(&job.OtherTile, rows, q.loose, job.Patterns.Mismatches)
	for rest := filled; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest)
		job.Tile[i] &= job.OtherTile[i]
	}
	return filled
}
