package engines

import (
	"cmp"
	"math"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/conpair"
	"github.com/motifscan/motifscan/engines/internal/devakipaul"
	"github.com/motifscan/motifscan/engines/internal/ngram"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/engines/internal/skip"
	"github.com/motifscan/motifscan/internal/cpu"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

// The cost model counts nanoseconds of one core for each letter of text. Its constants
// were fitted with "motifscan tune" on a Zen 4; only their ratios decide a plan.
const (
	gatherCost = 0.8
	verifyCost = 20
	entryCost  = 2.2 // an entry of a match table checked
	cursorStep = 3.2 // a jump of one of four cursors
	stopCost   = 30  // a window at which a cursor stops
)

// kernelCosts are those of a sample filtered, and of one row of a tile intersected or tallied.
var kernelCosts = map[cpu.Level]struct{ sample, intersect, tally float64 }{
	cpu.Generic: {3.5, 70, 170},
	cpu.AVX2:    {1.3, 6.5, 17},
	cpu.AVX512:  {1.3, 6, 12},
	cpu.NEON:    {2, 12, 40},
}[simd.Level]

// A load is what a cluster puts on an engine.
type load struct {
	*textModel
	n, width int     // of the n-grams and of the seeds
	keys     float64 // n-grams indexed, over all positions of the seeds
}

func (l load) positions() float64 { return float64(l.width - l.n + 1) }

// An estimate is the cost of a plan, for each letter of text.
type estimate struct {
	search, build float64
	candidates    float64
	bytes         float64 // of tables, in all
}

func (e estimate) total() float64 { return e.search + e.build }

func (e estimate) plus(o estimate) estimate {
	return estimate{e.search + o.search, e.build + o.build, e.candidates + o.candidates, e.bytes + o.bytes}
}

// A textModel is what the planner supposes of the text.
type textModel struct {
	letters    float64 // that one thread will search
	letterBits int
	chance     [29]float64 // that n letters equal an n-gram of a motif
	rich       [29]float64 // the same at worst
	repeats    [29]float64 // what motifs from repeats add to that, in few buckets
}

// newTextModel takes the motifs' composition for the genome's, within the range of real genomes.
func newTextModel(set *pattern.Set, first pattern.ID, letters int64) *textModel {
	same, worst := 0.07, 0.1
	if set.Alphabet == encode.DNA {
		weak, all := 30.0, 50.0 // a prior, for sets of few letters
		for id, end := first, pattern.ID(len(set.Patterns)); id < end; id += 1 + (end-first)/64 {
			for i := range min(len(set.Shape(id).Sizes), 32) {
				weak, all = weak+float64(1-set.Class(id, i).First()&1), all+1
			}
		}
		at := weak / all
		same, worst = min(0.34, max(0.265, (at*at+(1-at)*(1-at))/2)), 0.36
	}
	// A plan that is best for a few letters would gain microseconds, and could lose much if there are more.
	m := &textModel{letters: max(float64(letters), 1<<20), letterBits: set.Width}
	for n := range m.chance {
		m.chance[n], m.repeats[n] = math.Pow(same, float64(n)), 2e-6*math.Pow(0.9, float64(n))
		m.rich[n] = math.Pow(worst, float64(n))
	}
	return m
}

// enoughN returns an n past which the text as good as never holds a key by chance, so that the planner need not try them.
func (m *textModel) enoughN(patterns, mismatches int) int {
	const keysPerError = 30
	keys, n := float64(patterns)*math.Pow(keysPerError, float64(1+min(mismatches, seed.MaxErrors))), 1
	for n < len(m.chance)-1 && keys*m.chance[n] > 1e-4 {
		n++
	}
	return n + n/3 // for repeats
}

// missCost is the wait for one of several independent loads from a table of some size.
func missCost(bytes float64) float64 {
	switch {
	case bytes <= 32<<10:
		return 0
	case bytes <= 512<<10:
		return 0.25
	case bytes <= 4<<20:
		return 12 * (bytes - 400<<10) / (4 << 20)
	}
	return 13
}

// filled returns the share of n-grams that a table of 2^bits slots takes for one of its keys.
func (l load) filled(keys float64, bits int) float64 {
	share := keys * l.chance[l.n]
	if bits < l.n*l.letterBits {
		share += keys / float64(uint64(1)<<bits)
	}
	return share / (1 + share*(0.5+share/12)/(1+share/6)) // close to 1-exp(-share), and far quicker
}

// lookups returns the cost of looking up some n-grams for each letter in a match table of some keys.
func (l load) lookups(rate, each, keys float64) estimate {
	bits, bytes := min(seed.FilterBits(int(keys)), l.n*l.letterBits), keys*seed.KeyBytes
	matches, passed := keys*(l.chance[l.n]+l.repeats[l.n]), min(1, l.filled(keys, bits))
	each += missCost(float64(uint64(1)<<bits)/8) + passed*(20+3*missCost(bytes)) + matches*entryCost
	return estimate{rate * each, keys * (35 + 3*missCost(bytes)) / l.letters, rate * matches, bytes}
}

func samplingCost(l load) estimate {
	each := kernelCosts.sample
	if conpair.Gathers(l.n, l.width-l.n+1, l.letterBits) {
		each = gatherCost
	}
	// In a genome rich in A and T, a short n-gram can be far commoner than the motifs let on. It is cheap to allow for that.
	each += min(0.25, 7*l.keys*l.rich[l.n])
	return l.lookups(1/l.positions(), each, l.keys)
}

// anchoredCost is for one strand's patterns, in as many tables as each has seeds.
func anchoredCost(l load, bases, tables int) estimate {
	rate := l.chance[bases]
	e := estimate{search: 0.1*float64(bases) + min(0.25, 8*rate)}
	for range tables {
		e = e.plus(l.lookups(rate, 3, l.keys/float64(tables)))
	}
	return e
}

// bitmapsCost is what a pattern adds to the cost of indexing the text.
func bitmapsCost(set *pattern.Set, id pattern.ID) estimate {
	intersected, tallied, chance := devakipaul.Work(set, id)
	tile := 10 + float64(intersected)*kernelCosts.intersect + float64(tallied)*kernelCosts.tally
	return estimate{search: tile/simd.TileSize + chance*verifyCost, candidates: chance}
}

// indexingCost is that of making the bitmaps, of which few patterns need few shifts.
func indexingCost(set *pattern.Set, patterns int) estimate {
	rows := 12 + min(32, 6*float64(patterns))
	e := estimate{search: rows * 2 * kernelCosts.intersect / simd.TileSize}
	if set.Alphabet != encode.DNA {
		e.search += 3
	}
	return e
}

func listsCost(l load) estimate {
	seeds := l.keys / l.positions()
	return estimate{search: 4 + seeds*2*l.chance[1]*7, candidates: seeds * l.chance[min(l.width, 28)]}
}

// meanShift is that of a window whose every possible shift is barred with some chance.
func meanShift(barred float64, longest int) float64 {
	if barred < 1e-6 {
		return float64(longest)
	}
	return barred + (1-barred)*(1-math.Pow(1-barred, float64(longest)))/barred
}

// jumpingCost models a shift table with a cost for each jump, and a limit on its size unless that is 0.
func jumpingCost(step float64, bits int) func(load) estimate {
	return func(l load) estimate {
		bits := min(cmp.Or(bits, max(16, skip.TableBits(int(l.keys)))), l.n*l.letterBits)
		ends, bytes := l.keys/l.positions(), float64(uint64(1)<<bits)
		stops := min(1, l.filled(ends, bits))
		rate := 1 / meanShift(stops, int(l.positions()))
		return l.lookups(rate, 0, ends).plus(estimate{
			search: rate * (step + 2*missCost(bytes) + stops*stopCost),
			build:  l.keys * 15 / l.letters,
			bytes:  bytes,
		})
	}
}

func signatureCost(l load) estimate {
	const encoding = 5
	return jumpingCost(22, ngram.KeyBits)(l).plus(estimate{search: encoding, build: l.keys * 100 / l.letters})
}

// layeredCost models shifts by single letters, which few seeds are enough to bar.
func layeredCost(l load) estimate {
	seeds := l.keys / l.positions()
	barred := math.Pow(1-math.Pow(1-l.chance[1], seeds), math.Sqrt(float64(l.n)))
	rate := 1 / meanShift(barred, l.width)
	if l.n == 1 {
		l.n = min(l.width, 56/l.letterBits) // the shift-table searches hash the rest of the window
	}
	return l.lookups(rate*barred, 8, seeds).plus(estimate{search: rate * 20})
}
