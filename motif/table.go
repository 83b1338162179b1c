package motif

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/textfile"
)

// sampleRows is how many rows decide a table's layout.
const sampleRows = 200

// readTable reads a table, of which a plain list is the simplest.
func readTable(text string, o *Options) ([]Motif, error) {
	lines := dataSection(text, o)
	var sample []line
	var comment line // the last before any content, which may be the header
	for l := range lines {
		if !isComment(l.text) {
			sample = append(sample, l)
		} else if len(sample) == 0 {
			comment = l
		}
		if len(sample) == sampleRows {
			break
		}
	}
	if len(sample) == 0 {
		return nil, nil
	}
	t, err := chooseLayout(sample, comment, o)
	if err != nil {
		return nil, err
	}
	motifs := make([]Motif, 0, strings.Count(text, "\n")+1)
	var cells []string
	for l := range lines {
		if l.number < t.firstLine || isComment(l.text) {
			continue
		}
		cells = t.split(cells[:0], l.text)
		if len(cells) == 0 || slices.Equal(cells, t.header) { // files joined with cat repeat it
			continue
		}
		if motifs, err = t.appendMotifs(motifs, l, cells, o); err != nil {
			return nil, err
		}
	}
	return motifs, nil
}

// isComment allows for a spreadsheet having put the comment in quotes.
func isComment(text string) bool { return strings.HasPrefix(strings.TrimLeft(text, " \t\""), "#") }

// rows yields the lines that have more than separators. A cell in quotes may span a few lines.
func rows(text string) iter.Seq[line] {
	return func(yield func(line) bool) {
		var open []line
		flush := func() bool {
			defer func() { open = open[:0] }()
			return !slices.ContainsFunc(open, func(l line) bool { return !yield(l) })
		}
		for number, text := range textfile.Lines(text) {
			if strings.TrimLeft(text, " \t,;|\"\u00a0") == "" && len(open) == 0 {
				continue
			}
			open = append(open, line{number, text})
			odd := strings.Count(text, `"`)%2 == 1
			if len(open) == 1 && odd && opensQuote(text) || len(open) > 1 && !odd && len(open) < 10 {
				continue
			}
			if len(open) > 1 && odd {
				for _, l := range open[1:] {
					open[0].text += " " + l.text
				}
				open = open[:1]
			}
			if !flush() {
				return
			}
		}
		flush()
	}
}

func opensQuote(text string) bool {
	at := strings.LastIndexByte(text, '"')
	return !isComment(text) && (at == 0 || strings.ContainsRune(",;\t", rune(text[at-1])))
}

var sectionHeading = lazyRegexp(`^\W*?\[(Header|Reads|Manifests|\w*Settings|\w*Data)\]`)

// dataSection yields the rows of a text: of a sample sheet, those of its first section of data.
func dataSection(text string, o *Options) iter.Seq[line] {
	first, end := 0, math.MaxInt
	if strings.Contains(text[:min(len(text), 64<<10)], "Data]") {
		for l := range rows(text) {
			if m := sectionHeading().FindStringSubmatch(l.text); m != nil && first > 0 {
				end = l.number
				break
			} else if m != nil && strings.HasSuffix(m[1], "Data") {
				first = l.number + 1
				o.notef("read the section [%s] of this sample sheet, from line %d", m[1], first)
			}
		}
	}
	return func(yield func(line) bool) {
		for l := range rows(text) {
			if l.number >= end || l.number >= first && !yield(l) {
				return
			}
		}
	}
}

// A layout is how to read the rows of one table.
type layout struct {
	dialect
	header    []string
	firstLine int
	motifs    []int // columns
	long      bool  // whether the motifs are such that NA is surely none
	name      func(cells []string) string
}

func cellAt(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return cells[i]
}

// isUnnamed reports whether a row among named motifs is a motif alone, and not a name that has lost its motif.
func (d dialect) isUnnamed(cells []string) bool {
	if len(cells) != 1 || d.alphabet != encode.DNA {
		return false
	}
	v := judge(cells[0], d.alphabet)
	return v.isLong() || v.motif && v.vague == 0
}

func (t *layout) appendMotifs(motifs []Motif, l line, cells []string, o *Options) ([]Motif, error) {
	if t.motifs[0] > 0 && t.isUnnamed(cells) {
		if m, err := Parse("", cells[0], o.Alphabet); err == nil {
			return append(motifs, m), nil
		}
	}
	before := len(motifs)
	for _, column := range t.motifs {
		cell, name := cellAt(cells, column), t.name(cells)
		if cell == "" || t.long && len(cells) > 1 && slices.Contains(missingValues, cell) {
			continue
		}
		if len(t.motifs) > 1 && name != "" {
			name += "_" + cmp.Or(cellAt(t.header, column), strconv.Itoa(column+1))
		}
		m, err := Parse(name, cell, o.Alphabet)
		if err != nil {
			return nil, fmt.Errorf("line %d, column %d: %w", l.number, column+1, err)
		}
		motifs = append(motifs, m)
	}
	if len(motifs) == before {
		return nil, fmt.Errorf("line %d, column %d: %w", l.number, t.motifs[0]+1, errNoCell)
	}
	return motifs, nil
}

// missingValues spell bases, but are what R, pandas and people write in an empty cell.
var missingValues = []string{"NA", "NaN", "nan", "TBD"}

var errNoCell = errors.New("this row has no motif; fill it in, or start the row with # to skip it")
