package parallel

import (
	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/scan"
)

// A span is a part of a record whose hits are this chunk's to report.
// Record borders, the overlap, circles, shards and regions all come down to spans.
type span struct {
	from, to int // where hits may start
	limit    int // where they must end by
	record   int
	number   int64 // of the record in the input
}

// spans lists a stitched chunk's spans, in order.
func (s *seam) spans(c *scan.Chunk, owned ownership, options *scan.Options) []span {
	if options.Circular {
		s.wrap(c)
	}
	list, number, letter := s.list[:0], s.records, s.letters
	whole := owned == everything
	for i := range c.Records {
		r := &c.Records[i]
		if c.IsPreamble(i) {
			continue
		}
		if !r.Resumes {
			number++
		}
		list = append(list, span{})
		sp := &list[len(list)-1]
		sp.from, sp.to, sp.limit, sp.record, sp.number = r.Start, r.End, r.End, i, number
		if c.Open && i == len(c.Records)-1 {
			sp.to = max(r.Start, r.End-s.overlap)
		} else if options.Circular {
			sp.limit += s.wrapLength(r)
		}
		if !whole && !owned.restrict(sp, letter, r.Offset) {
			list = list[:len(list)-1]
		} else if options.Regions != nil {
			list = appendInRegions(list[:len(list)-1], *sp, c, options.Regions)
		}
		letter += int64(r.End - r.Start)
	}
	s.list = list
	return list
}

func appendInRegions(list []span, sp span, c *scan.Chunk, regions *region.Set) []span {
	if len(c.Alignments) > 0 && c.Alignments[sp.record].Reference != nil {
		a := &c.Alignments[sp.record]
		if _, length := a.Lengths(); len(regions.Overlapping(a.Reference, a.Start, a.Start+max(1, length))) == 0 {
			return list
		}
		return append(list, sp)
	}
	r := &c.Records[sp.record]
	zero := int64(r.Start) - r.Offset // where the record would start in the text
	for _, in := range regions.Overlapping(scan.Name(r.Title), int64(sp.from)-zero, int64(sp.to)-zero) {
		part := sp
		part.from, part.limit = int(max(int64(sp.from), zero+in.Start)), int(min(int64(sp.limit), zero+in.End))
		part.to = min(sp.to, part.limit)
		list = append(list, part)
	}
	return list
}
