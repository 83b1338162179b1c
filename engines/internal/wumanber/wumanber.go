// Package wumanber is Wu and Manber's search and its variants, as surveyed by Bhardwaj
// and Garg in "A Comparative Study of Wu Manber String Matching Algorithm and its Variations".
//
// A block of n packed letters indexes the SHIFT table. All variants share that table,
// the match table and the scan loop; each differs in what it does at a window.
// The survey only sketches them, and each function says how it was read.
package wumanber

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/engines/internal/skip"
)

// checker returns the HASH and PREFIX step: it verifies the seeds that end as a window does.
func checker(s seed.Seeds, n int) func(job *contract.Job, start int) {
	block := s.Width - n
	table := seed.NewTable(s, block, block+1, n)
	return func(job *contract.Job, start int) { table.Probe(job, start+block) }
}

// Basic moves on by one letter after a check.
// The concurrent variant is Basic for each cluster of lengths.
func Basic(s seed.Seeds, n int) contract.Engine {
	check := checker(s, n)
	return skip.New(s, skip.NewShifts(s, n, false), func(job *contract.Job, start int) int {
		check(job, start)
		return 1
	})
}

// Improved jumps by a second SHIFT table after a check, and represents each pattern by its rarest window.
func Improved(s seed.Seeds, n int) contract.Engine {
	s = rarest(s, n)
	check, again := checker(s, n), skip.NewShifts(s, n, true)
	return skip.New(s, skip.NewShifts(s, n, false), func(job *contract.Job, start int) int {
		check(job, start)
		return again.At(job, start)
	})
}

// rarest moves the seed of each plain pattern to the window whose last block
// is the least common among the patterns' blocks.
func rarest(s seed.Seeds, n int) seed.Seeds {
	if s.Set.Mismatches > 0 {
		return s // the seeds of a pattern must stay apart
	}
	hash, slots := s.Hash(n, 20)
	counts := make([]int32, slots)
	eachWindow := func(visit func(seed *seed.Seed, offset int32, count *int32)) {
		for i := range s.List {
			id := s.List[i].Pattern
			if shape := s.Set.Shape(id); slices.Max(shape.Sizes) == 1 {
				for offset := range min(shape.Len-s.Width+1, seed.MaxWidth) {
					visit(&s.List[i], int32(offset), &counts[hash.Slot(s.Set.Codes(id, offset+s.Width-n))])
				}
			}
		}
	}
	eachWindow(func(_ *seed.Seed, _ int32, count *int32) { *count++ })
	var least int32
	eachWindow(func(seed *seed.Seed, offset int32, count *int32) {
		if offset == 0 || *count < least {
			seed.Offset, least = offset, *count
		}
	})
	return s
}

// stretcher returns a step that lengthens the longest shift, m-n+1, up to m:
// the next window cannot start at a letter that begins no seed.
func stretcher(s seed.Seeds, n int) func(job *contract.Job, start, shift int) int {
	var begins [256]bool
	s.EachGram(0, 1, 1, func(_, _ int, code uint64) { begins[code] = true })
	return func(job *contract.Job, start, shift int) int {
		for shift > s.Width-n && shift < s.Width && !begins[job.Text.Code(start+shift)] {
			shift++
		}
		return shift
	}
}

// Quick checks a window only if a HEAD table knows its first block, and always jumps by the table.
func Quick(s seed.Seeds, n int) contract.Engine {
	head, again := seed.NewTable(s, 0, 1, n).Filter, skip.NewShifts(s, n, true)
	check, stretch := checker(s, n), stretcher(s, n)
	return skip.New(s, nil, func(job *contract.Job, start int) int {
		if head.Has(job.Text.Word(start)) {
			check(job, start)
		}
		return stretch(job, start, again.At(job, start))
	})
}

// QMM checks every window, and jumps by the block that ends one letter past it.
func QMM(s seed.Seeds, n int) contract.Engine {
	shifts, check, stretch := skip.NewShifts(s, n, false), checker(s, n), stretcher(s, n)
	return skip.New(s, nil, func(job *contract.Job, start int) int {
		check(job, start)
		return min(s.Width, 1+stretch(job, start+1, shifts.At(job, start+1)))
	})
}

// Blast has a table of single letters for each of the last n positions, and jumps by the greatest of their shifts.
func Blast(s seed.Seeds, n int) contract.Engine {
	layers := make([][256]uint8, n)
	for l := range layers {
		at := s.Width - 1 - l
		for code := range layers[l] {
			layers[l][code] = uint8(at + 1)
		}
		s.EachGram(0, at+1, 1, func(_, i int, code uint64) { layers[l][code] = min(layers[l][code], uint8(at-i)) })
	}
	check := checker(s, n)
	return skip.New(s, nil, func(job *contract.Job, start int) int {
		var shift uint8
		for l := range layers {
			shift = max(shift, layers[l][job.Text.Code(start+s.Width-1-l)])
		}
		if shift == 0 {
			check(job, start)
		}
		return max(1, int(shift))
	})
}

// Address numbers the seeds by their last block, so that a HASH bucket is a range of
// addresses, and verifies only the part of a sorted PREFIX list that lies in that range.
func Address(s seed.Seeds, n int) contract.Engine {
	block := s.Width - n
	hash, slots := s.Hash(n, bits.Len(uint(len(s.List)))+6)
	lastBlock := func(a seed.Seed) uint64 { return hash.Slot(s.Set.Codes(a.Pattern, int(a.Offset)+block)) }
	slices.SortFunc(s.List, func(a, b seed.Seed) int { return cmp.Compare(lastBlock(a), lastBlock(b)) })

	ranges := make([]struct{ from, to uint32 }, slots)
	s.EachGram(block, block+1, n, func(address, _ int, gram uint64) {
		r := &ranges[hash.Slot(gram)]
		if r.to == 0 {
			r.from = uint32(address)
		}
		r.to = uint32(address) + 1
	})
	var prefixes []uint64 // slot<<32 | address
	s.EachGram(0, 1, n, func(address, _ int, gram uint64) { prefixes = append(prefixes, hash.Slot(gram)<<32|uint64(address)) })
	slices.Sort(prefixes)

	return skip.New(s, skip.NewShifts(s, n, false), func(job *contract.Job, start int) int {
		r, prefix := ranges[hash.Slot(job.Text.Word(start+block))], hash.Slot(job.Text.Word(start))<<32
		i, _ := slices.BinarySearch(prefixes, prefix|uint64(r.from))
		for ; i < len(prefixes) && prefixes[i] < prefix|uint64(r.to); i++ {
			found := s.List[uint32(prefixes[i])]
			job.Verify(found.Pattern, start-int(found.Offset))
		}
		return 1
	})
}
