package engines

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/conpair"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
)

// A draft is a cluster before its tables are built.
type draft struct {
	estimate
	method   *method
	ids      []pattern.ID
	n, width int
}

func sum(drafts []draft) (e estimate) {
	for _, d := range drafts {
		e = e.plus(d.estimate)
	}
	return e
}

// A planner is the clustering of Kanuga's thesis made general. The thesis groups patterns
// by length. Here they are sorted by the widest seed that they offer, and the sorted
// list is split where the cost model says that a further pass over the text pays.
type planner struct {
	set    *pattern.Set
	text   *textModel
	forced *method // nil for auto
	n      int     // 0 to choose

	enoughN int

	unclustered bool // to measure what clustering gains
}

// plan returns clusters that take each pattern once, and a motif's patterns together.
func (p planner) plan(ids []pattern.ID) (drafts []draft) {
	isMatrix := func(id pattern.ID) bool { return p.set.Shape(id).Matrix != nil }
	if slices.ContainsFunc(ids, isMatrix) {
		weighted := slices.DeleteFunc(slices.Clone(ids), func(id pattern.ID) bool { return !isMatrix(id) })
		cost := estimate{search: 0.3 + 0.06*float64(len(weighted))}
		return append(p.plan(slices.DeleteFunc(ids, isMatrix)), draft{cost, matrices, weighted, 1, 1})
	}
	drafts = p.planByReach(ids)
	if p.set.Mismatches > 0 && p.set.Alphabet == encode.DNA && (p.forced == nil || p.forced == sampling) {
		if some, rest := p.planAnchored(ids); len(some) > 0 {
			if other := slices.Concat(some, p.planByReach(rest)); sum(other).total() < sum(drafts).total() {
				return other
			}
		}
	}
	return drafts
}

// eachMotif calls visit with the one or two patterns of each motif.
func (p planner) eachMotif(ids []pattern.ID, visit func([]pattern.ID)) {
	for len(ids) > 0 {
		n := 1
		if len(ids) > 1 && p.set.Patterns[ids[0]].Motif == p.set.Patterns[ids[1]].Motif {
			n = 2
		}
		visit(ids[:n])
		ids = ids[n:]
	}
}

// A group is the patterns of one reach: the width of their widest seeds.
type group struct {
	ids     []pattern.ID
	reach   int
	bitmaps estimate
	keys    [][packed.WordBits/2 + 1]float64 // by width and n
}

func (p planner) groups(m *method, ids []pattern.ID) []*group {
	byShape, byReach := map[*pattern.Shape]int{}, map[int]*group{}
	var last *pattern.Shape
	var lastReach int
	p.eachMotif(ids, func(strands []pattern.ID) {
		reach := seed.MaxWidth
		for _, id := range strands {
			if shape := p.set.Shape(id); shape != last {
				if _, ok := byShape[shape]; !ok {
					byShape[shape] = m.cutter(p.set, shape).Reach()
				}
				last, lastReach = shape, byShape[shape]
			}
			reach = min(reach, lastReach)
		}
		if reach > 32 {
			reach &^= 15
		}
		if byReach[reach] == nil {
			byReach[reach] = &group{reach: reach}
		}
		byReach[reach].ids = append(byReach[reach].ids, strands...)
	})
	return slices.SortedFunc(maps.Values(byReach), func(a, b *group) int { return a.reach - b.reach })
}

// options yields each n and width that m could use on seeds of some reach.
func (p planner) options(m *method, reach int, yield func(n, width int)) {
	for width := 1; width <= reach; width++ {
		if width > 32 && width%16 != 0 || !m.samples && !m.clusters && width != reach {
			continue
		}
		first, last := 1, min(width, p.set.PerWord)
		if !m.hasN {
			last = 1
		} else if p.n > 0 {
			first, last = p.n, min(last, p.n)
		}
		if p.n == 0 {
			last = min(last, p.enoughN)
		}
		for n := first; n <= last; n++ {
			if !m.samples || width-n < conpair.MaxStride {
				yield(n, width)
			}
		}
	}
}

// samples is how many patterns of a group stand for it in the cost model.
const samples = 9

// spaced returns at most n items, evenly spread.
func spaced[T any](all []T, n int) []T {
	if len(all) <= n {
		return all
	}
	some := make([]T, n)
	for i := range some {
		some[i] = all[i*len(all)/n]
	}
	return some
}

// survey estimates a group's keys under each option.
func (p planner) survey(m *method, g *group, reach int) {
	g.keys = make([][len(g.keys[0])]float64, reach+1)
	some, weights := spaced(g.ids, samples), map[*pattern.Shape]float64{}
	for _, id := range some {
		weights[p.set.Shape(id)] += float64(len(g.ids)) / float64(len(some))
	}
	for _, id := range some {
		shape := p.set.Shape(id)
		if weights[shape] == 0 {
			continue
		}
		cutter, cutAt := m.cutter(p.set, shape), 0
		var pieces []seed.Piece
		p.options(m, reach, func(n, width int) {
			if width != cutAt {
				pieces, cutAt = cutter.Cut(width), width
			}
			g.keys[width][n] += weights[shape] * cutter.Keys(pieces, n, width-n+1)
		})
		weights[shape] = 0
	}
}

// fits bounds a cluster's tables. Past the bound, a slower plan with fewer keys is taken.
func fits(e estimate, patterns int) bool {
	return e.bytes <= max(40<<20, min(2048*float64(patterns), 400<<20), 64*float64(patterns))
}

var impossible = estimate{search: math.Inf(1)}

