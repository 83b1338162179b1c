package motif

import (
	"slices"
	"strings"
	"unicode"

	"github.com/motifscan/motifscan/internal/fault"
)

// A role is what a header says of its column.
type role int

const (
	noRole role = iota
	nameRole
	motifRole    // it may hold the motifs: "primer", "index"
	sequenceRole // it does, unless another says the same
)

var (
	nameWords     = strings.Fields("name id uid label identifier")
	labelWords    = strings.Fields("sample well gene enzyme assay factor")
	sequenceWords = strings.Fields("sequence seq pattern consensus")
	motifWords    = strings.Fields(`motif primer oligo guide spacer protospacer barcode index adapter adaptor probe site
		recognition kmer umi bait peptide forward fwd reverse rev
		dna cdna gdna ssdna dsdna rna grna sgrna crrna mrna mirna sirna shrna pegrna`)
	otherWords = strings.Fields("length len size number count position start end type reference complement revcomp rc verified pam")
	titleWords = strings.Fields("list set for of from")
)

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}

// hasAny reports whether one of some words is in a list, or is the plural of one that is.
func hasAny(words, list []string) bool {
	return slices.ContainsFunc(words, func(w string) bool {
		return slices.Contains(list, w) || slices.Contains(list, strings.TrimSuffix(w, "s"))
	})
}

func roleOf(header string) role {
	words := slices.DeleteFunc(wordsOf(header), func(w string) bool { return w == "to" }) // as in "5' to 3'"
	endsIn := func(suffix string) bool { return len(words) > 0 && strings.HasSuffix(words[len(words)-1], suffix) }
	switch {
	case hasAny(words, nameWords), endsIn("name"), strings.HasSuffix(header, "ID") && styleOf(header) == mixedCase:
		return nameRole
	case hasAny(words, otherWords):
		return noRole
	case len(words) == 1 && hasAny(words, sequenceWords):
		return sequenceRole
	case hasAny(words, sequenceWords), hasAny(words, motifWords), endsIn("sequence"), endsIn("seq"):
		return motifRole
	}
	return noRole
}

// findHeader returns the header, if there is one, and the first row of data. What stands above both is a title.
func (r *reading) findHeader(comment line, o *Options) (header []string, first int) {
	best, titles := bestOf(r.columns), 0
	for row, cells := range r.cells {
		if r.isHeader(cells, best.index) {
			header, titles, first = cells, row, row+1
			if words := wordsOf(r.lines[row].text); r.separator == "" && len(words) > 1 && !hasAny(words, slices.Concat(nameWords, labelWords)) {
				titles++ // with only blanks between its words, it may as well be a title
			}
			continue
		}
		if r.isData(row, best.index) || best.motifs == 0 && (row > 0 || len(r.cells) == 1) {
			break
		}
		if header == nil {
			titles, first = row+1, row+1
		}
	}
	if best.motifs == 0 && header == nil && len(o.SequenceColumns) == 0 {
		return nil, 0 // reading the first row will say why it is no motif
	}
	if commented := r.split(nil, strings.TrimLeft(comment.text, "# ")); header == nil && first < len(r.cells) {
		if width := len(r.cells[first]); first > 0 && len(r.cells[first-1]) == width {
			header = r.cells[first-1] // in words that we do not know
		} else if r.separator != "" && len(commented) == width && r.isHeader(commented, best.index) {
			header = commented
		}
	}
	if titles == 1 && !strings.HasPrefix(r.lines[0].text, "sep=") {
		o.notef("skipped line %d, %s, as a title or header", r.lines[0].number, fault.Quote(strings.TrimSpace(r.lines[0].text)))
	} else if titles > 1 {
		o.notef("skipped lines %d to %d as a title", r.lines[0].number, r.lines[titles-1].number)
	}
	return header, first
}

// isHeader reports whether a row heads the motifs' column with a word for it, or has a cell
// that is just "name" or the like, beside a word such as "tag" or "BC".
func (r *reading) isHeader(cells []string, column int) bool {
	cell := cellAt(cells, column)
	v := judge(cell, r.alphabet)
	if v.isLong() || cell == "" || r.separator == "" && len(cells) > len(r.cells[len(r.cells)-1])+1 {
		return false
	}
	if roleOf(cell) > nameRole {
		return true
	}
	isBare := func(c string) bool {
		return slices.Contains(slices.Concat(nameWords, labelWords, sequenceWords), strings.ToLower(c))
	}
	isWord := v.length == 0 || isBare(cell) || v.length <= 3 && v.vague > 0 || strings.EqualFold(cell, "tag")
	return len(cells) > 1 && isWord && slices.ContainsFunc(cells, isBare)
}

// isData reports whether a row before any motif is the first of them, right or wrong, and no title.
func (r *reading) isData(row, column int) bool {
	cell := cellAt(r.cells[row], column)
	v := judge(cell, r.alphabet)
	if v.isLong() || r.isUnnamed(r.cells[row]) || row == len(r.cells)-1 && v.motif {
		return true
	}
	if row == len(r.cells)-1 {
		return false
	}
	next := r.cells[row+1]
	if !v.motif {
		// Bases in capitals, in a row like the next, are a motif in a notation that we lack.
		return len(r.cells[row]) == len(next) && styleOf(cell) == upperCase && basesInARow().MatchString(cell)
	}
	// The cell spells a short motif, but so do "March", "data" and the A of "Primer set A".
	wider := len(strings.Fields(r.lines[row].text)) > len(strings.Fields(r.lines[row+1].text))
	odd := styleOf(cell) != styleOf(cellAt(next, column)) && styleOf(cell) != upperCase
	isWord := odd && (styleOf(cell) == capitalized || wider && v.vague > 0)
	return !isWord && !r.isHeader(next, column) && (v.length > 4 || !wider || !hasAny(wordsOf(r.lines[row].text), titleWords))
}

var basesInARow = lazyRegexp(`[ACGTUN]{3}`)
