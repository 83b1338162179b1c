package seqio

import (
	"bytes"
	"slices"

	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/simd"
)

// fasta may be cut anywhere but inside a header or a comment, so a record of any length streams through.
// biogo's reader holds whole records, and can drop a last line that has no end.
type fasta struct {
	literal bool // whether blanks, digits and ';' are letters too
	midLine bool // whether the last block ended inside a line of sequence
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// lastLine returns where the last line of data starts: 0 if it has no line end.
func lastLine(data []byte) int {
	// LastIndexAny is slow, and a line may be a whole chromosome.
	for to, step := len(data), 256; to > 0; to, step = to-step, min(2*step, 4096) {
		from := max(0, to-step)
		if part := data[from:to]; bytes.IndexByte(part, '\n') >= 0 || bytes.IndexByte(part, '\r') >= 0 {
			return from + bytes.LastIndexAny(part, "\r\n") + 1
		}
	}
	return 0
}

func (f *fasta) isMark(c byte) bool { return c == '>' || c == ';' && !f.literal }

func (f *fasta) frame(b *Block, data []byte) (whole, rest []byte, err error) {
	b.framed.midLine = f.midLine
	start := lastLine(data)
	if b.Last || start == 0 && (f.midLine || len(data) == 0) {
		return data, nil, nil
	}
	rest = data[start:]
	f.midLine = len(rest) > 0 && !f.isMark(rest[0])
	if f.midLine || len(rest) == 0 {
		return data, nil, nil
	}
	if rest[0] == ';' {
		return data[:start], rest[:1], nil
	}
	// Only the name is kept, so a description may be of any length.
	_, nameEnd := scan.FirstWord(rest[1:])
	return data[:start], rest[:min(len(rest), nameEnd+2)], checkName(rest[1:])
}

func (f *fasta) decode(b *Block) error {
	b.Continues, b.Open = true, !b.Last
	b.Records = append(b.Records, scan.Record{})
	if err := f.gather(b, b.data, b.framed.midLine); err != nil {
		return err
	}
	b.packLetters(0)
	return nil
}

// gather sets b.letters to those of data. They extend b's last record, and each header adds another.
func (f *fasta) gather(b *Block, data []byte, midLine bool) error {
	letters := slices.Grow(b.letters[:0], len(data)+simd.SqueezeSlack)
	letters = letters[:cap(letters)]
	n, ends := 0, lineEnds{data: data, lf: -1, cr: -1}
	for i := 0; i < len(data); {
		if !f.literal {
			written, read := simd.Squeeze(letters[n:], data[i:])
			n, i = n+written, i+read
			if i == len(data) {
				break
			}
		}
		switch c := data[i]; {
		case f.isMark(c) && (i == 0 && !midLine || i > 0 && isLineEnd(data[i-1])):
			end := ends.next(i)
			if title := data[i+1 : end]; c == '>' {
				if err := checkName(title); err != nil {
					return err
				}
				b.Records[len(b.Records)-1].End = n
				b.addRecord(title, n, n)
			}
			i = end + 1
		case f.literal:
			end := ends.next(i)
			n, i = n+copy(letters[n:], data[i:end]), end+1
		case c == ' ' || '\t' <= c && c <= '\f' || '0' <= c && c <= '9':
			i++
		default:
			letters[n] = c
			n, i = n+1, i+1
		}
	}
	b.letters, b.Records[len(b.Records)-1].End = letters[:n], n
	return nil
}

// lineEnds remembers the next line end of each kind, so that a kind that a file lacks is sought once.
type lineEnds struct {
	data   []byte
	lf, cr int
}

func (e *lineEnds) next(from int) int {
	if e.lf < from {
		e.lf = indexFrom(e.data, from, '\n')
	}
	if e.cr < from {
		e.cr = indexFrom(e.data, from, '\r')
	}
	return min(e.lf, e.cr)
}

// indexFrom returns the position of the next c, or the length of data.
func indexFrom(data []byte, from int, c byte) int {
	if i := bytes.IndexByte(data[from:], c); i >= 0 {
		return from + i
	}
	return len(data)
}

// plainText is a file with no header: one record, named after the file, in which line ends are letters too.
type plainText struct{ name []byte }

func (plainText) frame(_ *Block, data []byte) (whole, rest []byte, err error) { return data, nil, nil }

func (t plainText) decode(b *Block) error {
	b.Continues, b.Open = b.Number > 0, !b.Last
	at, _ := b.Text.AppendLetters(b.data)
	b.Records = append(b.Records, scan.Record{Title: bytes.ReplaceAll(t.name, []byte(" "), []byte("_")), Start: at, End: b.Text.Len()})
	return nil
}
