// Package letters gives the bytes of motifs and sequences their meaning, in each alphabet.
//
// A letter's code is what packed text stores. For DNA it is bits 1 and 2 of the
// ASCII byte (A 0, C 1, T and U 2, G 3); otherwise it is the upper-case byte.
package letters

import (
	"iter"
	"math/bits"
	"strings"

	"github.com/biogo/biogo/alphabet"

	"github.com/motifscan/motifscan/encode"
)

// Bases lists the bases by code.
const Bases = "ACTG"

// Complement is what to XOR into a base's code to get its complement's.
const Complement = 2

// BaseCode returns the code of A, C, G, T or U, in either case.
func BaseCode(base byte) byte { return base >> 1 & 3 }

// Width returns the number of bits in a code.
func Width(a encode.Alphabet) int {
	if a == encode.DNA {
		return 2
	}
	return 8
}

// A Class is the set of codes that one position of a motif accepts.
type Class struct {
	Mask uint32 // bit i stands for the code Base+i
	Base byte
}

// Only returns the class of one code.
func Only(a encode.Alphabet, code byte) Class {
	switch a {
	case encode.DNA:
		return Class{Mask: 1 << code}
	case encode.Protein:
		return Class{Mask: 1 << (code - 'A'), Base: 'A'}
	}
	return Class{Mask: 1, Base: code}
}

// Size returns the number of codes.
func (c Class) Size() int { return bits.OnesCount32(c.Mask) }

// Has reports whether code is in c.
func (c Class) Has(code byte) bool { return c.Mask>>(code-c.Base)&1 != 0 }

// First returns the lowest code.
func (c Class) First() byte { return c.Base + byte(bits.TrailingZeros32(c.Mask)) }

// Codes yields each code.
func (c Class) Codes() iter.Seq[byte] {
	return func(yield func(byte) bool) {
		for ; c.Mask != 0 && yield(c.First()); c.Mask &= c.Mask - 1 {
		}
	}
}

// Union returns the codes in either of two classes of DNA or of protein.
func (c Class) Union(other Class) Class { return Class{c.Mask | other.Mask, other.Base} }

// Complement returns the class on the other strand of DNA.
func (c Class) Complement() Class { return Class{Mask: (c.Mask<<2 | c.Mask>>2) & 15} }

// Any returns the class of N, or of X: the only one that accepts unknown letters.
// Text has no such class.
func Any(a encode.Alphabet) Class {
	switch a {
	case encode.DNA:
		return Class{Mask: 1<<4 - 1}
	case encode.Protein:
		return Class{Mask: 1<<26 - 1, Base: 'A'}
	}
	return Class{}
}

// InMotif returns the class that each byte stands for in a motif: an empty one if it is no letter.
func InMotif(a encode.Alphabet) *[256]Class { return &inMotif[a] }

var inMotif = func() (tables [3][256]Class) {
	ambiguous := map[byte]string{'B': "DN", 'Z': "EQ", 'J': "IL"}
	for i := range 256 {
		c := Upper(byte(i))
		tables[encode.DNA][i] = iupacClass(c)
		tables[encode.Text][i] = Only(encode.Text, c)
		switch protein, pair := &tables[encode.Protein][i], ambiguous[c]; {
		case c == 'X':
			*protein = Any(encode.Protein)
		case pair != "":
			*protein = Only(encode.Protein, pair[0]).Union(Only(encode.Protein, pair[1]))
		case 'A' <= c && c <= 'Z':
			*protein = Only(encode.Protein, c)
		}
	}
	return tables
}()

// iupacClass relies on biogo's index of a letter being a mask of the bases it stands for.
func iupacClass(c byte) (class Class) {
	switch c {
	case 'U':
		c = 'T'
	case 'I':
		c = 'N'
	}
	mask := max(alphabet.DNAredundant.IndexOf(alphabet.Letter(c)), 0)
	for code, base := range Bases {
		if mask&alphabet.DNAredundant.IndexOf(alphabet.Letter(base)) != 0 {
			class.Mask |= 1 << code
		}
	}
	return class
}

// IUPAC returns the letter for a class of DNA.
func IUPAC(c Class) byte {
	mask := 0
	for code := range c.Codes() {
		mask |= alphabet.DNAredundant.IndexOf(alphabet.Letter(Bases[code]))
	}
	return Upper(byte(alphabet.DNAredundant.Letter(mask)))
}

// Illegal marks the bytes that no sequence of DNA or protein holds.
const Illegal = 0

// InSequence returns, for each byte of a sequence, its upper-case letter: N or X if it is unknown.
func InSequence(a encode.Alphabet) *[256]byte { return &inSequence[a] }

var inSequence = func() (tables [3][256]byte) {
	for i := range 256 {
		tables[encode.Text][i] = Upper(byte(i))
		for a, unknown := range [...]byte{encode.DNA: 'N', encode.Protein: 'X'} {
			switch size := inMotif[a][i].Size(); {
			case size == 1:
				tables[a][i] = Upper(byte(i))
			case size > 1 || strings.IndexByte("Xx-.*=", byte(i)) >= 0:
				tables[a][i] = unknown
			}
		}
	}
	// Inosine belongs to oligos; in a sequence, I is the mark of a protein.
	tables[encode.DNA]['I'], tables[encode.DNA]['i'] = Illegal, Illegal
	return tables
}()

// Upper returns c in upper case, if it is an ASCII letter.
func Upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}
