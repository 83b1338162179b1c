package seqio

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"

	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/unzip"
)

const (
	maxInflated = 1 << 16
	trailerSize = 8
)

// endBlock is the empty BGZF block that ends a whole file.
const endBlock = "\x1f\x8b\x08\x04\x00\x00\x00\x00\x00\xff\x06\x00BC\x02\x00\x1b\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"

var errNoEndBlock = errors.New("the BGZF end block is missing, so the file is truncated; copy or download it again")

// A member is one BGZF block that a Block has claimed.
type member struct {
	offset     int64 // in the file
	from, to   int   // its deflated data, in Block.compressed
	crc        uint32
	size       int
	skip, keep int // the part of it that is wanted
}

// A bgzf source reads members one at a time, and lets the workers inflate them side by side.
type bgzf struct {
	stream
	r       *bufio.Reader
	offset  int64
	ended   bool   // whether the last member was the end block
	serial  source // takes over at a member that is plain gzip
	indexed *indexedRanges
}

// indexedRanges are the parts of a file to read, in virtual offsets: a member's offset, then 16 bits of offset in it.
type indexedRanges struct {
	open    func(offset int64) io.Reader
	ranges  []region.Interval
	started bool // on the first range
}

func (z *bgzf) claim(b *Block, size int) error {
	if z.serial != nil {
		return z.serial.claim(b, size)
	}
	b.compressed, b.Last = b.compressed[:0], false
	for goOn := z.waiter(); b.size < size && len(b.compressed) < 2*size && (b.size == 0 || goOn()); {
		if z.indexed != nil && !z.seek() {
			b.Last = true
			break
		}
		header, total := unzip.PeekBGZF(z.r)
		if total == 0 {
			return z.end(b)
		}
		if err := z.take(b, header, total); err != nil {
			return err
		}
	}
	b.buffer(b.size)
	b.drained = z.drained()
	return nil
}

// seek moves to the next member that is wanted, if there is one.
func (z *bgzf) seek() bool {
	in := z.indexed
	if in.started && in.ranges[0].End <= z.offset<<16 {
		in.ranges, in.started = in.ranges[1:], false
	}
	if len(in.ranges) > 0 && !in.started {
		z.offset, in.started = in.ranges[0].Start>>16, true
		z.r.Reset(in.open(z.offset))
	}
	return len(in.ranges) > 0
}

// end deals with what follows the last BGZF member.
func (z *bgzf) end(b *Block) error {
	b.buffer(b.size)
	switch _, err := z.r.Peek(1); {
	case z.indexed != nil:
		return errors.New("the index points where the file has no BGZF block; make it again with samtools index")
	case err == nil:
		z.serial = stream{unzip.NewReader(unzip.Gzip, z.r), z.ready}
	case err != io.EOF:
		return err
	case !z.ended:
		return errNoEndBlock
	default:
		b.Last = true
	}
	return nil
}

func (z *bgzf) take(b *Block, header, total int) error {
	if total < header+trailerSize {
		return corruptMember(z.offset, errors.New("it is shorter than its header"))
	}
	at := len(b.compressed)
	b.compressed = slices.Grow(b.compressed, total)[:at+total]
	if _, err := io.ReadFull(z.r, b.compressed[at:]); err != nil {
		return corruptMember(z.offset, err)
	}
	trailer := b.compressed[at+total-trailerSize:]
	size := binary.LittleEndian.Uint32(trailer[4:])
	if size > maxInflated {
		return corruptMember(z.offset, errors.New("it claims more than 64 KiB"))
	}
	m := member{z.offset, at + header, at + total - trailerSize, binary.LittleEndian.Uint32(trailer), int(size), 0, int(size)}
	if z.indexed != nil {
		within := func(virtual int64) int { return int(min(max(virtual-z.offset<<16, 0), int64(size))) }
		m.skip, m.keep = within(z.indexed.ranges[0].Start), within(z.indexed.ranges[0].End)
	}
	b.members, b.size = append(b.members, m), b.size+m.size
	z.offset, z.ended = z.offset+int64(total), string(b.compressed[at:]) == endBlock
	return nil
}

func corruptMember(offset int64, err error) error {
	return fmt.Errorf("block at byte %d: %w", offset, unzip.Explain(unzip.BGZF, err))
}

func (z *bgzf) load(b *Block) error {
	if len(b.members) == 0 {
		return nil
	}
	filled := 0
	for _, m := range b.members {
		out := b.data[filled:][:m.size]
		if err := b.inflater.inflate(out, b.compressed[m.from:m.to]); err != nil {
			return corruptMember(m.offset, err)
		}
		if crc32.ChecksumIEEE(out) != m.crc {
			return corruptMember(m.offset, errors.New("wrong checksum"))
		}
		if m.skip > 0 {
			copy(out, out[m.skip:m.keep])
		}
		filled += m.keep - m.skip
	}
	b.data = b.data[:filled]
	return nil
}

// An inflater is one worker's reusable decompressor.
type inflater struct {
	in    bytes.Buffer // of the readers that flate has a fast path for, the fastest
	flate io.ReadCloser
}

// inflate fills out, which must be exactly the size of the data.
func (f *inflater) inflate(out, deflated []byte) error {
	f.in = *bytes.NewBuffer(deflated)
	if f.flate == nil {
		f.flate = flate.NewReader(&f.in)
	} else if err := f.flate.(flate.Resetter).Reset(&f.in, nil); err != nil {
		return err
	}
	_, err := io.ReadFull(f.flate, out)
	if err == nil {
		if _, err = io.CopyN(io.Discard, f.flate, 1); errors.Is(err, io.EOF) {
			return nil
		}
	}
	if errors.As(err, new(flate.CorruptInputError)) {
		return err
	}
	return errors.New("wrong size")
}
