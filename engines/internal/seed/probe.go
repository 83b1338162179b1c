package seed

import (
	"cmp"
	"runtime"
	"slices"
	"sort"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
)

// crowd is the size from which a bucket is not walked. Motifs that share a primer, or a run of A, make such buckets.
const crowd = 48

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
		t.walk(job, at, bucket)
	}
}

// walk checks each entry's context, and reports whether any fits.
func (t *Table) walk(job *contract.Job, at int, bucket []entry) (fits bool) {
	context, set := job.Text.Word(at-t.lead), job.Patterns
	job.Compared += int64(len(bucket))
	for _, e := range bucket {
		if p := &t.places[e.place]; set.Differences((context^e.context)&p.care) <= set.Mismatches {
			fits = true
			job.Verify(e.pattern, at-int(p.offset))
		}
	}
	return fits
}

// A lookup is the rest of a bucket, still to be checked against a position.
type lookup struct {
	context  uint64
	at       uint32
	from, to uint32
}

// ProbeAll is Probe for many positions that have passed the filter. It takes one
// entry from each bucket in turn, so that no load waits for another, and no branch
// depends on a bucket's length.
func (t *Table) ProbeAll(job *contract.Job, positions []uint32) {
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
func (t *Table) checkNext(set *pattern.Set, lookups []lookup, found []uint64) ([]lookup, []uint64) {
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
			found = append(found, uint64(l.at-uint32(p.offset))<<32|uint64(e.pattern))
		}
		l.from++
		lookups[kept] = l
		kept += int((l.from - l.to) >> 31)
	}
	return lookups[:kept], found
}

// sortCrowds orders each crowded bucket by place, then by context, and then by its patterns' letters.
func (t *Table) sortCrowds(set *pattern.Set) {
	for b := range len(t.starts) - 1 {
		if t.starts[b+1]-t.starts[b] >= crowd && set.Mismatches == 0 {
			slices.SortFunc(t.entries[t.starts[b]:t.starts[b+1]], func(a, b entry) int {
				care := t.places[a.place].care
				if order := cmp.Or(cmp.Compare(a.place, b.place), cmp.Compare(a.context&care, b.context&care)); order != 0 {
					return order
				}
				return set.Compare(a.pattern, b.pattern)
			})
		}
	}
}

// searchCrowd checks a crowded bucket. It remembers the contexts that no entry fits, since in a tandem repeat they recur.
func (t *Table) searchCrowd(job *contract.Job, at int, bucket []entry) {
	this := contract.Rejection{Table: t, Context: job.Text.Word(at-t.lead) << (64 - packed.WordBits)}
	remembered := &job.Rejected[this.Context*golden>>32%uint64(len(job.Rejected))]
	if *remembered == this {
		return
	}
	search := t.bisect
	if job.Patterns.Mismatches > 0 {
		search = t.walk // there is no order to use
	}
	if !search(job, at, bucket) {
		*remembered = this
	}
}

// bisect finds exact patterns in a sorted bucket, and reports whether any fits the context.
func (t *Table) bisect(job *contract.Job, at int, bucket []entry) (fits bool) {
	set, context := job.Patterns, job.Text.Word(at-t.lead)
	for len(bucket) > 0 {
		place := bucket[0].place
		run := bucket[:sort.Search(len(bucket), func(i int) bool { return bucket[i].place != place })]
		bucket = bucket[len(run):]
		job.Compared++
		care, start := t.places[place].care, at-int(t.places[place].offset)
		run = equalRange(run, func(e entry) int { return cmp.Compare(e.context&care, context&care) })
		if fits = fits || len(run) > 0; len(run) == 0 || start < job.From || start+set.Shape(run[0].pattern).Len > job.Text.Len() {
			continue
		}
		for _, e := range equalRange(run, func(e entry) int { return set.CompareText(e.pattern, job.Text, start) }) {
			job.Verify(e.pattern, start)
		}
	}
	return fits
}

// equalRange returns the entries, of some in order, for which compare gives 0.
func equalRange(sorted []entry, compare func(entry) int) []entry {
	sorted = sorted[sort.Search(len(sorted), func(i int) bool { return compare(sorted[i]) >= 0 }):]
	return sorted[:sort.Search(len(sorted), func(i int) bool { return compare(sorted[i]) > 0 })]
}
