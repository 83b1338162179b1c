package parallel

import (
	"bytes"

	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/scan"
)

// A stitcher is the baton that passes from chunk to chunk of one input.
//
// A hit belongs to the chunk in which it starts. Where a record goes on, the chunk
// leaves out the starts in its last letters, as many as the overlap, and hands those
// letters to the next chunk. So each hit is found once, and chunks' hits never interleave.
type stitcher struct {
	open       bool
	name       []byte
	tail       packed.Text
	tailOffset int64
	origin     packed.Text // the open record's first letters, if it is circular

	records, letters int64 // in the chunks so far
}

// A seam is what a chunk gets from the baton.
type seam struct {
	records, letters int64 // first in the chunk, and then before its first record
	overlap          int
	origin           packed.Text

	spare packed.Text
	list  []span
}

// measure counts a chunk before its turn, which is then short however many records it has.
func (s *seam) measure(c *scan.Chunk) {
	s.records, s.letters = 0, 0
	for i := range c.Records {
		r := &c.Records[i]
		s.letters += int64(r.End - r.Start)
		if !r.Resumes && (i > 0 || !c.Continues) {
			s.records++
		}
	}
}

func (st *stitcher) stitch(c *scan.Chunk, s *seam, overlap int, circular bool) {
	st.records, s.records = st.records+s.records, st.records
	st.letters, s.letters = st.letters+s.letters, st.letters
	s.overlap = overlap
	if c.Continues && st.open {
		st.prepend(c, s)
		if circular {
			keep(&s.origin, &st.origin, packed.Margin, st.origin.Len())
		}
	}
	st.open = c.Open && !c.IsPreamble(len(c.Records)-1)
	if !st.open {
		return
	}
	r := &c.Records[len(c.Records)-1]
	from := max(r.Start, r.End-overlap)
	if name := scan.Name(r.Title); !bytes.Equal(name, st.name) {
		st.name = bytes.Clone(name)
	}
	st.tailOffset = r.Offset + int64(from-r.Start)
	keep(&st.tail, &c.Text, from, r.End)
	if circular && r.Offset == 0 {
		keep(&st.origin, &c.Text, r.Start, min(r.End, r.Start+overlap))
	}
}

// keep makes dst a copy of a range of src.
func keep(dst, src *packed.Text, from, to int) {
	dst.ResetLike(src)
	dst.Append(src, from, to)
}

// prepend puts the tail in the room before the chunk's first record.
func (st *stitcher) prepend(c *scan.Chunk, s *seam) {
	first, n := &c.Records[0], st.tail.Len()-packed.Margin
	if first.Start-n >= packed.Margin {
		c.Text.Overwrite(first.Start-n, &st.tail, packed.Margin, st.tail.Len())
	} else {
		// A longer motif has joined since the room was left.
		keep(&s.spare, &st.tail, packed.Margin, st.tail.Len())
		shift := s.spare.Len() - first.Start
		s.spare.Append(&c.Text, first.Start, c.Text.Len())
		c.Text, s.spare = s.spare, c.Text
		for i := range c.Records {
			c.Records[i].Start += shift
			c.Records[i].End += shift
		}
	}
	first.Title, first.Start, first.Offset, first.Resumes = st.name, first.Start-n, st.tailOffset, true
	s.letters -= int64(n)
}

// wrapLength returns how many of a finished circular record's first letters follow its last.
func (s *seam) wrapLength(r *scan.Record) int {
	wrap := int(max(0, min(int64(s.overlap), r.Offset+int64(r.End-r.Start)-1)))
	if r.Offset > 0 {
		wrap = min(wrap, s.origin.Len()-packed.Margin)
	}
	return wrap
}

// wrap rebuilds a chunk's text, with each finished record followed by its own first letters.
func (s *seam) wrap(c *scan.Chunk) {
	s.spare.ResetLike(&c.Text)
	for i := range c.Records {
		r, start := &c.Records[i], s.spare.Len()
		s.spare.Append(&c.Text, r.Start, r.End)
		switch {
		case c.Open && i == len(c.Records)-1:
		case r.Offset == 0:
			s.spare.Append(&c.Text, r.Start, r.Start+s.wrapLength(r))
		default:
			s.spare.Append(&s.origin, packed.Margin, packed.Margin+s.wrapLength(r))
		}
		r.Start, r.End = start, start+r.End-r.Start
	}
	c.Text, s.spare = s.spare, c.Text
}
