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
	nameWords  = strings.Fields("name names id ids uid label identifier")
	exactWords = strings.Fields("sequence sequences seq seqs pattern patterns consensus")
	motifWords = strings.Fields("motif primer oligo guide spacer protospacer barcode index adapter adaptor probe site recognition kmer umi bait " +
		"dna cdna gdna ssdna dsdna rna grna sgrna crrna mrna mirna sirna shrna pegrna peptide")
	otherWords = strings.Fields("length len size number count position start end type reference complement revcomp rc")
)

func roleOf(header string) role {
	lower := strings.ToLower(header)
	words := strings.FieldsFunc(lower, func(r rune) bool { return !unicode.IsLetter(r) })
	has := func(list []string) bool {
		return slices.ContainsFunc(words, func(w string) bool {
			return slices.Contains(list, w) || slices.Contains(list, strings.TrimSuffix(w, "s"))
		})
	}
	switch {
	case has(nameWords), strings.HasSuffix(lower, "name"), strings.HasSuffix(header, "ID") && styleOf(header) == mixedCase:
		return nameRole
	case has(otherWords):
		return noRole
	case has(exactWords), strings.HasSuffix(lower, "sequence"), strings.HasSuffix(lower, "seq"):
		return sequenceRole
	case has(motifWords):
		return motifRole
	}
	return noRole
}

// findHeader returns the header, if there is one, and the first row of data. What stands above both is a title.
func (r *reading) findHeader(comment line, o *Options) (header []string, first int) {
	best, titles := r.best(), 0
	for row, cells := range r.cells {
		if r.isHeader(cells, best.index) {
			header, titles, first = cells, row, row+1
			continue
		}
		if v := judge(cellAt(cells, best.index), o.Alphabet); v.motif && !r.isWord(row, best.index, v) || r.isUnnamed(cells) || best.motifs == 0 && (row > 0 || len(r.cells) == 1) {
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

// isHeader reports whether a row heads the motifs' column with a word for it, or has a cell that is just "name" or "sequence".
func (r *reading) isHeader(cells []string, column int) bool {
	cell := cellAt(cells, column)
	isBare := func(c string) bool {
		c = strings.ToLower(c)
		return slices.Contains(nameWords, c) || slices.Contains(exactWords, c)
	}
	if judge(cell, r.alphabet).isLong() || cell == "" || r.separator == "" && len(cells) > len(r.cells[len(r.cells)-1])+1 {
		return false
	}
	return roleOf(cell) > nameRole || len(cells) > 1 && slices.ContainsFunc(cells, isBare)
}

// isWord reports whether a cell that spells a motif, such as "March", is part of a title: its row
// is wider than the next, or it is written like no later motif in its column.
func (r *reading) isWord(row, column int, v verdict) bool {
	style := styleOf(r.cells[row][column])
	if style == upperCase || v.isLong() || v.vague == 0 && style != capitalized || row == len(r.cells)-1 {
		return false
	}
	return len(r.cells[row]) > len(r.cells[row+1]) || !slices.ContainsFunc(r.cells[row+1:], func(cells []string) bool {
		return styleOf(cellAt(cells, column)) == style && judge(cellAt(cells, column), r.alphabet).motif
	})
}
