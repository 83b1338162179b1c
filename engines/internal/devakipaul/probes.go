package devakipaul

import (
	"cmp"
	"slices"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

// A probe is one letter of a pattern to test.
type probe struct {
	at           int
	class        letters.Class
	chance, rank float64
}

// A choice is the letters of a pattern that are worth testing. The verifier sees to the others.
type choice struct {
	exact, loose []probe
	sure         int     // exact probes after which a tile is probably empty
	chance       float64 // that a random position passes
}

const (
	maxRanked = 512
	maxExact  = 24
	// Past these chances of passing, another probe costs more than the verifier would.
	exactEnough = 0.1 / simd.TileSize
	looseEnough = 2.0 / simd.TileSize
)

// Work returns what a pattern costs in each tile: how many rows are intersected
// and how many tallied, and the chance that a position goes on to the verifier.
func Work(set *pattern.Set, id pattern.ID) (intersected, tallied int, chance float64) {
	c := choose(set, id)
	return c.sure, len(c.loose), c.chance
}

func choose(set *pattern.Set, id pattern.ID) choice {
	shape, k := set.Shape(id), set.Mismatches
	c := choice{chance: 1}
	probes, uses, spans := make([]probe, 0, min(shape.Len, maxRanked)), map[letters.Class]float64{}, 1.0
	for i := 0; i < shape.Len && len(probes) < maxRanked; i++ {
		if class := set.Class(id, i); class != letters.Any(set.Alphabet) {
			if len(probes) > 0 && probes[len(probes)-1].at/span != i/span {
				spans++
			}
			// Rare and near letters go first, but not all of one kind, which a simple repeat would pass.
			p := probe{at: i, class: class, chance: chanceOf(set.Alphabet, class)}
			p.rank = p.chance * (1 + uses[class]/8) * spans
			if i%span >= 8 {
				p.rank *= 1.5 // its loads straddle cache lines
			}
			probes = append(probes, p)
			uses[class]++
		}
	}
	slices.SortStableFunc(probes, func(a, b probe) int { return cmp.Compare(a.rank, b.rank) })

	for _, p := range probes {
		if k > 0 && !shape.Exact[p.at] {
			c.loose = append(c.loose, p)
		} else if len(c.exact) < maxExact {
			if c.chance > exactEnough {
				c.sure++
			}
			c.exact, c.chance = append(c.exact, p), c.chance*p.chance
		}
	}
	if k > simd.MaxTally || len(c.loose) <= k {
		c.loose = nil
	} else {
		c.trimLoose(k)
	}
	return c
}

// trimLoose keeps as many loose probes as make passing with k mismatches rare.
func (c *choice) trimLoose(k int) {
	byMismatches, pass := [simd.MaxTally + 1]float64{c.chance}, c.chance
	for i, p := range c.loose {
		if i%simd.TallyUnit == 0 && pass < looseEnough {
			c.loose = c.loose[:i]
			break
		}
		pass -= byMismatches[k] * (1 - p.chance)
		for m := k; m > 0; m-- {
			byMismatches[m] = byMismatches[m]*p.chance + byMismatches[m-1]*(1-p.chance)
		}
		byMismatches[0] *= p.chance
	}
	c.chance = max(pass, 0)
}

// chanceOf guesses how often the text has a letter of a class. Most genomes are short of C and G.
func chanceOf(a encode.Alphabet, class letters.Class) (chance float64) {
	if a != encode.DNA {
		return min(1, float64(class.Size())/16)
	}
	for code := range class.Codes() {
		chance += [4]float64{0.29, 0.21, 0.29, 0.21}[code]
	}
	return chance
}
