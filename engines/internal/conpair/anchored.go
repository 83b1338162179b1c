package conpair

import (
	"math/bits"
	"slices"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

// An Anchor is a few exact bases of a pattern of DNA, such as the GG of a PAM.
// Patterns with equal anchors also have the same shape.
type Anchor struct {
	Bases int

	shape   *pattern.Shape
	offsets [6]int32
	codes   [6]byte
}

// AnchorOf returns a pattern's first exact bases.
func AnchorOf(set *pattern.Set, id pattern.ID) Anchor {
	a := Anchor{shape: set.Shape(id)}
	for i, exact := range a.shape.Exact {
		if exact && a.shape.Sizes[i] == 1 && a.Bases < len(a.codes) {
			a.offsets[a.Bases], a.codes[a.Bases] = int32(i), set.Class(id, i).First()
			a.Bases++
		}
	}
	return a
}

// find appends each start in a range at which the text has the anchor. It tries a word of starts at once.
func (a *Anchor) find(starts []uint32, text *packed.Text, from, to int) []uint32 {
	const perWord, everyBase = packed.WordBits / 2, 0x55555555555555
	for ; from < to; from += perWord {
		var diff uint64
		for i := range a.Bases {
			diff |= text.Word(from+int(a.offsets[i])) ^ uint64(a.codes[i])*everyBase
		}
		for w := everyBase >> (2 * max(0, from+perWord-to)) &^ (diff | diff>>1); w != 0; w &= w - 1 {
			starts = append(starts, uint32(from+bits.TrailingZeros64(w)/2))
		}
	}
	return starts
}

// anchored samples not at a stride but where the text has an anchor, which for
// NGG spares fifteen lookups in sixteen. Each seed offset has a table of its own.
type anchored []anchorGroup

type anchorGroup struct {
	anchor  Anchor
	offsets []int32
	tables  []*seed.Table
}

// NewAnchored returns an engine for patterns that share few anchors. Each seed is one n-gram.
func NewAnchored(seeds seed.Seeds, n int) contract.Engine {
	var groups anchored
	var lists [][][]seed.Seed
	for _, s := range seeds.List {
		anchor := AnchorOf(seeds.Set, s.Pattern)
		g := slices.IndexFunc(groups, func(g anchorGroup) bool { return g.anchor == anchor })
		if g < 0 {
			g, groups, lists = len(groups), append(groups, anchorGroup{anchor: anchor}), append(lists, nil)
		}
		i := slices.Index(groups[g].offsets, s.Offset)
		if i < 0 {
			i, groups[g].offsets, lists[g] = len(lists[g]), append(groups[g].offsets, s.Offset), append(lists[g], nil)
		}
		lists[g][i] = append(lists[g][i], s)
	}
	for g := range groups {
		for _, seeds.List = range lists[g] {
			groups[g].tables = append(groups[g].tables, seed.NewTable(seeds, 0, 1, n))
		}
	}
	return groups
}

func (e anchored) Search(job *contract.Job) {
	for g := range e {
		to := min(job.To, job.Text.Len()-e[g].anchor.shape.Len+1)
		for from := job.From; from < to && !job.Full(); from += 4 * simd.TileSize {
			e[g].search(job, from, min(to, from+4*simd.TileSize))
		}
	}
}

func (g *anchorGroup) search(job *contract.Job, from, to int) {
	positions := g.anchor.find(job.Positions[:0], job.Text, from, to)
	starts := len(positions)
	for i, table := range g.tables {
		positions = positions[:starts]
		for _, start := range positions {
			if at := start + uint32(g.offsets[i]); table.Filter.Has(job.Text.Word(int(at))) {
				positions = append(positions, at)
			}
		}
		table.ProbeAll(job, positions[starts:])
	}
	job.Positions = positions
	job.Attempts += int64(starts)
}
