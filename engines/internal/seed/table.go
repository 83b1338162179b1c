package seed

import (
	"math/bits"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

// A Table finds the patterns that hold a given n-gram: ConPair's match table, and
// Wu and Manber's HASH and PREFIX in one. Most lookups end at a small table of bits.
// Each entry carries the letters around its n-gram, so most of the rest end there.
type Table struct {
	Filter simd.Filter

	buckets simd.Filter
	starts  []uint32 // bucket b is entries[starts[b]:starts[b+1]]
	entries []entry
	places  []place
	lead    int // letters of context before the n-gram
}

type entry struct {
	context uint64
	pattern pattern.ID
	place   uint32
}

// A place is an offset in a shape, which many entries share.
type place struct {
	care   uint64
	offset int
}

// KeyBytes is about what a Table spends on each key.
const KeyBytes = 26

// FilterBits returns the logarithm of the size of the filter for a number of keys.
// It is sparse while that keeps it in the second-level cache.
func FilterBits(keys int) int {
	log := bits.Len(uint(keys))
	return max(min(log+7, 21), log+3)
}

// NewTable indexes the n-grams at positions from to to-1 of each seed.
func NewTable(s Seeds, from, to, n int) *Table {
	keys := 0
	var grams []uint64
	perShape := map[placeKey]int{}
	for _, seed := range s.List {
		key := placeKey{s.Set.Shape(seed.Pattern), seed.Offset}
		count, ok := perShape[key]
		for at := from; !ok && at < to; at++ {
			grams = s.Grams(grams[:0], seed, at, n)
			count += len(grams)
			perShape[key] = count
		}
		keys += count
	}

	t := &Table{entries: make([]entry, keys), lead: (s.Set.PerWord - n) / 2}
	var slots, buckets int
	t.Filter, slots = s.Hash(n, FilterBits(keys))
	t.buckets, buckets = s.Hash(n, bits.Len(uint(keys)))
	t.Filter.Bits, t.starts = make([]uint64, (slots+63)/64), make([]uint32, buckets+1)

	s.EachGram(from, to, n, func(_, _ int, gram uint64) {
		slot := t.Filter.Slot(gram)
		t.Filter.Bits[slot/64] |= 1 << (slot % 64)
		t.starts[t.buckets.Slot(gram)]++
	})
	for b := range buckets {
		t.starts[b+1] += t.starts[b]
	}
	t.fill(s, from, to, n)
	return t
}

type placeKey struct {
	shape  *pattern.Shape
	offset int32
}

// fill writes each bucket from its end, which leaves its start in t.starts.
func (t *Table) fill(s Seeds, from, to, n int) {
	var grams []uint64
	firstPlace := map[placeKey]int{}
	for _, seed := range s.List {
		key := placeKey{s.Set.Shape(seed.Pattern), seed.Offset}
		first, known := firstPlace[key]
		if !known {
			first, firstPlace[key] = len(t.places), len(t.places)
		}
		for at := from; at < to; at++ {
			offset := int(seed.Offset) + at
			if !known {
				t.places = append(t.places, place{s.Set.Care(key.shape, offset-t.lead), offset})
			}
			e := entry{s.Set.Codes(seed.Pattern, offset-t.lead), seed.Pattern, uint32(first + at - from)}
			grams = s.Grams(grams[:0], seed, at, n)
			for _, gram := range grams {
				start := &t.starts[t.buckets.Slot(gram)]
				*start--
				t.entries[*start] = e
			}
		}
	}
}

// Probe verifies the patterns that may hold the n-gram at a position of the text.
func (t *Table) Probe(job *contract.Job, at int) {
	if gram := job.Text.Word(at); t.Filter.Has(gram) {
		b := t.buckets.Slot(gram)
		t.check(job, at, t.entries[t.starts[b]:t.starts[b+1]])
	}
}

// ProbeAll is Probe for positions that have passed the filter. It looks a batch up
// before it checks any, so that the waits for memory overlap.
func (t *Table) ProbeAll(job *contract.Job, positions []uint32) {
	var found [64]struct{ at, from, to, first uint32 }
	for len(positions) > 0 {
		batch := found[:min(len(found), len(positions))]
		for i := range batch {
			b := t.buckets.Slot(job.Text.Word(int(positions[i])))
			batch[i].at, batch[i].from, batch[i].to = positions[i], t.starts[b], t.starts[b+1]
		}
		for i := range batch {
			// Go has no prefetch; a load that nothing waits for does as well.
			batch[i].first = t.entries[min(int(batch[i].from), len(t.entries)-1)].place
		}
		for _, f := range batch {
			t.check(job, int(f.at), t.entries[f.from:f.to])
		}
		positions = positions[len(batch):]
	}
}

func (t *Table) check(job *contract.Job, at int, bucket []entry) {
	context, set, places := job.Text.Word(at-t.lead), job.Patterns, t.places
	job.Compared += int64(len(bucket))
	for _, e := range bucket {
		p := &places[e.place]
		if set.Differences((context^e.context)&p.care) <= set.Mismatches {
			job.Verify(e.pattern, at-p.offset)
		}
	}
}
