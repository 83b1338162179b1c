package engines

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
)

// maxHits bounds the hits in memory at once. Where they are denser, less text is searched at a time.
const maxHits = 1 << 16

// longGap is the length from which a run of unknown bases is cheaper to skip than to search.
const longGap = 512

// A Searcher runs plans on one goroutine, and keeps its memory from one search to the next.
type Searcher struct {
	job    contract.Job
	reach  int // positions to search at a time; 0 for all
	sorted []pattern.Place
	starts []uint32
}

// Search yields the occurrences that start in a range of text, in runs that last until the next.
// Each comes once, in the order of start, then end, then pattern.
func (s *Searcher) Search(p *Plan, text *packed.Text, from, to int) iter.Seq[[]pattern.Place] {
	return func(yield func([]pattern.Place) bool) {
		job := &s.job
		job.Text, job.Patterns = text, p.Patterns
		going := true
		searchUpTo := func(end int) {
			for ; going && from < end; from = job.To {
				going = yield(s.next(p, from, end))
			}
		}
		// The junk codes of a gap are a run of one base, which would pass some filters at every position.
		text.UnknownRuns(from, to, func(start, end int) {
			if end-start > longGap+p.Patterns.Longest && !p.Patterns.MatchesGaps {
				searchUpTo(start)
				from = end - p.Patterns.Longest
			}
		})
		searchUpTo(to)
	}
}

// next searches as much of a range as it has room for, up to s.job.To.
func (s *Searcher) next(p *Plan, from, to int) []pattern.Place {
	job := &s.job
	for {
		job.From, job.To, job.Hits, job.Limit = from, min(to, from+cmp.Or(s.reach, to)), job.Hits[:0], maxHits
		job.Round++
		if job.To-from == 1 {
			job.Limit = math.MaxInt
		}
		for _, g := range p.generations {
			for _, c := range g.clusters {
				job.Attempts = 0
				c.engine.Search(job)
				c.attempts.Add(job.Attempts)
			}
		}
		if !job.Full() {
			break
		}
		s.reach = max(1, (job.To-from)/4)
	}
	if len(job.Hits) < maxHits/4 && job.To-from == s.reach {
		s.reach *= 2
	}
	return s.order(job)
}

// order sorts the hits, and drops those that were found twice.
func (s *Searcher) order(job *contract.Job) []pattern.Place {
	hits := job.Hits
	if len(hits) > 32 && !slices.IsSorted(hits) {
		hits = s.sortInBuckets(job)
	} else {
		slices.Sort(hits)
	}
	hits = slices.Compact(hits)
	if job.Patterns.Shortest == job.Patterns.Longest {
		return hits
	}
	// Among the hits of one start, the length can stand in for it.
	sortRuns(hits, 0, func(run []pattern.Place) {
		start := run[0].Start()
		for i, hit := range run {
			run[i] = pattern.At(int(job.Patterns.Patterns[hit.ID()].Len), hit.ID())
		}
		slices.Sort(run)
		for i, hit := range run {
			run[i] = pattern.At(start, hit.ID())
		}
	})
	return hits
}

// sortInBuckets spreads the hits over about as many buckets by start, which leaves little to sort.
func (s *Searcher) sortInBuckets(job *contract.Job) []pattern.Place {
	shift := bits.Len(uint((job.To-job.From)/len(job.Hits))) & 63
	first := job.From >> shift
	buckets := job.To>>shift - first + 1
	s.starts = append(s.starts[:0], make([]uint32, buckets+1)...)
	for _, hit := range job.Hits {
		s.starts[hit.Start()>>shift-first+1]++
	}
	for b := range buckets {
		s.starts[b+1] += s.starts[b]
	}
	s.sorted = slices.Grow(s.sorted[:0], len(job.Hits))[:len(job.Hits)]
	for _, hit := range job.Hits {
		next := &s.starts[hit.Start()>>shift-first]
		s.sorted[*next] = hit
		*next++
	}
	sortRuns(s.sorted, shift, slices.Sort)
	return s.sorted
}

// sortRuns sorts each run of several hits whose starts differ only in some low bits.
func sortRuns(hits []pattern.Place, lowBits int, sort func([]pattern.Place)) {
	for i := 0; i < len(hits)-1; {
		end := i + 1
		for end < len(hits) && (hits[end].Start()^hits[i].Start())>>(lowBits&63) == 0 {
			end++
		}
		if end-i > 1 {
			sort(hits[i:end])
		}
		i = end
	}
}
