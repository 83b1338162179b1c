package seed

import (
	"cmp"
	"slices"
	"sort"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
)

// crowd is the size from which a bucket is not walked. Motifs that share a primer, or a run of A, make such buckets.
const crowd = 48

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

// searchCrowd checks a crowded bucket. It remembers what it found, since in a tandem repeat the same text soon comes again.
func (t *Table) searchCrowd(job *contract.Job, at int, bucket []entry) {
	text, from := job.Text, at-t.before
	context := text.Word(at-t.lead) << (64 - packed.WordBits)
	memo := &job.Memos[context*golden>>32%uint64(len(job.Memos))]
	if memo.Table == t && memo.Round == job.Round && from >= 0 && text.Repeats(memo.From, from, min(at+t.after, text.Len())-from) {
		for _, f := range memo.Found {
			job.Verify(f.Pattern, at-int(f.Offset))
		}
		return
	}
	job.Found = job.Found[:0]
	if job.Patterns.Mismatches == 0 {
		t.bisect(job, at, bucket)
	} else {
		t.walk(job, at, bucket) // there is no order to use
	}
	if len(job.Found) <= 4*crowd && from >= 0 && at+t.after <= text.Len() && !text.HasUnknown(from, at+t.after) {
		*memo = contract.Memo{Table: t, Round: job.Round, From: from, Found: append(memo.Found[:0], job.Found...)}
	}
}

// bisect is walk for exact patterns in a sorted bucket.
func (t *Table) bisect(job *contract.Job, at int, bucket []entry) {
	set, context := job.Patterns, job.Text.Word(at-t.lead)
	for len(bucket) > 0 {
		place := bucket[0].place
		run := bucket[:sort.Search(len(bucket), func(i int) bool { return bucket[i].place != place })]
		bucket = bucket[len(run):]
		job.Compared++
		care, start := t.places[place].care, at-int(t.places[place].offset)
		run = equalRange(run, func(e entry) int { return cmp.Compare(e.context&care, context&care) })
		if len(run) == 0 || start < 0 || start+set.Shape(run[0].pattern).Len > job.Text.Len() {
			continue
		}
		for _, e := range equalRange(run, func(e entry) int { return set.CompareText(e.pattern, job.Text, start) }) {
			verify(job, e.pattern, at, t.places[place].offset)
		}
	}
}

// equalRange returns the entries, of some in order, for which compare gives 0.
func equalRange(sorted []entry, compare func(entry) int) []entry {
	sorted = sorted[sort.Search(len(sorted), func(i int) bool { return compare(sorted[i]) >= 0 }):]
	return sorted[:sort.Search(len(sorted), func(i int) bool { return compare(sorted[i]) > 0 })]
}
