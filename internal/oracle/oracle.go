// Package oracle is the tests' second opinion: the slow and obvious search, and
// random inputs that are hard on fast ones. It shares no code with the product.
package oracle

import (
	"cmp"
	"slices"
	"strings"

	"github.com/motifscan/motifscan/encode"
)

// Rules are the options that change which hits there are.
type Rules struct {
	Alphabet                              encode.Alphabet
	K                                     int
	NoForward, NoReverse                  bool
	BothPalindromes, Circular, SkipMasked bool
}

// A Hit is one occurrence in one sequence.
type Hit struct {
	Start, End, Motif, Mismatches int
	Reverse                       bool
	Matched                       string
}

var codes = map[encode.Alphabet]map[byte]string{
	encode.DNA: {
		'U': "T", 'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
		'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGNT", 'I': "ACGNT",
	},
	encode.Protein: {'B': "DN", 'Z': "EQ", 'J': "IL", 'X': "ACDEFGHIKLMNOPQRSTUVWXY"},
}

type position struct {
	accepts string
	exact   bool
}

func parse(a encode.Alphabet, motif string) (positions []position) {
	exact, inClass, marks := false, false, a != encode.Text
	for _, c := range upper(motif) {
		accepts := cmp.Or(codes[a][c], string([]byte{c}))
		switch {
		case marks && (c == '<' || c == '>'):
			exact = c == '<'
		case marks && c == '[':
			inClass, positions = true, append(positions, position{exact: exact})
		case marks && c == ']':
			inClass = false
		case inClass:
			positions[len(positions)-1].accepts += accepts
		default:
			positions = append(positions, position{accepts, exact && accepts != codes[encode.DNA]['N']})
		}
	}
	return positions
}

func upper(s string) []byte {
	b := []byte(s)
	for i, c := range b {
		if 'a' <= c && c <= 'z' {
			b[i] = c - 'a' + 'A'
		}
	}
	return b
}

// Spell returns a sequence as the product reports it: in upper case, with one letter for all unknown ones.
func Spell(a encode.Alphabet, sequence string, reverse bool) string {
	b := upper(sequence)
	for i, c := range b {
		switch {
		case a == encode.DNA && reverse:
			b[i] = "NTGCAA"[1+strings.IndexByte("ACGTU", c)]
		case a == encode.DNA:
			b[i] = "NACGTT"[1+strings.IndexByte("ACGTU", c)]
		case a == encode.Protein && !strings.Contains(codes[a]['X'], string(c)):
			b[i] = 'X'
		}
	}
	if reverse {
		slices.Reverse(b)
	}
	return string(b)
}

func isPalindrome(positions []position) bool {
	for i, p := range positions {
		mirror, accepts := positions[len(positions)-1-i], []byte(Spell(encode.DNA, p.accepts, true))
		slices.Sort(accepts)
		if string(accepts) != mirror.accepts || p.exact != mirror.exact {
			return false
		}
	}
	return true
}

func mismatches(positions []position, window string, k int) (count int) {
	for i, p := range positions {
		if strings.IndexByte(p.accepts, window[i]) < 0 {
			count++
			if p.exact || count > k {
				return k + 1
			}
		}
	}
	return count
}

// Search compares every motif with every window of both strands, and returns the hits in the product's order.
func Search(rules Rules, motifs []string, sequence string) (hits []Hit) {
	n := len(sequence)
	if rules.Circular {
		sequence += sequence
	}
	strands := map[bool]string{}
	if !rules.NoForward {
		strands[false] = Spell(rules.Alphabet, sequence, false)
	}
	if !rules.NoReverse && rules.Alphabet == encode.DNA {
		strands[true] = Spell(rules.Alphabet, sequence, true)
	}
	for m, motif := range motifs {
		positions := parse(rules.Alphabet, motif)
		once := len(strands) == 2 && !rules.BothPalindromes && isPalindrome(positions)
		for _, reverse := range []bool{false, true} {
			strand, searched := strands[reverse]
			if !searched || reverse && once || len(positions) > n {
				continue
			}
			for start := range min(n, len(sequence)-len(positions)+1) {
				end := start + len(positions)
				window := strand[start:end]
				if reverse {
					window = strand[len(strand)-end : len(strand)-start]
				}
				count := mismatches(positions, window, rules.K)
				if count <= rules.K && (!rules.SkipMasked || string(upper(sequence[start:end])) == sequence[start:end]) {
					hits = append(hits, Hit{start, end, m, count, reverse, window})
				}
			}
		}
	}
	slices.SortStableFunc(hits, func(a, b Hit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	return hits
}
