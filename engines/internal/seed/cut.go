// Package seed turns patterns into keys that can be looked up.
//
// A seed is a window of a pattern. If a pattern is cut into disjoint seeds that may
// have e₁, e₂, … mismatches, and the eᵢ+1 add up to more than k, then an occurrence
// with at most k mismatches keeps within the allowance of some seed. So nothing is
// lost by indexing each seed, with its IUPAC codes spelled out and its near neighbours.
package seed

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/motifscan/motifscan/internal/pattern"
)

const (
	// MaxWidth is the width of the widest seed.
	MaxWidth = 80
	// MaxErrors is the highest allowance of a seed, past which neighbours are too many.
	MaxErrors = 2
	// maxSpellings bounds the plain strings that one seed stands for: four Ns.
	maxSpellings = 256
)

// A Piece is the place of a seed in its pattern, and its allowance of mismatches.
type Piece struct{ Offset, Errors int }

// A Cutter cuts patterns of one shape into seeds.
type Cutter struct {
	sizes     []uint8
	exact     []bool
	offset    int // of sizes in the shape
	k         int
	maxErrors int
}

// NewCutter returns a cutter for k mismatches, whose seeds allow at most maxErrors each.
func NewCutter(shape *pattern.Shape, k, maxErrors int) Cutter {
	from, to := core(shape, MaxWidth*(min(k, shape.Len)+1))
	return Cutter{shape.Sizes[from:to], shape.Exact[from:to], from, k, maxErrors}
}

// WithoutExact returns a cutter that takes exact letters for Ns, because something else has checked them.
func (c Cutter) WithoutExact() Cutter {
	c.sizes = slices.Clone(c.sizes)
	for i, exact := range c.exact {
		if exact {
			c.sizes[i] = 4
		}
	}
	c.exact = make([]bool, len(c.sizes))
	return c
}

// core returns the most telling range of a shape that has at most n letters.
func core(shape *pattern.Shape, n int) (from, to int) {
	n = min(n, shape.Len)
	change, best := 0, 0
	for i := n; i < shape.Len; i++ {
		change += int(shape.Sizes[i]) - int(shape.Sizes[i-n])
		if change < best {
			best, from = change, i-n+1
		}
	}
	return from, from + n
}

// Reach returns the greatest width at which Cut succeeds, or 0.
func (c Cutter) Reach() int {
	return sort.Search(min(MaxWidth, len(c.sizes)), func(i int) bool { return c.Cut(i+1) == nil })
}

// Cut returns the seeds of a width that need the fewest keys, or nil if the shape has none.
func (c Cutter) Cut(width int) (best []Piece) {
	if width > len(c.sizes) {
		return nil
	}
	spellings, fewest := make([]float64, len(c.sizes)-width+1), math.Inf(1)
	for at := range spellings {
		spellings[at] = product(c.sizes[at : at+width])
		if spellings[at] > maxSpellings {
			spellings[at] = math.Inf(1)
		}
		if spellings[at] < fewest && (c.k == 0 || c.allExact(at, width)) {
			best, fewest = []Piece{{Offset: c.offset + at}}, spellings[at]
		}
	}
	if c.k == 0 {
		return best
	}
	for _, starts := range disjoint(spellings, width, min(c.k, len(c.sizes))+1) {
		if len(starts)*(min(c.maxErrors, width-1)+1) <= c.k {
			continue
		}
		// The mismatches left over go to the plainest seeds.
		slices.SortStableFunc(starts, func(a, b int) int { return cmp.Compare(spellings[b], spellings[a]) })
		pieces, keys := make([]Piece, len(starts)), 0.0
		for i, at := range starts {
			pieces[i] = Piece{c.offset + at, (c.k+1+i)/len(starts) - 1}
			keys += spellings[at] * neighbours(width, pieces[i].Errors)
		}
		if keys < fewest {
			best, fewest = pieces, keys
		}
	}
	return best
}

func (c Cutter) allExact(at, width int) bool {
	return c.exact[at] && !slices.Contains(c.exact[at:at+width], false)
}

// disjoint returns, for each count up to most that fits, the starts of that many
// windows that do not overlap and have the least total weight.
func disjoint(weights []float64, width, most int) (choices [][]int) {
	// least[c][i] is the least weight of c windows that start at i or later.
	least := [][]float64{make([]float64, len(weights)+width)}
	for count := 1; count <= most; count++ {
		row := slices.Repeat([]float64{math.Inf(1)}, len(weights)+width)
		for i := len(weights) - 1; i >= 0; i-- {
			row[i] = min(row[i+1], weights[i]+least[count-1][i+width])
		}
		least = append(least, row)
		if math.IsInf(row[0], 1) {
			break
		}
		var starts []int
		for i, left := 0, count; left > 0; i++ {
			if least[left][i] == weights[i]+least[left-1][i+width] {
				starts, left, i = append(starts, i), left-1, i+width-1
			}
		}
		choices = append(choices, starts)
	}
	return choices
}

// Keys estimates how many n-grams the first stride offsets of the pieces are indexed under.
func (c Cutter) Keys(pieces []Piece, n, stride int) (keys float64) {
	for _, p := range pieces {
		sizes := c.sizes[p.Offset-c.offset:][:n+stride-1]
		spellings := float64(stride)
		if slices.Max(sizes) > 1 {
			gram := product(sizes[:n])
			spellings = gram
			for i := n; i < len(sizes); i++ {
				gram = gram * float64(sizes[i]) / float64(sizes[i-n])
				spellings += gram
			}
		}
		keys += spellings * neighbours(n, p.Errors)
	}
	return keys
}

func product(sizes []uint8) float64 {
	p := 1.0
	for _, size := range sizes {
		if size > 1 {
			p *= float64(size)
		}
	}
	return p
}

// neighbours counts the strings within some mismatches of one of n bases.
func neighbours(n, errors int) float64 {
	sum, term := 1.0, 1.0
	for e := 1; e <= min(errors, n); e++ {
		term *= 3 * float64(n-e+1) / float64(e)
		sum += term
	}
	return sum
}
