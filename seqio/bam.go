package seqio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/biogo/hts/sam"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
)

const (
	bamMagic = "BAM\x01"
	// bamFixed is the size of a record's fields before its name.
	bamFixed      = 32
	maxReferences = 100_000_000
)

// bamFormat is cut between records. hts's reader refuses common headers, allocates for
// each read, ignores the CG tag, and takes a file cut at a block's end for whole.
type bamFormat struct {
	options    scan.Options
	references int
	names      [][]byte // of the references, if the options need them
	records    int64
}

func (o *opener) openBAM(ahead *lookahead) error {
	f := &bamFormat{options: o.options}
	if err := f.readHeader(ahead); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the file ends inside the BAM header, so it is truncated or corrupt; copy or download it again")
	} else if err != nil {
		return err
	}
	o.format = f
	o.useBAMIndex(f)
	return nil
}

// readHeader skips the text, which may be missing or odd, and trusts the binary list of references.
func (f *bamFormat) readHeader(r io.Reader) error {
	length := func(what string, limit int) (int, error) {
		var field [4]byte
		if _, err := io.ReadFull(r, field[:]); err != nil {
			return 0, err
		}
		n := binary.LittleEndian.Uint32(field[:])
		if n > uint32(limit) {
			return 0, fmt.Errorf("the BAM header gives %d as %s, above the limit of %d; the file is corrupt", n, what, limit)
		}
		return int(n), nil
	}
	if _, err := io.CopyN(io.Discard, r, int64(len(bamMagic))); err != nil {
		return err
	}
	text, err := length("the length of its text", 1<<31-1)
	if err == nil {
		_, err = io.CopyN(io.Discard, r, int64(text))
	}
	if err == nil {
		f.references, err = length("the number of references", maxReferences)
	}
	for i := 0; i < f.references && err == nil; i++ {
		var n int
		if n, err = length("the length of a name", scan.MaxName); err == nil {
			entry := make([]byte, n+4) // the reference's length follows
			if _, err = io.ReadFull(r, entry); f.options.Reference || f.options.Regions != nil {
				f.names = append(f.names, bytes.TrimRight(entry[:n], "\x00"))
			}
		}
	}
	return err
}

func (f *bamFormat) frame(b *Block, data []byte) (whole, rest []byte, err error) {
	b.framed.before = f.records
	for rest = data; len(rest) >= 4; f.records++ {
		size := binary.LittleEndian.Uint32(rest)
		if size < bamFixed || size > maxRecord {
			return nil, nil, fmt.Errorf("record %d claims %d bytes, outside the limits of %d and %d MiB; the file is corrupt", f.records+1, size, bamFixed, maxRecord>>20)
		}
		if int(size) > len(rest)-4 {
			break
		}
		rest = rest[4+size:]
	}
	if b.Last && len(rest) > 0 {
		return nil, nil, fmt.Errorf("record %d: %w", f.records+1, errIncomplete)
	}
	return data[:len(data)-len(rest)], rest, nil
}

func (f *bamFormat) decode(b *Block) error {
	for rest, count := b.data, b.framed.before+1; len(rest) > 0; count++ {
		end := 4 + binary.LittleEndian.Uint32(rest)
		if err := f.decodeRecord(b, rest[4:end]); err != nil {
			return fmt.Errorf("record %d: %w; the file is corrupt", count, err)
		}
		rest = rest[end:]
	}
	return nil
}

func (f *bamFormat) decodeRecord(b *Block, r []byte) error {
	le := binary.LittleEndian
	reference, flags, length := int(int32(le.Uint32(r))), sam.Flags(le.Uint16(r[14:])), int(le.Uint32(r[16:]))
	cigarAt := bamFixed + int(r[8])
	sequenceAt := cigarAt + 4*int(le.Uint16(r[12:]))
	tagsAt := sequenceAt + (length+1)/2 + length
	switch {
	case tagsAt > len(r):
		return fmt.Errorf("its fields need %d bytes, but it has %d", tagsAt, len(r))
	case reference < -1 || reference >= f.references:
		return fmt.Errorf("it lies on reference %d of %d", reference+1, f.references)
	case !isPrimary(flags):
		return nil
	}
	name := bytes.TrimSuffix(r[bamFixed:cigarAt], []byte{0})
	a := scan.Alignment{Start: int64(int32(le.Uint32(r[4:]))), CIGAR: longCIGAR(r[cigarAt:sequenceAt], length, r[tagsAt:])}
	if reference >= 0 {
		a.Reference = name[:0]
		if f.names != nil {
			a.Reference = f.names[reference]
		}
	}
	if err := b.addAlignment(a, flags, length, &f.options); err != nil {
		return fmt.Errorf("read %s: %w", fault.Quote(name), err)
	}
	at := b.Text.AppendNibbles(r[sequenceAt:], length, flags&sam.Reverse != 0)
	b.addRecord(b.readTitle(name, flags), at, at+length)
	return nil
}

// longCIGAR returns the CIGAR in the CG tag, if the record's own only clips the whole read to stand in for it.
func longCIGAR(cigar []byte, length int, tags []byte) []byte {
	if len(cigar) == 0 || binary.LittleEndian.Uint32(cigar) != uint32(length)<<4|uint32(sam.CigarSoftClipped) {
		return cigar
	}
	for len(tags) > 3 {
		size := tagSize(tags[2], tags[3:])
		if size <= 0 || size > len(tags)-3 {
			break
		}
		if string(tags[:4]) == "CGBI" || string(tags[:4]) == "CGBi" {
			return tags[8 : 3+size]
		}
		tags = tags[3+size:]
	}
	return cigar
}

// tagSize returns the size of a value of some type, or 0 if that cannot be told.
func tagSize(kind byte, value []byte) int {
	switch kind {
	case 'A', 'c', 'C':
		return 1
	case 's', 'S':
		return 2
	case 'i', 'I', 'f':
		return 4
	case 'd':
		return 8
	case 'Z', 'H':
		return bytes.IndexByte(value, 0) + 1
	case 'B':
		if len(value) >= 5 {
			return 5 + tagSize(value[0], nil)*int(binary.LittleEndian.Uint32(value[1:]))
		}
	}
	return 0
}
