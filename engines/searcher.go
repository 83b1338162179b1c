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
	sorted []uint64
	starts []uint32
}

// Search yields the occurrences that start in a range of text, in runs that last until the next.
// Each is start<<32 | pattern and comes once, in the order of start, then end, then pattern.
func (s *Searcher) Search(p *Plan, text *packed.Text, from, to int) iter.Seq[[]uint64] {
	return func(yield func([]uint64) bool) {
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
func (s *Searcher) next(p *Plan, from, to int) []uint64 {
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

// order spreads the hits over about as many buckets by start, which leaves little to sort.
func (s *Searcher) order(job *contract.Job) []uint64 {
	hits := job.Hits
	if len(hits) > 32 && !slices.IsSorted(hits) {
		base, shift := uint64(job.From)<<32, 32+bits.Len(uint((job.To-job.From)/len(hits)))
		buckets := (job.To-job.From)>>(shift-32) + 1
		s.starts = append(s.starts[:0], make([]uint32, buckets+1)...)
		for _, hit := range hits {
			s.starts[(hit-base)>>shift+1]++
		}
		for b := range buckets {
			s.starts[b+1] += s.starts[b]
		}
		s.sorted = slices.Grow(s.sorted[:0], len(hits))[:len(hits)]
		for _, hit := range hits {
			next := &s.starts[(hit-base)>>shift]
			s.sorted[*next] = hit
			*next++
		}
		hits = s.sorted
		sortRuns(hits, shift, base, slices.Sort)
	} else {
		slices.Sort(hits)
	}
	hits = slices.Compact(hits)
	if job.Patterns.Shortest == job.Patterns.Longest {
		return hits
	}
	sortRuns(hits, 32, 0, func(run []uint64) {
		start := run[0] >> 32 << 32
		for i, hit := range run {
			run[i] = hit ^ start | uint64(job.Patterns.Patterns[pattern.ID(hit)].Len)<<32
		}
		slices.Sort(run)
		for i, hit := range run {
			run[i] = start | uint64(pattern.ID(hit))
		}
	})
	return hits
}

// sortRuns sorts each run of several hits that share their high bits, counted from base.
func sortRuns(hits []uint64, shift int, base uint64, sort func([]uint64)) {
	for i := 0; i < len(hits)-1; {
		end := i + 1
		for end < len(hits) && (hits[end]-base)>>(shift&63) == (hits[i]-base)>>(shift&63) {
			end++
		}
		if end-i > 1 {
			sort(hits[i:end])
		}
		i = end
	}
}
