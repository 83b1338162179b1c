package motif

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/textfile"
)

// Options help Read. The zero Options suit most files.
type Options struct {
	Alphabet encode.Alphabet
	// SequenceColumns and NameColumn pick the columns of a table, by header or by number from 1.
	SequenceColumns []string
	NameColumn      string
	// Name names a matrix that has no name in the file.
	Name string
	// Note, unless nil, is told of anything that was skipped or assumed, such as a title.
	Note func(message string)
}

func (o *Options) notef(format string, args ...any) { o.Note(fmt.Sprintf(format, args...)) }

// ErrNone is Read's error for a file that has no motifs.
var ErrNone = errors.New("it has no motifs")

// Read returns the distinct motifs of a list, a table, FASTA, or a JASPAR, PFM, MEME,
// HOMER or TRANSFAC file. The kind, the compression and the encoding are told from the content.
func Read(r io.Reader, o Options) ([]Motif, error) {
	// Notes wait for success, so that an error stands alone.
	var notes []string
	tell := o.Note
	o.Note = func(message string) { notes = append(notes, message) }
	text, err := textfile.Read(r, o.Alphabet == encode.Text, o.Note)
	if err != nil {
		return nil, err
	}
	motifs, err := readerFor(text, o.Alphabet)(text, &o)
	if err != nil {
		return nil, err
	}
	if len(motifs) == 0 {
		return nil, ErrNone
	}
	for i := 0; i < len(notes) && tell != nil; i++ {
		tell(notes[i])
	}
	return Distinct(motifs), nil
}

func readerFor(text string, a encode.Alphabet) func(string, *Options) ([]Motif, error) {
	head := text[:min(len(text), 64<<10)]
	first, headers := true, false
	for number, line := range textfile.Lines(head) {
		switch trimmed := strings.TrimSpace(line); {
		case isBlankOrComment(trimmed):
			continue
		case a == encode.Text && trimmed[0] != '>':
			return readLiterals
		case trimmed[0] == '>' && (first || headers):
			return readRecords
		case strings.HasPrefix(trimmed, "MEME version"), strings.HasPrefix(trimmed, memeMatrix):
			return readMEME
		case isTRANSFACHeading(trimmed):
			return readTRANSFAC
		case isMatrixRow(trimmed) && (first || baseIndex(trimmed[:1]) == 0 && number < 10):
			return readBareMatrix
		default:
			// A title or an old-style comment may stand above FASTA.
			headers = (first || headers) && (trimmed[0] == ';' || first && !judge(trimmed, a).motif)
		}
		first = false
	}
	return readTable
}

func isBlankOrComment(trimmed string) bool { return trimmed == "" || trimmed[0] == '#' }

func atLine(number int, err error) error { return fmt.Errorf("line %d: %w", number, err) }

// A line is one that has content.
type line struct {
	number int
	text   string
}

// readRecords reads FASTA, and the matrix formats that look like it: JASPAR and HOMER.
func readRecords(text string, o *Options) ([]Motif, error) {
	motifs := make([]Motif, 0, strings.Count(text, ">"))
	var header line
	var body []line
	finish := func() error {
		if header.number == 0 {
			if len(body) > 0 {
				o.notef("skipped the title on line %d", body[0].number)
			}
			return nil
		}
		m, err := readRecord(header, body, o)
		motifs = append(motifs, m)
		return err
	}
	for number, text := range textfile.Lines(text) {
		trimmed := strings.TrimSpace(text)
		switch {
		case o.Alphabet == encode.Text && text != "" && text[0] != '>' && header.number > 0:
			body = append(body, line{number, text})
		case isBlankOrComment(trimmed) || trimmed[0] == ';':
		case trimmed[0] != '>':
			body = append(body, line{number, trimmed})
		default:
			if err := finish(); err != nil {
				return nil, err
			}
			header, body = line{number, trimmed[1:]}, body[:0]
		}
	}
	return motifs, finish()
}

func readRecord(header line, body []line, o *Options) (Motif, error) {
	name := strings.TrimSpace(header.text)
	if end := strings.IndexAny(name, " \t"); end >= 0 {
		name = name[:end]
	}
	if len(body) == 0 {
		return Motif{}, atLine(header.number, fmt.Errorf("the record %s has no letters", fault.Quote(name)))
	}
	if o.Alphabet != encode.Text && isMatrixRow(body[0].text) {
		return readMatrixRecord(name, header, body)
	}
	notation := body[0].text
	if len(body) > 1 {
		var joined strings.Builder
		for _, l := range body {
			joined.WriteString(l.text)
		}
		notation = joined.String()
	}
	m, err := Parse(name, notation, o.Alphabet)
	if err == nil {
		return m, nil
	}
	for _, l := range body {
		if _, lineErr := Parse(name, l.text, o.Alphabet); lineErr != nil {
			return m, atLine(l.number, lineErr)
		}
	}
	return m, atLine(header.number, err)
}

// readLiterals reads motifs of plain text: a whole line each, or a name, a tab and the motif.
func readLiterals(text string, o *Options) (motifs []Motif, err error) {
	if len(o.SequenceColumns) > 0 {
		return readTable(text, o)
	}
	for number, text := range textfile.Lines(text) {
		if text == "" || text[0] == '#' {
			continue
		}
		name, notation, named := strings.Cut(text, "\t")
		notation, _, _ = strings.Cut(notation, "\t")
		if !named {
			name, notation = "", text
		} else if len(motifs) == 0 && roleOf(name) == nameRole && roleOf(notation) > nameRole {
			continue
		}
		m, err := Parse(name, notation, o.Alphabet)
		if err != nil {
			return nil, atLine(number, err)
		}
		motifs = append(motifs, m)
	}
	return motifs, nil
}
