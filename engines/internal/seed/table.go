package seed

import (
	"math/bits"
	"runtime"
	"sync"

	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

// A Table finds the patterns that hold a given n-gram: ConPair's match table, and
// Wu and Manber's HASH and PREFIX in one. Most lookups end at a small table of bits.
// Each entry carries the letters around its n-gram, so most of the rest end there.
type Table struct {
	Filter simd.Filter

	// finer has, where Filter is dense, a second bit for each key: in the same word, by the next bits of its hash.
	finer []uint64

	buckets       simd.Filter
	starts        []uint32 // bucket b is entries[starts[b]:starts[b+1]]
	entries       []entry
	places        []place
	lead          int // letters of context before the n-gram
	before, after int // how far a pattern can reach from the start of an n-gram
}

type entry struct {
	context uint64
	pattern pattern.ID
	place   uint32
}

// A place is an offset in a shape, which many entries share.
type place struct {
	care   uint64
	offset int32
	grams  int32 // that each of its seeds is indexed under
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
	t := &Table{lead: (s.Set.PerWord - n) / 2}
	firstPlaces, keys := t.addPlaces(s, from, to, n)
	var slots, buckets int
	t.Filter, slots = s.Hash(n, FilterBits(keys))
	t.buckets, buckets = s.Hash(n, bits.Len(uint(keys)))
	t.Filter.Bits, t.starts, t.entries = make([]uint64, (slots+63)/64), make([]uint32, buckets+1), make([]entry, keys)

	if dense := slots < 32*keys; dense && slots<<3 <= 1<<(n*s.Set.Width) {
		t.finer = make([]uint64, len(t.Filter.Bits))
	}

	// Workers share a large table by ranges of buckets, which are ranges of the filter too.
	parts := min(runtime.GOMAXPROCS(0), 1+keys>>17, 4)
	pass := func(visit func(grams []uint64, entries []entry)) {
		var wait sync.WaitGroup
		for part := range parts {
			first, end := buckets/64*part/parts*64, buckets/64*(part+1)/parts*64
			if part == parts-1 {
				end = buckets
			}
			wait.Go(func() {
				t.eachBatch(s, firstPlaces, from, to, n, func(grams []uint64, entries []entry) {
					visit(t.within(grams, entries, uint64(first), uint64(end)))
				})
			})
		}
		wait.Wait()
	}
	pass(t.count)
	for b := range buckets {
		t.starts[b+1] += t.starts[b]
	}
	pass(t.fill)
	t.sortCrowds(s.Set)
	return t
}

// eachBatch calls visit with some hundreds of keys and their entries at a time, so that its cache misses overlap.
func (t *Table) eachBatch(s Seeds, firstPlaces []uint32, from, to, n int, visit func(grams []uint64, entries []entry)) {
	var grams []uint64
	var entries []entry
	for i, seed := range s.List {
		for at := from; at < to; at++ {
			e := entry{s.Set.Codes(seed.Pattern, int(seed.Offset)+at-t.lead), seed.Pattern, firstPlaces[i] + uint32(at-from)}
			if t.places[e.place].grams == 1 {
				grams = append(grams, e.context>>(t.lead*s.Set.Width&63))
			} else {
				grams = s.Grams(grams, seed, at, n)
			}
			for len(entries) < len(grams) {
				entries = append(entries, e)
			}
		}
		if len(grams) >= 512 || i == len(s.List)-1 {
			visit(grams, entries)
			grams, entries = grams[:0], entries[:0]
		}
	}
}

// within keeps the keys in a range of buckets.
func (t *Table) within(grams []uint64, entries []entry, first, end uint64) ([]uint64, []entry) {
	kept := 0
	for i, gram := range grams {
		grams[kept], entries[kept] = gram, entries[i]
		if t.buckets.Slot(gram)-first < end-first {
			kept++
		}
	}
	return grams[:kept], entries[:kept]
}

// addPlaces returns the first place of each seed, and the number of keys in all.
func (t *Table) addPlaces(s Seeds, from, to, n int) (firstPlaces []uint32, keys int) {
	type key struct {
		shape  *pattern.Shape
		offset int32
	}
	type run struct{ first, keys int }
	known, firstPlaces := map[key]run{}, make([]uint32, len(s.List))
	var last key
	var r run
	var grams []uint64
	for i, seed := range s.List {
		if k := (key{s.Set.Shape(seed.Pattern), seed.Offset}); k != last {
			last, r = k, known[k]
			if r.keys == 0 {
				r.first = len(t.places)
				for at := from; at < to; at++ {
					offset := seed.Offset + int32(at)
					grams = s.Grams(grams[:0], seed, at, n)
					t.places = append(t.places, place{s.Set.Care(k.shape, int(offset)-t.lead), offset, int32(len(grams))})
					r.keys += len(grams)
					t.before, t.after = max(t.before, int(offset)), max(t.after, k.shape.Len-int(offset))
				}
				known[k] = r
			}
		}
		firstPlaces[i], keys = uint32(r.first), keys+r.keys
	}
	return firstPlaces, keys
}

func (t *Table) count(grams []uint64, _ []entry) {
	for _, gram := range grams {
		slot := t.Filter.Slot(gram)
		t.Filter.Bits[slot/64] |= 1 << (slot % 64)
		t.starts[t.buckets.Slot(gram)]++
	}
	for i := 0; i < len(grams) && t.finer != nil; i++ {
		word, bit := t.finerSlot(grams[i])
		t.finer[word] |= 1 << bit
	}
}

func (t *Table) finerSlot(gram uint64) (word, bit uint64) {
	hash := gram * t.Filter.Multiplier >> ((t.Filter.Shift - 6) & 63)
	return hash >> 12, hash & 63
}

// fill writes each bucket from its end, which leaves its start in t.starts.
func (t *Table) fill(grams []uint64, entries []entry) {
	for i, gram := range grams {
		start := &t.starts[t.buckets.Slot(gram)]
		*start--
		grams[i] = uint64(*start)
	}
	for i, at := range grams {
		t.entries[at] = entries[i]
	}
}
