package packed

import (
	"encoding/binary"
	"math/bits"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/simd"
)

// AppendLetters packs ASCII letters, and returns the position of the first.
// The second result is the index of the first byte that is no letter, or -1.
func (t *Text) AppendLetters(ascii []byte) (at, illegal int) {
	at = t.extendAligned(len(ascii))
	if t.keepMask {
		maskLowerCase(t.masked[at/8:], ascii)
	}
	if t.alphabet == encode.DNA {
		return at, t.packBases(at, ascii)
	}
	clear(t.unknown[at/8 : t.n/8+1])
	table, codes, checked := letters.InSequence(t.alphabet), t.codes[at:t.n], t.alphabet != encode.Text
	for i, c := range ascii {
		codes[i] = table[c]
		if checked && codes[i] == letters.Illegal {
			return at, i
		}
	}
	return at, -1
}

func (t *Text) packBases(at int, ascii []byte) (illegal int) {
	codes, unknown := t.codes[at/4:], t.unknown[at/8:]
	whole := len(ascii) / simd.PackUnit * simd.PackUnit
	// The slack holds the last letters, padded to a whole unit.
	last := codes[len(codes)-simd.PackUnit:]
	for i := copy(last, ascii[whole:]); i < len(last); i++ {
		last[i] = 'A'
	}
	inWhole, inLast := simd.Pack(codes, unknown, ascii[:whole]), simd.Pack(codes[whole/4:], unknown[whole/8:], last)
	if !inWhole && !inLast {
		return -1
	}
	t.hasUnknown = true
	table := letters.InSequence(encode.DNA)
	for i := unknown.skip(0, len(ascii), 0); i < len(ascii); i = unknown.skip(i+32, len(ascii), 0) {
		i &^= 31
		flagged := binary.LittleEndian.Uint32(unknown[i/8:])
		if flagged == 1<<32-1 && string(ascii[i:i+32]) == "NNNNNNNNNNNNNNNNNNNNNNNNNNNNNNNN" {
			continue
		}
		for ; flagged != 0; flagged &= flagged - 1 {
			if j := i + bits.TrailingZeros32(flagged); table[ascii[j]] == letters.Illegal {
				return j
			}
		}
	}
	return -1
}

func maskLowerCase(mask plane, ascii []byte) {
	const ones = 0x0101010101010101
	for i := 0; i < len(ascii); i += 8 {
		var eight [8]byte
		copy(eight[:], ascii[i:])
		w := binary.LittleEndian.Uint64(eight[:])
		low := w & (0x7f * ones)
		isLower := (low + (0x80-'a')*ones) &^ (low + (0x7f-'z')*ones) &^ w & (0x80 * ones)
		mask[i/8] = byte(isLower >> 7 * 0x0102040810204080 >> 56)
	}
}
