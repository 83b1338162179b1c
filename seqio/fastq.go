package seqio

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
)

// fastq is cut between records. No pattern of bytes marks where one starts, since a
// line of qualities may begin with '@'. So each worker guesses, and indexes its block
// from there; in its turn, the parse that comes from the block before proves the guess or replaces it.
//
// biogo's reader shortens wrapped reads, and accepts a truncated file.
type fastq struct {
	syntax
	records int64
	shard   bool // whether the first record is not the file's
}

// A syntax is how lines end. Unless it is literal, blanks before the end count for nothing.
type syntax struct{ literal bool }

// A read is a record's bytes. Its sequence may hold line ends.
type read struct {
	title, sequence []byte
	length          int
}

// A fastqIndex lists a block's reads: those before the guess, from it, and after them.
type fastqIndex struct {
	head, guessed, tail []read
	from, to            int // of the guessed reads in the block's own bytes
	proven              bool
}

func (x *fastqIndex) reset() {
	*x = fastqIndex{head: x.head[:0], guessed: x.guessed[:0], tail: x.tail[:0], from: -1}
}

func (x *fastqIndex) guess(s syntax, data []byte) {
	const tries = 16
	for at, try := 0, 0; try < tries && at < len(data); at = indexFrom(data, at, '\n') + 1 {
		if data[at] != '@' {
			continue
		}
		x.guessed, x.to, _ = s.parseReads(x.guessed[:0], data, at, len(data), false)
		if len(x.guessed) > 0 {
			x.from = at
			return
		}
		try++
	}
}

func (f *fastq) frame(b *Block, data []byte) (whole, rest []byte, err error) {
	x, at := &b.framed.fastqIndex, 0
	if from := b.framed.carried + x.from; x.from >= 0 {
		if x.head, at, err = f.parseReads(x.head, data, 0, from, b.Last); at == from {
			at, x.proven = b.framed.carried+x.to, true
		}
	}
	if err == nil {
		x.tail, at, err = f.parseReads(x.tail, data, at, len(data), b.Last)
	}
	for _, reads := range x.reads() {
		f.records += int64(len(reads))
	}
	if err != nil {
		place := fmt.Sprintf("record %d", f.records+1)
		if f.shard {
			place += " of this shard"
		}
		if title := data[at:indexFrom(data, at, '\n')]; title[0] == '@' {
			place += " (" + fault.Quote(scan.Name(title[1:])) + ")"
		}
		return nil, nil, fmt.Errorf("%s: %w", place, err)
	}
	return data[:at], data[at:], nil
}

func (x *fastqIndex) reads() [3][]read {
	if !x.proven {
		return [3][]read{x.head, x.tail}
	}
	return [3][]read{x.head, x.guessed, x.tail}
}

var errIncomplete = errors.New("the file ends inside it, so it is truncated; copy or download it again")

// parseReads appends the whole records of data that start in a range, and returns where the next starts.
// Unless data is final, a record that runs off its end is left for later.
func (s syntax) parseReads(reads []read, data []byte, at, to int, final bool) ([]read, int, error) {
	for at < to {
		if c := data[at]; isLineEnd(c) || c == ' ' || c == '\t' {
			at++
			continue
		}
		reads = append(reads, read{}) // filled in place, since copying a record costs as much as parsing it
		next, err := s.parseRead(&reads[len(reads)-1], data, at, final)
		if err != nil {
			if errors.Is(err, errIncomplete) && !final {
				err = nil
			}
			return reads[:len(reads)-1], at, err
		}
		at = next
	}
	return reads, at, nil
}

// line returns the length of the line at a position without its end, and where the next one starts.
func (s syntax) line(data []byte, at int) (length, next int) {
	text := data[at:]
	length = bytes.IndexByte(text, '\n')
	if length < 0 {
		length = len(text)
	}
	next = at + length + 1
	for ; length > 0; length-- {
		if c := text[length-1]; c != '\r' && (s.literal || c != ' ' && c != '\t') {
			break
		}
	}
	return length, next
}

func (s syntax) parseRead(r *read, data []byte, at int, final bool) (next int, err error) {
	length, next := s.line(data, at)
	if data[at] != '@' && (final || next <= len(data) || length > 100) { // with enough of the line to show
		return 0, fmt.Errorf("expected '@' and a name, but found %s; is the quality before it too long?", fault.Quote(data[at:at+length]))
	}
	r.title = data[at+1 : at+length]
	if err := checkName(r.title); err != nil {
		return 0, err
	}
	for start := next; ; {
		at = next
		if at >= len(data) {
			return 0, errIncomplete
		}
		if data[at] == '+' {
			break
		}
		if data[at] == '@' {
			return 0, errors.New("its '+' line and its quality are missing")
		}
		length, next = s.line(data, at)
		r.sequence, r.length = data[start:at+length], r.length+length
	}
	next = at + 2
	if next > len(data) || data[at+1] != '\n' {
		_, next = s.line(data, at)
	}
	qualities := 0
	for qualities < r.length && next < len(data) {
		length, next = s.line(data, next)
		qualities += length
	}
	switch {
	case next > len(data) && !final, qualities < r.length:
		return 0, errIncomplete
	case qualities > r.length:
		return 0, fmt.Errorf("its quality does not have one letter for each of its %d bases", r.length)
	}
	return min(next, len(data)), nil
}

func (f *fastq) decode(b *Block) error {
	letters := slices.Grow(b.letters, len(b.data)/2)
	for _, reads := range b.framed.reads() {
		for i := range reads {
			r, start := &reads[i], len(letters)
			if len(r.sequence) == r.length {
				letters = append(letters, r.sequence...)
			} else {
				for part := range bytes.Lines(r.sequence) {
					length, _ := f.line(part, 0)
					letters = append(letters, part[:length]...)
				}
			}
			b.addRecord(r.title, start, len(letters))
		}
	}
	b.letters = letters
	b.packLetters(0)
	return nil
}

// boundary returns the start of a FASTQ record a little after an offset, or the file's size.
// It trusts a start from which several records parse, and takes the end of the last of them:
// a false start in wrapped qualities either fails or falls into step.
// Were it ever wrong, the shard that ends there would fail as truncated.
func (s syntax) boundary(f *plainFile, offset int64) (int64, error) {
	const proof = 6
	if offset == 0 || offset == f.end {
		return offset, nil
	}
	for size := int64(16 << 10); size <= 8*maxRecord; size *= 2 {
		data := make([]byte, min(size, f.end-offset))
		if err := readAt(f.file, data, offset); err != nil {
			return 0, err
		}
		final := offset+int64(len(data)) == f.end
		at := indexFrom(data, 0, '\n') + 1
		for ; at < len(data); at = indexFrom(data, at, '\n') + 1 {
			if length, _ := s.line(data, at); data[at] != '@' || length < 2 {
				continue
			}
			end, err := s.skipReads(data, at, proof, final)
			if err == nil {
				return offset + int64(end), nil
			}
			if errors.Is(err, errIncomplete) && !final {
				break // it needs more data
			}
		}
		if final {
			break
		}
	}
	return f.end, nil
}

// skipReads returns the end of some records in a row. Those with no name or no bases, which qualities easily mimic, do not count.
func (s syntax) skipReads(data []byte, at, count int, final bool) (end int, err error) {
	for count > 0 && err == nil {
		at = len(data) - len(bytes.TrimLeft(data[at:], " \t\r\n"))
		if at == len(data) {
			return 0, errIncomplete
		}
		var r read
		at, err = s.parseRead(&r, data, at, final)
		if len(r.title) > 0 && r.length > 0 {
			count--
		}
	}
	return at, err
}
