package motif

import (
	"slices"
	"strings"
	"unicode"

	"github.com/motifscan/motifscan/encode"
)

// A verdict is how much a cell of a table looks like a motif.
type verdict struct {
	motif    bool    // it is one, or one with a slip in it
	evidence float64 // about the number of plain bases
	vague    int     // ambiguity codes other than N, of which words are full
	length   int
}

// strongEvidence is more than the names that spell bases have: GATA, CCAAT, SMARCA.
const strongEvidence = 5.5

func judge(cell string, a encode.Alphabet) verdict {
	if len(cell) > 1000 {
		cell = cell[:500] + cell[len(cell)-500:]
	}
	pattern, err := normalize(cell, a)
	switch {
	case a != encode.DNA && err != nil:
		return verdict{}
	case a != encode.DNA:
		// Any word spells a protein, so only its looks can tell.
		v := verdict{motif: true, evidence: 1 + float64(min(len(pattern), 50))/100}
		if strings.ContainsAny(pattern, "[X") {
			v.evidence++
		}
		if styleOf(cell) > lowerCase || strings.ContainsAny(pattern, "JOU") {
			v.evidence /= 4
		}
		return v
	case err != nil:
		pattern = strings.ToUpper(cell)
	}
	v, plain := verdict{motif: err == nil}, 0
	for _, r := range pattern {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			continue
		}
		if v.length++; strings.ContainsRune("ACGTU", r) {
			plain++
		} else if r != 'N' {
			v.vague++
		}
	}
	v.evidence = float64(plain) + float64(v.length-plain)/4
	if v.motif {
		return v
	}
	share := float64(plain) / float64(max(1, v.length))
	if plain < 4 || roleOf(cell) != noRole || styleOf(cell) == capitalized || share < 0.75 && (share < 0.6 || styleOf(cell) != upperCase) {
		return verdict{}
	}
	// GATA1 and TATA-box are names; GATJACA is a slip.
	v.motif = v.length >= 6 || !strings.ContainsAny(cell, "0123456789")
	return v
}

type style int

const (
	upperCase style = iota
	lowerCase
	capitalized
	mixedCase
)

func styleOf(s string) style {
	switch {
	case s == strings.ToUpper(s):
		return upperCase
	case s == strings.ToLower(s):
		return lowerCase
	case s[1:] == strings.ToLower(s[1:]):
		return capitalized
	}
	return mixedCase
}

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
