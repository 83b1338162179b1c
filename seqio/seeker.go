package seqio

import (
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/scan"
)

// An entry is a record that can be read at any position.
type entry struct {
	name   []byte
	length int64
	// read appends a range of the letters to b's text, and sets the bounds of b's last record.
	read func(b *Block, from, to int64) error
}

// A piece is a range of an entry.
type piece struct {
	*entry
	region.Interval
	resumes, continues bool // whether it follows another piece of its entry, and does so directly
}

// A seeker reads only the wanted parts of a file that has an index.
type seeker struct {
	options scan.Options
	entries iter.Seq2[*entry, error] // in the file's order, as often as is needed
	// bytesPerLetter serves the progress bar.
	bytesPerLetter float64

	// The letters to deliver, counted over the wanted ones of all entries, and those to add after them.
	from, to, overlap int64

	next  func() (piece, error, bool)
	stop  func()
	ahead piece
	more  bool
}

func (o *opener) seek(entries iter.Seq2[*entry, error], bytesPerLetter float64) {
	o.seeker = &seeker{options: o.options, entries: entries, bytesPerLetter: bytesPerLetter, to: math.MaxInt64}
	o.closers = append(o.closers, o.seeker)
}

// wanted returns the parts of an entry that the regions need.
func (s *seeker) wanted(e *entry) []region.Interval {
	whole := []region.Interval{{End: e.length}}
	if s.options.Regions == nil {
		return whole
	}
	parts := slices.Clone(s.options.Regions.Overlapping(e.name, 0, e.length))
	if len(parts) == 0 {
		return nil
	}
	if s.options.Circular {
		return whole
	}
	parts[len(parts)-1].End = min(parts[len(parts)-1].End, e.length)
	return parts
}

// letters counts the wanted letters.
func (s *seeker) letters() (total int64, err error) {
	for e, err := range s.entries {
		if err != nil {
			return 0, err
		}
		for _, part := range s.wanted(e) {
			total += part.End - part.Start
		}
	}
	return total, nil
}

func (s *seeker) pieces(yield func(piece, error) bool) {
	var before int64
	for e, err := range s.entries {
		if err != nil {
			yield(piece{}, err)
			return
		}
		owned, resumes := s.from <= before && before < s.to, false
		for _, part := range s.wanted(e) {
			start, length := before, part.End-part.Start
			before += length
			if !s.options.Shard.WholeRecords && length > 0 {
				from, to := max(s.from-start, 0), min(s.to-start, length)
				owned, part = from < to, region.Interval{Start: part.Start + from, End: part.Start + min(to+s.overlap, length)}
			}
			if !owned {
				continue
			}
			if !yield(piece{e, part, resumes, false}, nil) {
				return
			}
			resumes = true
		}
	}
}

func (s *seeker) claim(b *Block, size int) (err error) {
	if s.next == nil {
		s.next, s.stop = iter.Pull2(s.pieces)
		s.ahead, err, s.more = s.next()
	}
	b.pieces, b.cut = b.pieces[:0], false
	const pieceCost = 32 // bounds the number of empty records in a block
	for room := int64(size); room > 0 && s.more && err == nil; {
		p := s.ahead
		b.cut = p.End-p.Start > room
		if b.cut {
			p.End = p.Start + room
			s.ahead.Start, s.ahead.resumes, s.ahead.continues = p.End, true, true
		} else {
			s.ahead, err, s.more = s.next()
		}
		b.pieces, room = append(b.pieces, p), room-(p.End-p.Start)-pieceCost
		s.options.Progress.Add(int64(s.bytesPerLetter * float64(p.End-p.Start)))
	}
	b.Last = !s.more
	return err
}

func (s *seeker) decode(b *Block) error {
	b.Continues, b.Open = len(b.pieces) > 0 && b.pieces[0].continues, b.cut
	for _, p := range b.pieces {
		b.Records = append(b.Records, scan.Record{Title: p.name, Offset: p.Start, Resumes: p.resumes})
		if err := p.read(b, p.Start, p.End); err != nil {
			return err
		}
	}
	return nil
}

func (s *seeker) Close() error {
	if s.stop != nil {
		s.stop()
	}
	return nil
}

// Narrow makes r deliver only a share of the input, if it can seek. It must come before any Claim.
//
// It returns how many of the letters to come belong to the share; up to overlap
// more follow, for hits to end in. Otherwise it reports false, and r delivers everything.
func (r *Reader) Narrow(share scan.Share, overlap int) (letters int64, ok bool, err error) {
	if s := r.seeker; s != nil {
		total, err := s.letters()
		s.from, s.to = share.Scaled(total)
		s.overlap = int64(overlap)
		if share.To == share.Of {
			s.to = math.MaxInt64 // empty records at the end are the last share's
		}
		if r.options.Shard.WholeRecords {
			return math.MaxInt64, true, err
		}
		return s.to - s.from, true, err
	}
	f, isFASTQ := r.format.(*fastq)
	if !isFASTQ || r.plain == nil {
		return 0, false, nil
	}
	from, to := share.Scaled(r.plain.end)
	if from, err = f.boundary(r.plain, from); err == nil {
		to, err = f.boundary(r.plain, to)
	}
	if err == nil && from > to {
		err = errors.New("its records cannot be told apart well enough to share them out")
	}
	f.shard = from > 0
	if from == 0 {
		from = r.plain.offset - int64(len(r.source.(*lookahead).head)) // after any byte-order mark
	}
	r.plain.offset, r.plain.end = min(from, to), to
	r.source = r.plain
	return math.MaxInt64, true, err
}
