// Package matrix searches position weight matrices.
//
// A filter scales each matrix's penalties to bytes, rounding down so that no hit is
// lost, and adds up two or three columns with each byte shuffle. It reads only the
// columns that reject enough windows to pay. The verifier scores the survivors exactly.
package matrix

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/internal/simd"
)

type engine struct {
	filters []filter
	longest int
}

type filter struct {
	id     pattern.ID
	groups []simd.Group
}

// New returns an engine for patterns that are matrices.
func New(set *pattern.Set, ids []pattern.ID) contract.Engine {
	e := &engine{}
	for _, id := range ids {
		if m := set.Shape(id).Matrix; m.Limit >= 0 {
			f := filter{id, mostTelling(group(m, set.Patterns[id].Reverse))}
			e.filters, e.longest = append(e.filters, f), max(e.longest, m.Len())
		}
	}
	return e
}

// group splits a matrix into groups of columns, from the offset that leaves the most penalty in the fewest.
func group(m *pwm.Scorer, reverse bool) (best []simd.Group) {
	columns, bestWeight := simd.GroupColumns(), -1
	for skew := range columns {
		var groups []simd.Group
		for from := -skew; from < m.Len(); from += columns {
			groups = append(groups, newGroup(m, reverse, max(from, 0), min(from+columns, m.Len())))
		}
		slices.SortStableFunc(groups, func(a, b simd.Group) int { return cmp.Compare(weight(&b), weight(&a)) })
		total := 0
		for i := range groups[:min(len(groups), 9/columns)] {
			total += weight(&groups[i])
		}
		if total > bestWeight {
			best, bestWeight = groups, total
		}
	}
	return best
}

func newGroup(m *pwm.Scorer, reverse bool, from, to int) simd.Group {
	g := simd.Group{Offset: uint64(from)}
	for triple := range g.Penalty {
		sum := 0
		for i := from; i < to; i++ {
			sum += m.Penalty(i, byte(triple>>(2*(i-from))&3), reverse)
		}
		// Sums up to the limit scale to at most MaxPenalty, and so do their rounded parts.
		g.Penalty[triple] = byte(min(255, sum*(simd.MaxPenalty+1)/(m.Limit+1)))
	}
	return g
}

func weight(g *simd.Group) (sum int) {
	for _, penalty := range g.Penalty {
		sum += int(penalty)
	}
	return sum
}

// mostTelling keeps the first groups, until so few random windows pass that verifying them is cheaper than another.
func mostTelling(groups []simd.Group) []simd.Group {
	const fewEnough = 1.0 / simd.TileSize
	chances := [simd.MaxPenalty + 1]float32{1}
	for i := range groups {
		var next [len(chances)]float32
		var pass float32
		for sum, chance := range &chances {
			for _, penalty := range groups[i].Penalty {
				if to := sum + int(penalty); chance == 0 {
					break
				} else if to < len(next) {
					next[to] += chance / 64
					pass += chance / 64
				}
			}
		}
		chances = next
		if pass < fewEnough {
			return groups[:i+1]
		}
	}
	return groups
}

// spread maps six codes to the four triples that start in them.
var spread = sync.OnceValue(func() *[1 << 12]uint32 {
	var table [1 << 12]uint32
	for codes := range uint32(len(table)) {
		table[codes] = codes&63 | codes>>2&63<<8 | codes>>4&63<<16 | codes>>6<<24
	}
	return &table
})

func (e *engine) Search(job *contract.Job) {
	triples, table := job.Scratch(simd.TileSize+e.longest+4), spread()
	for at := job.From &^ 3; at < job.To; at += simd.TileSize {
		codes := job.Text.Codes()[at/4:]
		for i := range len(triples) / 4 {
			binary.LittleEndian.PutUint32(triples[4*i:], table[binary.LittleEndian.Uint16(codes[i:])%(1<<12)])
		}
		for _, f := range e.filters {
			if filled := simd.Score(&job.Tile, triples, f.groups); filled != 0 {
				job.VerifyTile(f.id, at, filled)
				if job.Full() {
					return
				}
			}
		}
	}
	job.Attempts += int64(job.To-job.From) * int64(len(e.filters))
}
