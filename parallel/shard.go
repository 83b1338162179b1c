package parallel

import (
	"cmp"
	"math"
	"os"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/spool"
	"github.com/motifscan/motifscan/seqio"
)

// A share is the part of an input that this shard searches.
type share struct {
	scan.Input
	scan.Share
}

// divide lays the inputs end to end, and gives a shard its even part of their bytes.
// Shards therefore follow each other in the order of the output.
func divide(inputs []scan.Input, shard scan.Shard) (shares []share, release func(), err error) {
	var spooled []*spool.File
	release = func() {
		for _, file := range spooled {
			_ = file.Close() // it is thrown away
		}
	}
	var total int64
	for _, in := range inputs {
		if shard.Count > 1 && in.Size == 0 {
			// A pipe has no size, and cannot be read twice.
			file, err := spoolInput(in)
			if err != nil {
				release()
				return nil, nil, fault.In(in.Name, err)
			}
			spooled, in.Reader, in.Size = append(spooled, file), file.File, file.Size
		}
		// Weighing a byte as Count units lets even a tiny file be shared evenly.
		weight := max(1, in.Size) * int64(max(1, shard.Count))
		shares, total = append(shares, share{in, scan.Share{To: weight, Of: weight}}), total+weight
	}
	if shard.Count > 1 {
		from, to := scan.Share{From: int64(shard.Index - 1), To: int64(shard.Index), Of: int64(shard.Count)}.Scaled(total)
		for i := range shares {
			s := &shares[i]
			s.From, s.To = min(max(from, 0), s.Of), min(max(to, 0), s.Of)
			from, to = from-s.Of, to-s.Of
		}
	}
	return shares, release, nil
}

func spoolInput(in scan.Input) (*spool.File, error) {
	if in.Reader != nil {
		return spool.Copy(in.Reader)
	}
	file, err := os.Open(in.Name)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	return spool.Copy(file)
}

// An ownership is the range of the letters that a reader delivers in which this shard's hits start.
type ownership struct {
	from, to     int64
	wholeRecords bool // whether a record goes whole with its first letter
}

var everything = ownership{to: math.MaxInt64}

// restrict narrows a span that starts at some letter of the input and some
// offset in its record, and reports whether any of it is owned.
func (o ownership) restrict(sp *span, letter, offset int64) bool {
	length := int64(sp.to - sp.from)
	if o.wholeRecords {
		letter -= offset
	}
	if o.wholeRecords || length == 0 {
		return o.from <= letter && letter < o.to
	}
	from, to := max(o.from-letter, 0), min(o.to-letter, length)
	sp.from, sp.to = sp.from+int(from), sp.from+int(to)
	return from < to
}

// openShare opens an input. One that cannot seek to its share is read once more, first, to count its letters.
func (r *run) openShare(s share, overlap int) (*seqio.Reader, ownership, error) {
	reader, err := seqio.Open(r.ctx, s.Input, r.options)
	if err != nil || s.To-s.From == s.Of {
		return reader, everything, err
	}
	if letters, ok, err := reader.Narrow(s.Share, overlap); ok || err != nil {
		return reader, ownership{to: letters}, err
	}
	letters, err := r.countLetters(s.Input)
	owned := ownership{wholeRecords: r.options.Shard.WholeRecords}
	owned.from, owned.to = s.Scaled(letters)
	if s.To == s.Of {
		owned.to = math.MaxInt64
	}
	return reader, owned, err
}

func (r *run) countLetters(in scan.Input) (letters int64, err error) {
	options := r.options
	options.Progress = nil
	reader, err := seqio.Open(r.ctx, in, options)
	if err != nil {
		return 0, err
	}
	defer reader.Close()
	var s seam
	for b := new(seqio.Block); !b.Last; letters += s.letters {
		if err := cmp.Or(r.ctx.Err(), reader.Next(b)); err != nil {
			return 0, err
		}
		s.measure(&b.Chunk)
	}
	return letters, nil
}
