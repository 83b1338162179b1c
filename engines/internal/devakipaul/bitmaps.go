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
	"unsafe"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

const (
	// span is how many positions of a pattern one set of rows serves. Letters further on get another set.
	span = simd.RowReach
	// allSet is the offset of a row in which every bit is set. The classes' rows follow it.
	allSet     = 0
	classBytes = len(simd.Shifted{}) * simd.RowSize
)

type bitmaps struct {
	queries []query
	classes []classRows // by distance
}

// A classAhead is a class, some spans ahead of the tile.
type classAhead struct {
	class    letters.Class
	distance int
}

type classRows struct {
	classAhead
	offset int
	shifts uint8 // a bit for each that is probed
}

// A query is a pattern's probes, as offsets into the rows.
type query struct {
	id           pattern.ID
	exact, loose []uint32
	sure         int
}

// NewBitmaps returns an engine for any patterns of letters.
func NewBitmaps(set *pattern.Set, ids []pattern.ID) contract.Engine {
	e, known := &bitmaps{}, map[classAhead]int{}
	place := func(probes []probe) (placed []uint32) {
		for _, p := range probes {
			key := classAhead{p.class, p.at / span * span}
			if _, ok := known[key]; !ok {
				known[key], e.classes = len(e.classes), append(e.classes, classRows{key, simd.RowSize + len(e.classes)*classBytes, 0})
			}
			c := &e.classes[known[key]]
			c.shifts |= 1 << (p.at % 8)
			placed = append(placed, uint32(c.offset+p.at%8*simd.RowSize+p.at%span/8))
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
	slices.SortStableFunc(e.classes, func(a, b classRows) int { return a.distance - b.distance })
	return e
}

func (e *bitmaps) Search(job *contract.Job) {
	size := simd.RowSize + len(e.classes)*classBytes
	scratch := job.Scratch(size + 256*simd.RowSize)
	rows, byLetter := scratch[:size], scratch[size:]
	for i := range simd.RowSize {
		rows[allSet+i] = 0xff
	}
	for at := job.From &^ 3; at < job.To; at += simd.TileSize {
		e.index(rows, byLetter, job.Text, at)
		for i := range e.queries {
			q := &e.queries[i]
			if filled := q.merge(job, rows); filled != 0 {
				job.VerifyTile(q.id, at, filled)
				if job.Full() {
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
	for i := 0; i < len(e.classes) && tile+e.classes[i].distance < text.Len(); i++ {
		c := &e.classes[i]
		at, shifted := tile+c.distance, (*simd.Shifted)(unsafe.Pointer(&rows[c.offset:][:classBytes][0]))
		if dna {
			simd.Members(&shifted[0], text.Codes()[at/4:], uint8(c.class.Mask))
		} else {
			if i == 0 || c.distance != e.classes[i-1].distance {
				indexBytes(byLetter, text.Codes()[at:])
			}
			// A position has one letter, so XOR joins the bitmaps as well as OR would.
			clear(shifted[0][:])
			for code := range c.class.Codes() {
				subtle.XORBytes(shifted[0][:], shifted[0][:], byLetter[int(code)*simd.RowSize:][:simd.RowSize])
			}
		}
		simd.Shift(shifted, c.shifts)
	}
}

// indexBytes makes a row for each of the 256 codes.
func indexBytes(byLetter, codes []byte) {
	clear(byLetter)
	for i, code := range codes[:simd.TileSize+span] {
		byLetter[int(code)*simd.RowSize+i/8] |= 1 << (i % 8)
	}
}

// merge leaves in job.Tile the positions that pass q's probes.
func (q *query) merge(job *contract.Job, rows []byte) (filled uint64) {
	if len(q.exact) == 0 {
		return simd.Tally(&job.Tile, rows, q.loose, job.Patterns.Mismatches)
	}
	filled = simd.Intersect(&job.Tile, rows, q.exact, q.sure)
	if filled == 0 || len(q.loose) == 0 {
		return filled
	}
	filled &= simd.Tally(&job.OtherTile, rows, q.loose, job.Patterns.Mismatches)
	for rest := filled; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest)
		job.Tile[i] &= job.OtherTile[i]
	}
	return filled
}
