// Package conpair is the search of Kanuga and Chauhan, "Adaptive Hashing Based
// Multiple Variable Length Pattern Search Algorithm for Large Data Sets".
//
// It samples the text at a fixed stride and looks each sample up in a match table.
// The paper's pair of letters is widened here to an n-gram, since DNA has only 16
// pairs. Of each seed, only stride consecutive n-grams are indexed: an occurrence then
// meets exactly one sample, and the paper's redundancy check is not needed.
//
// No sample depends on the one before, so a kernel filters them without branches.
// Time goes to that filter when motifs are few, and to the table's cache misses when many.
package conpair

import (
	"math/bits"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/simd"
)

// MaxStride keeps the last word of samples within the slack after a text.
const MaxStride = 64

type engine struct {
	table       *seed.Table
	n, stride   int
	first, last int // the offsets in a pattern of the n-grams indexed
}

// New returns an engine whose stride is what the seeds' width leaves beside an n-gram.
func New(seeds seed.Seeds, n int) contract.Engine {
	e := &engine{n: n, stride: seeds.Width - n + 1}
	e.table = seed.NewTable(seeds, 0, e.stride, n)
	e.first, e.last = seeds.Offsets()
	e.last += e.stride - 1
	return e
}

// seriesFor returns how many interleaved series the samples are taken in, since the kernel steps by whole bytes.
func seriesFor(stride, letterBits int) int {
	return 8 >> min(3, bits.TrailingZeros(uint(stride*letterBits)))
}

// Gathers reports whether the processor has a faster kernel for an n and a stride.
func Gathers(n, stride, letterBits int) bool {
	series := seriesFor(stride, letterBits)
	return simd.Gathers(n*letterBits+8-8/series, series*stride*letterBits/8)
}

func (e *engine) Search(job *contract.Job) {
	// Samples may have any phase, so the first starts a byte.
	from, to := (job.From+e.first)&^(8/job.Text.Width()-1), min(job.To+e.last, job.Text.Len()-e.n+1)
	series := seriesFor(e.stride, job.Text.Width())
	step := series * e.stride
	for ; from < to && !job.Full(); from += simd.TileSize * step {
		for i := range series {
			e.sample(job, from+i*e.stride, to, step)
		}
	}
}

// sample probes up to a tile of samples, step letters apart.
func (e *engine) sample(job *contract.Job, from, to, step int) {
	count := min(simd.TileSize, (to-from+step-1)/step)
	if count <= 0 {
		return
	}
	width, passed := job.Text.Width(), job.Tile[:(count+63)/64]
	simd.Sample(passed, job.Text.Codes(), from*width, step*width/8, &e.table.Filter)
	passed[len(passed)-1] &= ^uint64(0) >> (-count & 63)
	positions := job.Positions[:0]
	for i, w := range passed {
		for ; w != 0; w &= w - 1 {
			positions = append(positions, uint32(from+(64*i+bits.TrailingZeros64(w))*step))
		}
	}
	e.table.ProbeAll(job, positions)
	job.Positions = positions
	job.Attempts += int64(count)
}
