package seqio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/spool"
)

const (
	twoBitMagic      = 0x1a412743
	twoBitHeaderSize = 16
)

func isTwoBit(head []byte) bool {
	return len(head) >= 4 && (binary.LittleEndian.Uint32(head) == twoBitMagic || binary.BigEndian.Uint32(head) == twoBitMagic)
}

// A twoBit is a file in UCSC's .2bit format, of either byte order.
type twoBit struct {
	file       io.ReaderAt
	size       int64
	order      binary.ByteOrder
	offsetSize int
	records    uint32
	masks      bool // whether lower case matters
}

var errShortTwoBit = errors.New("the .2bit file ends early, so it is truncated or corrupt; copy or download it again")

func (o *opener) openTwoBit(content io.Reader) error {
	t := &twoBit{order: binary.LittleEndian, masks: o.options.SkipMasked}
	bytesPerLetter := 0.25
	if o.plain != nil {
		t.file, t.size = o.file, o.info.Size()
	} else {
		// The format needs seeking.
		file, err := spool.Copy(content)
		if err != nil {
			return err
		}
		t.file, t.size, bytesPerLetter, o.closers = file, file.Size, 0, append(o.closers, file)
	}
	header, err := t.bytes(0, twoBitHeaderSize)
	if err != nil {
		return err
	}
	if t.order.Uint32(header) != twoBitMagic {
		t.order = binary.BigEndian
	}
	version := t.order.Uint32(header[4:])
	if version > 1 {
		return fmt.Errorf("the .2bit version is %d, but only 0 and 1 exist; the file is corrupt", version)
	}
	t.offsetSize, t.records = 4<<version, t.order.Uint32(header[8:])
	o.seek(t.entries, bytesPerLetter)
	return nil
}

// bytes reads a range, which is checked against the file before any memory is taken for it.
func (t *twoBit) bytes(offset, n int64) ([]byte, error) {
	if offset < 0 || n > t.size-offset {
		return nil, errShortTwoBit
	}
	p := make([]byte, n)
	return p, readAt(t.file, p, offset)
}

// entries streams the index, so that the number of records costs no memory.
func (t *twoBit) entries(yield func(*entry, error) bool) {
	index := bufio.NewReader(io.NewSectionReader(t.file, twoBitHeaderSize, t.size-twoBitHeaderSize))
	for range t.records {
		n, err := index.ReadByte()
		fields := make([]byte, int(n)+t.offsetSize)
		if err == nil {
			_, err = io.ReadFull(index, fields)
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errShortTwoBit
		}
		var e *entry
		if err == nil {
			offset := int64(t.order.Uint32(fields[n:]))
			if t.offsetSize == 8 {
				offset = int64(t.order.Uint64(fields[n:]))
			}
			if e, err = t.entry(fields[:n], offset); err != nil {
				err = fmt.Errorf("record %s: %w", fault.Quote(fields[:n]), err)
			}
		}
		if !yield(e, err) || err != nil {
			return
		}
	}
}

// entry reads a record's length, and finds its lists of unknown and masked runs, and its bases.
func (t *twoBit) entry(name []byte, offset int64) (*entry, error) {
	var counts, places [3]int64 // of the bases, the unknown runs and the masked runs
	for i := range counts {
		field, err := t.bytes(offset, 4)
		if err != nil {
			return nil, err
		}
		counts[i], places[i] = int64(t.order.Uint32(field)), offset+4
		offset += 4
		if i > 0 {
			offset += 8 * counts[i]
		}
	}
	length, bases := counts[0], offset+4
	if bases+(length+3)/4 > t.size {
		return nil, errShortTwoBit
	}
	unknown := sync.OnceValues(func() ([]region.Interval, error) { return t.runs(name, places[1], counts[1], length) })
	masked := sync.OnceValues(func() ([]region.Interval, error) { return t.runs(name, places[2], counts[2], length) })

	return &entry{name, length, func(b *Block, from, to int64) error {
		if err := readAt(t.file, b.buffer(int((to+3)/4-from/4)), bases+from/4); err != nil {
			return err
		}
		r := &b.Records[len(b.Records)-1]
		r.Start = b.Text.AppendTwoBit(b.data) + int(from%4)
		r.End = r.Start + int(to-from)
		mark := func(list func() ([]region.Interval, error), set func(from, to int)) error {
			runs, err := list()
			for _, run := range region.Overlapping(runs, from, to) {
				set(r.Start+int(max(run.Start, from)-from), r.Start+int(min(run.End, to)-from))
			}
			return err
		}
		if err := mark(unknown, b.Text.SetUnknown); err != nil || !t.masks {
			return err
		}
		return mark(masked, b.Text.SetMasked)
	}}, nil
}

// runs reads a list of starts, and then one of lengths.
func (t *twoBit) runs(name []byte, offset, count, length int64) ([]region.Interval, error) {
	if count == 0 {
		return nil, nil
	}
	lists, err := t.bytes(offset, 8*count)
	if err != nil {
		return nil, err
	}
	runs := make([]region.Interval, count)
	for i := range count {
		start := int64(t.order.Uint32(lists[4*i:]))
		runs[i] = (region.Interval{Start: start, End: start + int64(t.order.Uint32(lists[4*(count+i):]))})
		if runs[i].End > length {
			return nil, fmt.Errorf("record %s has a run of N or of lower case past its end; the file is corrupt", fault.Quote(name))
		}
	}
	return region.Join(runs), nil
}
