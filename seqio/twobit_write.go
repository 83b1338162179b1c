package seqio

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/spool"
)

// Pack writes the records of all inputs to w as one UCSC .2bit file, with their lower case
// and their runs of unknown bases. It reports whether an unknown base was another letter than N, which the format cannot keep.
func Pack(ctx context.Context, w io.Writer, inputs []scan.Input, options scan.Options) (lossy bool, err error) {
	return pack(ctx, w, inputs, options, math.MaxUint32)
}

// pack writes the 64-bit version of the format if the file would be larger than maxShort.
func pack(ctx context.Context, w io.Writer, inputs []scan.Input, options scan.Options, maxShort int64) (lossy bool, err error) {
	// The index comes first, and each record's runs before its bases, so the bases wait in a temporary file.
	bases, err := spool.New()
	if err != nil {
		return false, err
	}
	defer bases.Close() //nolint:errcheck // it is thrown away
	p := packer{bases: bufio.NewWriterSize(bases, defaultBlock), names: map[string]bool{}}
	options.Alphabet, options.SkipMasked = encode.DNA, true
	for _, in := range inputs {
		if err := p.addInput(ctx, in, options); err != nil {
			return false, fault.In(in.Name, err)
		}
	}
	if err := cmp.Or(p.flush(true), p.bases.Flush()); err != nil {
		return false, err
	}
	return p.lossy, p.write(w, bases, maxShort)
}

type packer struct {
	records []packedRecord
	names   map[string]bool
	lossy   bool

	bases         *bufio.Writer
	pending, next packed.Text // bases not yet written
	scratch       []byte
}

type packedRecord struct {
	name            string
	length          int64
	unknown, masked []region.Interval
}

func (r *packedRecord) size() int64 {
	return 16 + 8*int64(len(r.unknown)+len(r.masked)) + (r.length+3)/4
}

func (p *packer) addInput(ctx context.Context, in scan.Input, options scan.Options) error {
	r, err := Open(ctx, in, options)
	if err != nil {
		return err
	}
	defer r.Close()
	for b := new(Block); !b.Last; {
		if err := cmp.Or(ctx.Err(), r.Next(b)); err != nil {
			return err
		}
		p.lossy = p.lossy || hasAmbiguity(b)
		for i, record := range b.Records {
			if b.IsPreamble(i) {
				continue
			}
			if err := p.add(&b.Text, record); err != nil {
				return err
			}
		}
	}
	return nil
}

// hasAmbiguity reports whether b's letters hold an unknown base other than N.
func hasAmbiguity(b *Block) (found bool) {
	if len(b.letters) > 0 {
		start := b.Text.Len() - len(b.letters)
		b.Text.UnknownRuns(start, b.Text.Len(), func(from, to int) {
			found = found || len(bytes.Trim(b.letters[from-start:to-start], "Nn")) > 0
		})
	}
	return found
}

func (p *packer) add(text *packed.Text, r scan.Record) error {
	if !r.Resumes {
		name := string(scan.Name(r.Title))
		if len(name) > math.MaxUint8 {
			return fmt.Errorf("the name %s is longer than the 255 bytes that .2bit allows", fault.Quote(name))
		}
		if p.names[name] {
			return fmt.Errorf("two records are named %s, which .2bit does not allow; rename one", fault.Quote(name))
		}
		if err := p.flush(true); err != nil {
			return err
		}
		p.names[name], p.records = true, append(p.records, packedRecord{name: name})
	}
	record := &p.records[len(p.records)-1]
	extend := func(runs *[]region.Interval) func(from, to int) {
		return func(from, to int) {
			run := region.Interval{Start: record.length + int64(from-r.Start), End: record.length + int64(to-r.Start)}
			if last := len(*runs) - 1; last >= 0 && (*runs)[last].End == run.Start {
				(*runs)[last].End = run.End
			} else {
				*runs = append(*runs, run)
			}
		}
	}
	text.UnknownRuns(r.Start, r.End, extend(&record.unknown))
	text.MaskedRuns(r.Start, r.End, extend(&record.masked))
	record.length += int64(r.End - r.Start)
	if record.length > math.MaxUint32 {
		return fmt.Errorf("record %s is longer than the %d bases that .2bit allows", fault.Quote(record.name), uint32(math.MaxUint32))
	}
	p.pending.Append(text, r.Start, r.End)
	return p.flush(false)
}

// flush writes the pending bases that fill whole bytes, or at a record's end all of them.
func (p *packer) flush(all bool) error {
	end := max(p.pending.Len(), packed.Margin)
	if !all {
		end &^= 3
	}
	p.scratch = p.pending.TwoBit(p.scratch[:0], packed.Margin, end)
	p.next.Reset(encode.DNA, 0, false)
	if end < p.pending.Len() {
		p.next.Append(&p.pending, end, p.pending.Len())
	}
	p.pending, p.next = p.next, p.pending
	_, err := p.bases.Write(p.scratch)
	return err
}

func (p *packer) write(w io.Writer, bases io.ReaderAt, maxShort int64) error {
	offset, body := int64(twoBitHeaderSize), int64(0)
	for _, r := range p.records {
		offset, body = offset+int64(1+len(r.name)+4), body+r.size()
	}
	var version int64
	if offset+body > maxShort {
		version, offset = 1, offset+4*int64(len(p.records))
	}
	// A bufio.Writer keeps its first error, which Flush returns.
	out := bufio.NewWriterSize(w, defaultBlock)
	put := func(fields ...int64) {
		for _, field := range fields {
			_, _ = out.Write(binary.LittleEndian.AppendUint32(out.AvailableBuffer(), uint32(field)))
		}
	}
	put(twoBitMagic, version, int64(len(p.records)), 0)
	for _, r := range p.records {
		_, _ = out.Write(append([]byte{byte(len(r.name))}, r.name...))
		put(offset)
		if version == 1 {
			put(offset >> 32)
		}
		offset += r.size()
	}
	spooled := bufio.NewReader(io.NewSectionReader(bases, 0, math.MaxInt64))
	for _, r := range p.records {
		put(r.length)
		for _, runs := range [][]region.Interval{r.unknown, r.masked} {
			put(int64(len(runs)))
			for _, run := range runs {
				put(run.Start)
			}
			for _, run := range runs {
				put(run.End - run.Start)
			}
		}
		put(0)
		if _, err := io.CopyN(out, spooled, (r.length+3)/4); err != nil {
			return err
		}
	}
	return out.Flush()
}
