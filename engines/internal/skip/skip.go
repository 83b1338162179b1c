// Package skip is the scan loop of the engines that slide a window and look up how far it may jump.
package skip

import (
	"bytes"
	"math/bits"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/simd"
)

// Shifts maps the block of n letters that ends a window to the distance the window may jump.
type Shifts struct {
	hash  simd.Filter
	table []uint8
	block int // where in the window it starts
}

// TableBits returns the logarithm of the size of a shift table for a number of blocks.
func TableBits(blocks int) int { return min(bits.Len(uint(blocks))+5, 24) }

// NewShifts gives each block its least distance from the end of a seed. With
// again, the seeds' last blocks are left out: that is the jump after a window is checked.
func NewShifts(s seed.Seeds, n int, again bool) *Shifts {
	t, blocks := &Shifts{block: s.Width - n}, s.Width-n+1
	var slots int
	t.hash, slots = s.Hash(n, max(16, TableBits(len(s.List)*blocks)))
	t.table = bytes.Repeat([]byte{uint8(blocks)}, slots)
	if again {
		blocks--
	}
	s.EachGram(0, blocks, n, func(_, at int, block uint64) {
		shift := &t.table[t.hash.Slot(block)]
		*shift = min(*shift, uint8(t.block-at))
	})
	return t
}

// Of returns the shift for a block, in the low bits of w.
func (t *Shifts) Of(w uint64) int { return int(t.table[t.hash.Slot(w)]) }

// At returns the shift for the window at start.
func (t *Shifts) At(job *contract.Job, start int) int { return t.Of(job.Text.Word(start + t.block)) }

// A Stop checks the window at start for seeds, and returns how far it may then jump: at least 1.
type Stop func(job *contract.Job, start int) int

type loop struct {
	width, first, last int
	shifts             *Shifts
	stop               Stop
}

// New returns an engine that jumps by shifts, and calls stop where they give 0.
// With no shifts it calls stop at every window.
func New(s seed.Seeds, shifts *Shifts, stop Stop) contract.Engine {
	l := &loop{width: s.Width, shifts: shifts, stop: stop}
	l.first, l.last = s.Offsets()
	return l
}

func (l *loop) Search(job *contract.Job) {
	from, to := job.From+l.first, min(job.To+l.last, job.Text.Len()-l.width+1)
	if l.shifts == nil || to-from < 4096 {
		l.finish(job, from, to)
		return
	}
	// Each jump waits for two loads, so four cursors take a quarter of the range each.
	quarter := (to - from) / 4
	a, b, c, d := from, from+quarter, from+2*quarter, from+3*quarter
	endA, endB, endC := b, c, d
	text, shifts, rounds := job.Text, *l.shifts, int64(0)
	for ; a < endA && b < endB && c < endC && d < to; rounds++ {
		i, j := shifts.Of(text.Word(a+shifts.block)), shifts.Of(text.Word(b+shifts.block))
		k, m := shifts.Of(text.Word(c+shifts.block)), shifts.Of(text.Word(d+shifts.block))
		if i*j*k*m == 0 {
			if job.Full() {
				return
			}
			i, j, k, m = l.settle(job, a, i), l.settle(job, b, j), l.settle(job, c, k), l.settle(job, d, m)
		}
		a, b, c, d = a+i, b+j, c+k, d+m
	}
	job.Attempts += 4 * rounds
	l.finish(job, a, endA)
	l.finish(job, b, endB)
	l.finish(job, c, endC)
	l.finish(job, d, to)
}

func (l *loop) settle(job *contract.Job, start, shift int) int {
	if shift == 0 {
		return l.stop(job, start)
	}
	return shift
}

func (l *loop) finish(job *contract.Job, start, to int) {
	for ; start < to && !job.Full(); job.Attempts++ {
		shift := 0
		if l.shifts != nil {
			shift = l.shifts.At(job, start)
		}
		start += l.settle(job, start, shift)
	}
}
