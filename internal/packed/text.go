// Package packed holds text in the form that engines search.
//
// A base takes two bits, so any n-gram of up to 28 bases is one load and is its
// own signature, free of collisions. Other alphabets take a byte a letter.
// A separate plane of bits marks unknown bases, whose codes are junk: a filter may
// ignore the plane, since junk can only let more through, and the verifier reads it.
package packed

import (
	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/letters"
)

// Margin is the least number of junk letters before the first real one,
// so that a word may be read around any letter.
const Margin = 64

// A Text is a reusable buffer of packed letters. Real letters may have junk between them.
type Text struct {
	alphabet encode.Alphabet
	width    int
	n        int

	codes, unknown, masked plane
	hasUnknown, keepMask   bool

	signatures encode.Signatures // of the whole text, or empty
}

// Reset empties t but for the margin, and room for that many more letters.
// With keepMask, t remembers which letters are lower case.
func (t *Text) Reset(a encode.Alphabet, room int, keepMask bool) {
	t.alphabet, t.width, t.keepMask = a, letters.Width(a), keepMask
	t.n, t.hasUnknown = 0, false
	t.extend(Margin + room)
	clear(t.unknown[:t.n/8+1])
}

// ResetLike empties t, to take letters from other.
func (t *Text) ResetLike(other *Text) { t.Reset(other.alphabet, 0, other.keepMask) }

// extend adds n letters of junk, and returns the position of the first.
func (t *Text) extend(n int) (at int) {
	at = t.n
	t.n += n
	t.codes, t.unknown = t.codes.grown(t.n*t.width), t.unknown.grown(t.n)
	if t.keepMask {
		t.masked = t.masked.grown(t.n)
	}
	t.signatures = t.signatures[:0]
	return at
}

// extendAligned is extend, after enough junk that every plane continues at a whole byte.
func (t *Text) extendAligned(n int) (at int) {
	gap := -t.n & 7
	return t.extend(gap+n) + gap
}

// Alphabet returns the alphabet of the letters.
func (t *Text) Alphabet() encode.Alphabet { return t.alphabet }

// Len returns the position after the last letter.
func (t *Text) Len() int { return t.n }

// Width returns the number of bits in a letter.
func (t *Text) Width() int { return t.width }

// Codes returns the packed letters, and at least Slack bytes after them.
func (t *Text) Codes() []byte { return t.codes }

// Word returns at least WordBits bits of letters from position i on, the first in the low bits.
func (t *Text) Word(i int) uint64 { return t.codes.word(i * t.width) }

// Code returns letter i.
func (t *Text) Code(i int) byte { return byte(t.codes.bits(i*t.width, t.width)) }

// Repeats reports whether the codes of n letters from one position are those from another.
func (t *Text) Repeats(first, second, n int) bool {
	for bit, bits := 0, n*t.width; bit < bits; bit += WordBits {
		if size := min(WordBits, bits-bit); t.codes.bits(first*t.width+bit, size) != t.codes.bits(second*t.width+bit, size) {
			return false
		}
	}
	return true
}

// HasUnknown reports whether a base in the range is unknown.
func (t *Text) HasUnknown(from, to int) bool { return t.hasUnknown && t.unknown.any(from, to) }

// IsUnknown reports whether base i is unknown.
func (t *Text) IsUnknown(i int) bool { return t.unknown[i>>3]>>(i&7)&1 != 0 }

// HasMasked reports whether a letter in the range is remembered as lower case.
func (t *Text) HasMasked(from, to int) bool { return t.keepMask && t.masked.any(from, to) }

// Append adds a range of src, which is another text.
func (t *Text) Append(src *Text, from, to int) {
	t.Overwrite(t.extend(to-from), src, from, to)
}

// Overwrite replaces letters, from position at on, with a range of src.
func (t *Text) Overwrite(at int, src *Text, from, to int) {
	t.codes.copy(at*t.width, src.codes, from*t.width, (to-from)*t.width)
	t.unknown.copy(at, src.unknown, from, to-from)
	t.hasUnknown = t.hasUnknown || src.HasUnknown(from, to)
	if t.keepMask {
		t.masked.copy(at, src.masked, from, to-from)
	}
}

// Spell appends a range to dst in upper case, as the forward or the reverse strand reads it.
func (t *Text) Spell(dst []byte, from, to int, reverse bool) []byte {
	if t.alphabet != encode.DNA {
		return append(dst, t.codes[from:to]...)
	}
	at, step, flip := from, 1, byte(0)
	if reverse {
		at, step, flip = to-1, -1, letters.Complement
	}
	for range to - from {
		letter := letters.Bases[(t.codes[at>>2]>>(at&3*2)^flip)&3]
		if t.IsUnknown(at) {
			letter = 'N'
		}
		dst = append(dst, letter)
		at += step
	}
	return dst
}

// Symbol returns what stands for a code in signatures.
func Symbol(a encode.Alphabet, code byte) byte {
	if a == encode.DNA {
		return encode.Nucleotide(letters.Bases[code])
	}
	return code
}

// Signatures returns the text as cumulative algebraic signatures. The first call encodes it.
func (t *Text) Signatures() encode.Signatures {
	if len(t.signatures) < t.n {
		t.encode()
	}
	return t.signatures
}

func (t *Text) encode() {
	var symbols [512]byte
	for at := len(t.signatures); at < t.n; at = len(t.signatures) {
		run := symbols[:min(len(symbols), t.n-at)]
		for i := range run {
			run[i] = Symbol(t.alphabet, t.Code(at+i))
		}
		t.signatures = t.signatures.Append(run)
	}
}
