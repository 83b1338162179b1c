package seqio

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/biogo/hts/sam"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/scan"
)

// samFormat is cut between lines. hts's reader allocates for each record, and panics on a blank line.
type samFormat struct {
	options scan.Options
	lines   int64
}

func isSAMHeader(line []byte) bool {
	tag, _, _ := bytes.Cut(line[:min(len(line), 4)], []byte("\t"))
	return slices.Contains([]string{"@HD", "@SQ", "@RG", "@PG", "@CO"}, string(tag))
}

// isSAM judges a file by its first line: a header, or a record with numbers for flag, position and quality.
func isSAM(line []byte) bool {
	if len(line) > 3 && isSAMHeader(line) {
		return true
	}
	fields := bytes.SplitN(line, []byte("\t"), 6)
	if len(fields) < 6 || line[0] == '>' || line[0] == '@' {
		return false
	}
	return number(fields[1]) >= 0 && number(fields[3]) >= 0 && number(fields[4]) >= 0
}

// number returns the value of up to 18 digits, or -1.
func number(digits []byte) (n int64) {
	if len(digits) == 0 || len(digits) > 18 {
		return -1
	}
	for _, c := range digits {
		if c < '0' || c > '9' {
			return -1
		}
		n = 10*n + int64(c-'0')
	}
	return n
}

func (f *samFormat) frame(b *Block, data []byte) (whole, rest []byte, err error) {
	end := len(data)
	if !b.Last {
		end = bytes.LastIndexByte(data, '\n') + 1
	}
	b.framed.before = f.lines
	f.lines += int64(bytes.Count(data[:end], []byte("\n")))
	return data[:end], data[end:], nil
}

func (f *samFormat) decode(b *Block) error {
	for at, count := 0, b.framed.before+1; at < len(b.data); count++ {
		length, next := syntax{}.line(b.data, at)
		if text := b.data[at : at+length]; length > 0 && !isSAMHeader(text) {
			if err := f.decodeRecord(b, text); err != nil {
				return fmt.Errorf("line %d: %w", count, err)
			}
		}
		at = next
	}
	b.packLetters(0)
	return nil
}

// The fields of a record.
const (
	samName = iota
	samFlags
	samReference
	samPosition
	_
	samCIGAR
	_
	_
	_
	samSequence
	samQuality
	samFields
)

func (f *samFormat) decodeRecord(b *Block, text []byte) error {
	var fields [samFields][]byte
	for i, at := 0, 0; i < samFields; i++ {
		if at > len(text) {
			return fmt.Errorf("a SAM record has at least %d fields, but this has %d; is the file truncated?", samFields, i)
		}
		end := indexFrom(text, at, '\t')
		fields[i], at = text[at:end], end+1
		if len(fields[i]) == 0 {
			return fmt.Errorf("field %d is empty; SAM has * for a missing value", i+1)
		}
	}
	flagBits, position, sequence := number(fields[samFlags]), number(fields[samPosition]), fields[samSequence]
	if string(sequence) == "*" {
		sequence = nil
	}
	switch quality := fields[samQuality]; {
	case text[0] == '@':
		return fmt.Errorf("%s is neither a header nor a read's name", fault.Quote(fields[samName]))
	case flagBits < 0 || flagBits > 0xffff:
		return fmt.Errorf("the flag %s is no number from 0 to 65535", fault.Quote(fields[samFlags]))
	case position < 0:
		return fmt.Errorf("the position %s is no number", fault.Quote(fields[samPosition]))
	case string(quality) != "*" && len(quality) != len(sequence):
		return fmt.Errorf("the read has %d bases but %d qualities; is the file truncated?", len(sequence), len(quality))
	}
	flags := sam.Flags(flagBits)
	if !isPrimary(flags) {
		return nil
	}
	a := scan.Alignment{Start: position - 1}
	if string(fields[samReference]) != "*" {
		a.Reference = fields[samReference]
	}
	var err error
	if a.CIGAR, err = b.parseCIGAR(fields[samCIGAR]); err != nil {
		return err
	}
	if err := cmp.Or(checkName(fields[samName]), b.addAlignment(a, flags, len(sequence), &f.options)); err != nil {
		return err
	}
	start := len(b.letters)
	b.letters = appendAsSequenced(b.letters, sequence, flags&sam.Reverse != 0)
	b.addRecord(b.readTitle(fields[samName], flags), start, len(b.letters))
	return nil
}

// parseCIGAR returns a CIGAR in BAM's form.
func (b *Block) parseCIGAR(text []byte) ([]byte, error) {
	if string(text) == "*" {
		return nil, nil
	}
	start := len(b.arena)
	for rest := text; len(rest) > 0; {
		digits := 0
		for digits < len(rest)-1 && rest[digits] <= '9' {
			digits++
		}
		length, op := number(rest[:digits]), strings.IndexByte("MIDNSHP=X", rest[digits])
		if length < 0 || length >= 1<<28 || op < 0 {
			return nil, fmt.Errorf("%s is no CIGAR", fault.Quote(text))
		}
		b.arena, rest = binary.LittleEndian.AppendUint32(b.arena, uint32(length)<<4|uint32(op)), rest[digits+1:]
	}
	return b.arena[start:], nil
}

// samBases maps a byte of SAM to a base, and to its complement. SAM allows
// any letter, and like BAM knows no case. Other bytes stay, to be refused.
var samBases = func() (tables [2][256]byte) {
	for i := range 256 {
		c, class := letters.Upper(byte(i)), letters.InMotif(encode.DNA)[i]
		switch {
		case class.Size() == 1:
			tables[0][i], tables[1][i] = c, letters.Bases[class.Complement().First()]
		case 'A' <= c && c <= 'Z':
			tables[0][i], tables[1][i] = 'N', 'N'
		default:
			tables[0][i], tables[1][i] = c, c
		}
	}
	return tables
}()

func appendAsSequenced(dst, sequence []byte, reverse bool) []byte {
	dst = append(dst, sequence...)
	added, table := dst[len(dst)-len(sequence):], &samBases[0]
	if reverse {
		slices.Reverse(added)
		table = &samBases[1]
	}
	for i, c := range added {
		added[i] = table[c]
	}
	return dst
}
