package packed

import (
	"encoding/binary"
	"math/bits"

	"github.com/motifscan/motifscan/internal/simd"
)

const (
	everyNibble = 0x1111111111111111
	everyPair   = 0x5555555555555555
)

// AppendNibbles adds n bases in BAM's four-bit code, or their reverse complement,
// and returns the position of the first. The text must be DNA.
func (t *Text) AppendNibbles(nibbles []byte, n int, reverse bool) (at int) {
	nibbles = nibbles[:(n+1)/2]
	at = t.extendAligned(2 * len(nibbles))
	codes, unknown := t.codes[at/4:], t.unknown[at/8:]
	for i := 0; i < len(nibbles); i += 8 {
		x := sixteenNibbles(nibbles, i, reverse)
		a, c, g, u := x&everyNibble, x>>1&everyNibble, x>>2&everyNibble, x>>3&everyNibble
		binary.LittleEndian.PutUint32(codes[i/2:], halve(c|g|(g|u)<<1))
		var flags uint32
		if odd := (a + c + g + u) ^ everyNibble; odd != 0 {
			flags = halve((odd | odd>>1 | odd>>2) & everyNibble)
			flags = halve(uint64(flags|flags>>1) & (3 * everyNibble))
			t.hasUnknown = true
		}
		binary.LittleEndian.PutUint16(unknown[i/4:], uint16(flags))
	}
	if t.keepMask {
		clear(t.masked[at/8 : t.n/8+1])
	}
	if reverse {
		at += n & 1 // the unused nibble has come first
	}
	return at
}

// sixteenNibbles returns bases 2i to 2i+15 of a strand, the first in the low bits.
func sixteenNibbles(nibbles []byte, i int, reverse bool) uint64 {
	if rest := len(nibbles) - i; rest < 8 {
		padded := [8]byte{0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11, 0x11}
		if reverse {
			copy(padded[8-rest:], nibbles)
		} else {
			copy(padded[:], nibbles[i:])
		}
		nibbles, i = padded[:], 0
	}
	if reverse {
		// A code's complement is its bits in reverse.
		x := binary.BigEndian.Uint64(nibbles[len(nibbles)-i-8:])
		return swap(swap(x, 2, 3*everyNibble), 1, everyPair)
	}
	return swap(binary.LittleEndian.Uint64(nibbles[i:]), 4, 0x0f0f0f0f0f0f0f0f)
}

// swap exchanges the fields under mask with their neighbours, by bits higher.
func swap(x uint64, by int, mask uint64) uint64 { return x&mask<<by | x>>by&mask }

// halve gathers the low two bits of each nibble; the others must be zero.
func halve(x uint64) uint32 {
	x = (x | x>>2) & 0x0f0f0f0f0f0f0f0f
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return uint32(x | x>>16)
}

// recode turns 32 bases in UCSC's code (T, C, A, G, the first in a byte's top bits) into ours, and back.
func recode(x uint64) uint64 {
	x = swap(swap(x, 4, 0x0f0f0f0f0f0f0f0f), 2, 3*everyNibble)
	return x ^ (^x&everyPair)<<1
}

var recodeTable = func() *simd.NibbleTable {
	var table simd.NibbleTable
	for nibble := range uint64(16) {
		table.Low[nibble], table.High[nibble] = byte(recode(nibble))&0xf0, byte(recode(nibble<<4))&0x0f
	}
	return &table
}()

// AppendTwoBit adds four bases for each byte in UCSC's code, and returns the
// position of the first. The text must be DNA.
func (t *Text) AppendTwoBit(ucsc []byte) (at int) {
	at = t.extendAligned(4 * len(ucsc))
	codes := t.codes[at/4:]
	simd.Translate(codes[:copy(codes, ucsc)/simd.TranslateUnit*simd.TranslateUnit+simd.TranslateUnit], recodeTable)
	clear(t.unknown[at/8 : t.n/8+1])
	if t.keepMask {
		clear(t.masked[at/8 : t.n/8+1])
	}
	return at
}

// TwoBit appends a range to dst in UCSC's code, padded to a whole byte.
// Unknown bases and padding are zero, as UCSC writes them.
func (t *Text) TwoBit(dst []byte, from, to int) []byte {
	const step = WordBits / 2
	for ; from < to; from += step {
		n := min(step, to-from)
		blank := ^uint64(0) << (2 * n)
		for unknown := t.unknown.bits(from, n); unknown != 0; unknown &= unknown - 1 {
			blank |= 3 << (2 * bits.TrailingZeros64(unknown))
		}
		const allT = everyPair << 1
		dst = binary.LittleEndian.AppendUint64(dst, recode(t.Word(from)&^blank|allT&blank))[:len(dst)+(n+3)/4]
	}
	return dst
}

// SetUnknown marks a range of bases as unknown.
func (t *Text) SetUnknown(from, to int) {
	t.unknown.set(from, to)
	t.hasUnknown = true
}

// SetMasked marks a range as lower case.
func (t *Text) SetMasked(from, to int) { t.masked.set(from, to) }

// UnknownRuns calls run for each longest run of unknown bases within a range.
func (t *Text) UnknownRuns(from, to int, run func(from, to int)) {
	if t.hasUnknown {
		t.unknown.runs(from, to, run)
	}
}

// MaskedRuns calls run for each longest run of lower case within a range.
func (t *Text) MaskedRuns(from, to int, run func(from, to int)) { t.masked.runs(from, to, run) }
