package motif

import (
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

func (v verdict) isLong() bool { return v.motif && v.evidence >= strongEvidence }

func judge(cell string, a encode.Alphabet) verdict {
	if len(cell) > 1000 {
		cell = cell[:500] + cell[len(cell)-500:]
	}
	pattern, err := normalize(cell, a)
	switch {
	case err != nil && a == encode.Protein && styleOf(strings.ReplaceAll(cell, "x", "")) == upperCase && strings.ContainsAny(cell, "[{("):
		return verdict{motif: true, evidence: 2, length: len(cell)} // in a notation that we lack
	case err != nil && (a != encode.DNA || !isOneWord(cell)):
		return verdict{}
	case a != encode.DNA:
		// Any word spells a protein, so only its looks can tell.
		v := verdict{motif: true, evidence: 1 + float64(min(len(pattern), 50))/100}
		if styleOf(cell) == upperCase {
			v.length = len(pattern)
		}
		if strings.ContainsAny(pattern, "[X") {
			v.evidence++
		}
		if styleOf(strings.ReplaceAll(cell, "x", "")) > lowerCase || strings.ContainsAny(pattern, "JOU") {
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
		v.length++
		if strings.ContainsRune("ACGTU", r) {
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

// isOneWord reports whether a cell has no separator, and no blank but between threes.
func isOneWord(cell string) bool {
	blank := strings.IndexByte(cell, ' ')
	return !strings.ContainsAny(cell, ",;|\t") && (blank < 0 || blank == 3 && len(cell) > 8 && cell[7] == ' ')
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
