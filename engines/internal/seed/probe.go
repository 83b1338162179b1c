package seed

import (
	"math/bits"
	"runtime"
	"slices"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
)

// Probe verifies the patterns that may hold the n-gram at a position of the text.
func (t *Table) Probe(job *contract.Job, at int) {
	gram := job.Text.Word(at)
	if !t.Filter.Has(gram) {
		return
	}
	b := t.buckets.Slot(gram)
	if bucket := t.entries[t.starts[b]:t.starts[b+1]]; len(bucket) >= crowd {
		t.searchCrowd(job, at, bucket)
	} else {
		job.Found = job.Found[:0]
		t.walk(job, at, bucket)
	}
}

// walk verifies each entry whose context fits, and adds those that occur to job.Found.
func (t *Table) walk(job *contract.Job, at int, bucket []entry) {
	context, set := job.Text.Word(at-t.lead), job.Patterns
	job.Compared += int64(len(bucket))
	for _, e := range bucket {
		if p := &t.places[e.place]; set.Differences((context^e.context)&p.care) <= set.Mismatches {
			verify(job, e.pattern, at, p.offset)
		}
	}
}

func verify(job *contract.Job, id pattern.ID, at int, offset int32) {
	if job.Verify(id, at-int(offset)) {
		job.Found = append(job.Found, contract.Finding{Pattern: id, Offset: offset})
	}
}

// A lookup is the rest of a bucket, still to be checked against a position.
type lookup struct {
	context  uint64
	at       uint32
	from, to uint32
}

// ProbeAll is Probe for many positions that have passed the filter, and overwrites them. It takes one
// entry from each bucket in turn, so that no load waits for another, and no branch
// depends on a bucket's length.
func (t *Table) ProbeAll(job *contract.Job, positions []uint32) {
	if t.finer != nil {
		positions = t.refine(job.Text, positions)
	}
	var room [256]lookup
	for batch := range slices.Chunk(positions, len(room)) {
		places := job.Places[:0]
		for active := t.lookUp(job, room[:len(batch)], batch); len(active) > 0; {
			job.Compared += int64(len(active))
			active, places = t.checkNext(job.Patterns, active, places)
		}
		job.VerifyAll(places)
		job.Places = places
	}
}

// refine keeps the positions that pass the second filter, which spares two cache misses for each that it stops.
func (t *Table) refine(text *packed.Text, positions []uint32) []uint32 {
	kept := positions[:0]
	for batch := range slices.Chunk(positions, 64) {
		var passed uint64
		for i, at := range batch {
			word, bit := t.finerSlot(text.Word(int(at)))
			passed |= t.finer[word] >> bit & 1 << (i & 63)
		}
		for ; passed != 0; passed &= passed - 1 {
			kept = append(kept, batch[bits.TrailingZeros64(passed)])
		}
	}
	return kept
}

// lookUp returns a lookup for each position whose bucket is neither empty nor crowded.
func (t *Table) lookUp(job *contract.Job, lookups []lookup, positions []uint32) []lookup {
	text, hash, starts, lead := job.Text, t.buckets, t.starts, t.lead
	leadBits := lead * text.Width()
	for i, at := range positions {
		l := &lookups[i]
		l.context, l.at = text.Word(int(at)-lead), at
		b := hash.Slot(l.context >> (leadBits & 63))
		l.from, l.to = starts[b], starts[b+1]
	}
	kept := 0
	for _, l := range lookups {
		lookups[kept] = l
		if l.to-l.from >= crowd {
			t.searchCrowd(job, int(l.at), t.entries[l.from:l.to])
		} else {
			kept += int((l.from - l.to) >> 31)
		}
	}
	return lookups[:kept]
}

// checkNext appends the places where a lookup's next entry fits, and returns the lookups that have more.
func (t *Table) checkNext(set *pattern.Set, lookups []lookup, found []pattern.Place) ([]lookup, []pattern.Place) {
	entries, places := t.entries, t.places
	var sum uint32
	for i := range lookups {
		sum += entries[lookups[i].from].place // a tight loop has more loads in flight
	}
	runtime.KeepAlive(sum)
	kept := 0
	for _, l := range lookups {
		e := &entries[l.from]
		if p := &places[e.place]; set.Differences((l.context^e.context)&p.care) <= set.Mismatches {
			found = append(found, pattern.At(int(l.at)-int(p.offset), e.pattern))
		}
		l.from++
		lookups[kept] = l
		kept += int((l.from - l.to) >> 31)
	}
	return lookups[:kept], found
}