func (p planner) planByReach(ids []pattern.ID) []draft {
	if len(ids) == 0 {
		return nil
	}
	if p.forced == bitmaps {
		return []draft{{p.bitmapsCost(ids).plus(indexingCost(p.set, len(ids))), bitmaps, ids, 1, 1}}
	}
	m := cmp.Or(p.forced, sampling)
	groups := p.groups(m, ids)
	if p.forced == nil {
		return p.split(m, groups)
	}
	// What a forced engine cannot seed, or has no room for, is planned freely.
	var drafts []draft
	shortest := 1
	if m.hasN {
		shortest = max(1, p.n)
	}
	if i := slices.IndexFunc(groups, func(g *group) bool { return g.reach >= shortest }); i >= 0 {
		drafts = p.split(m, groups[i:])
		if !math.IsInf(sum(drafts).search, 1) {
			groups = groups[:i]
		} else {
			drafts = nil
		}
	}
	p.forced, p.n = nil, 0
	return append(drafts, p.planByReach(joined(groups))...)
}

func joined(groups []*group) (ids []pattern.ID) {
	if len(groups) == 1 {
		return groups[0].ids
	}
	for _, g := range groups {
		ids = append(ids, g.ids...)
	}
	return ids
}

func (p planner) bitmapsCost(ids []pattern.ID) (e estimate) {
	some := spaced(ids, samples)
	for _, id := range some {
		e = e.plus(bitmapsCost(p.set, id))
	}
	scale := float64(len(ids)) / float64(len(some))
	return estimate{search: e.search * scale, candidates: e.candidates * scale}
}

// split divides the groups into the cheapest runs, by dynamic programming from the end.
func (p planner) split(m *method, groups []*group) (drafts []draft) {
	type choice struct {
		draft
		end  int
		rest float64 // the cost from here on
	}
	best := make([]choice, len(groups)+1)
	clusters := m.clusters && !p.unclustered
	for i, g := range slices.Backward(groups) {
		best[i] = choice{draft{estimate: impossible}, len(groups), math.Inf(1)}
		offer := func(d draft, end int) {
			if cost := d.total() + best[end].rest; cost < best[i].rest && (clusters || end == len(groups)) {
				best[i] = choice{d, end, cost}
			}
		}
		if clusters {
			p.survey(m, g, g.reach)
		} else if p.survey(m, g, groups[0].reach); i > 0 {
			continue
		}
		p.options(m, g.reach, func(n, width int) {
			l, patterns := load{p.text, n, width, 0}, 0
			for j, member := range groups[i:] {
				l.keys, patterns = l.keys+member.keys[width][n], patterns+len(member.ids)
				if e := m.cost(l); fits(e, patterns) {
					offer(draft{e, m, nil, n, width}, i+j+1)
				}
			}
		})
		if p.forced == nil {
			g.bitmaps = p.bitmapsCost(g.ids)
			e, patterns := estimate{}, 0
			for j, member := range groups[i:] {
				e, patterns = e.plus(member.bitmaps), patterns+len(member.ids)
				offer(draft{e.plus(indexingCost(p.set, patterns)), bitmaps, nil, 1, 1}, i+j+1)
			}
		}
	}
	for i := 0; i < len(groups); i = best[i].end {
		d := best[i].draft
		d.ids = joined(groups[i:best[i].end])
		drafts = append(drafts, d)
	}
	return drafts
}

// planAnchored drafts a cluster for each set of motifs that share exact bases, such
// as a PAM, where sampling only at those bases is cheaper than any other plan for them.
func (p planner) planAnchored(ids []pattern.ID) (drafts []draft, rest []pattern.ID) {
	var sets [][]pattern.ID
	index := map[conpair.Anchor]int{}
	p.eachMotif(ids, func(strands []pattern.ID) {
		anchor := conpair.AnchorOf(p.set, strands[0])
		if _, ok := index[anchor]; !ok {
			index[anchor], sets = len(sets), append(sets, nil)
		}
		sets[index[anchor]] = append(sets[index[anchor]], strands...)
	})
	for _, set := range sets {
		if d := p.draftAnchored(set); !math.IsInf(d.search, 1) && d.total() < sum(p.planByReach(set)).total() {
			drafts = append(drafts, d)
		} else {
			rest = append(rest, set...)
		}
	}
	return drafts, rest
}

func (p planner) draftAnchored(ids []pattern.ID) draft {
	best, anchor := draft{estimate: impossible}, conpair.AnchorOf(p.set, ids[0])
	if anchor.Bases == 0 || len(ids) < 4 {
		return best
	}
	cutter, strands := anchored.cutter(p.set, p.set.Shape(ids[0])), len(ids)/countMotifs(p.set, ids)
	for n := range min(p.groups(anchored, ids)[0].reach, p.set.PerWord) + 1 {
		if n == 0 || p.n > 0 && n != p.n {
			continue
		}
		pieces := cutter.Cut(n)
		l := load{p.text, n, n, cutter.Keys(pieces, n, 1) * float64(len(ids)/strands)}
		var e estimate
		for range strands {
			e = e.plus(anchoredCost(l, anchor.Bases, len(pieces)))
		}
		if fits(e, len(ids)) && e.total() < best.total() {
			best = draft{e, anchored, ids, n, n}
		}
	}
	return best
}

// countMotifs relies on a motif's patterns standing side by side.
func countMotifs(set *pattern.Set, ids []pattern.ID) (motifs int) {
	for i, id := range ids {
		if i == 0 || set.Patterns[id].Motif != set.Patterns[ids[i-1]].Motif {
			motifs++
		}
	}
	return motifs
}
