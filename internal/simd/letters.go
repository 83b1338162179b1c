package simd

import "encoding/binary"

// SqueezeSlack is how far past the bytes it keeps Squeeze may write.
const SqueezeSlack = 128

// Squeeze copies src to dst without its line ends, and stops before any other
// byte that is below 'A' or is not ASCII. The two must not overlap.
func Squeeze(dst, src []byte) (written, read int) {
	_ = dst[len(src)+SqueezeSlack-1]
	written, read = active.squeeze(dst, src)
	// The assembly leaves the last bytes alone rather than read past them.
	if read < len(src) && len(src)-read < SqueezeSlack {
		w, r := squeezeGo(dst[written:], src[read:])
		return written + w, read + r
	}
	return written, read
}

func squeezeGo(dst, src []byte) (written, read int) {
	const ones = 0x0101010101010101
	for read < len(src) {
		if read+8 <= len(src) {
			if w := binary.LittleEndian.Uint64(src[read:]); (w|(w-'A'*ones))&(0x80*ones) == 0 {
				binary.LittleEndian.PutUint64(dst[written:], w)
				written, read = written+8, read+8
				continue
			}
		}
		for ; read < len(src) && int8(src[read]) >= 'A'; read++ {
			dst[written] = src[read]
			written++
		}
		if read == len(src) || src[read] != '\n' && src[read] != '\r' {
			break
		}
		read++
	}
	return written, read
}

// PackUnit is the number of letters that Pack takes at a time.
const PackUnit = 128

// Pack writes two bits a letter to codes (bits 1 and 2 of its ASCII byte), and one
// to unknown, set unless the letter is A, C, G, T or U in either case. It reports
// whether any is set. The number of letters must be a multiple of PackUnit.
func Pack(codes, unknown, letters []byte) bool {
	n := len(letters) / PackUnit * PackUnit
	return n > 0 && active.pack(codes[:n/4], unknown[:n/8], letters[:n])
}

// baseByNibble gives the one base that has a given low nibble, or a byte that is no upper-case letter.
var baseByNibble = [16]byte{0xff, 'A', 0xff, 'C', 'T', 'U', 0xff, 'G', 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff}

var isUnknown = func() (table [256]byte) {
	for c := range table {
		if baseByNibble[c&15] != byte(c)&^0x20 {
			table[c] = 1
		}
	}
	return table
}()

func packGo(codes, unknown, letters []byte) bool {
	var seen byte
	for i := range unknown {
		l := letters[8*i : 8*i+8]
		w := binary.LittleEndian.Uint64(l) >> 1 & 0x0303030303030303
		w |= w >> 6
		w |= w >> 12
		codes[2*i], codes[2*i+1] = byte(w), byte(w>>32)
		u := &isUnknown
		unknown[i] = u[l[0]] | u[l[1]]<<1 | u[l[2]]<<2 | u[l[3]]<<3 | u[l[4]]<<4 | u[l[5]]<<5 | u[l[6]]<<6 | u[l[7]]<<7
		seen |= unknown[i]
	}
	return seen != 0
}

// A NibbleTable maps a byte to the OR of what its low and its high four bits map to.
type NibbleTable struct{ Low, High [16]byte }

// TranslateUnit is the number of bytes that Translate takes at a time.
const TranslateUnit = 32

// Translate maps each byte of b in place. Its length must be a positive multiple of TranslateUnit.
func Translate(b []byte, table *NibbleTable) {
	_ = b[TranslateUnit-1]
	active.translate(b, table)
}

func translateGo(b []byte, table *NibbleTable) {
	for i, c := range b {
		b[i] = table.Low[c&15] | table.High[c>>4]
	}
}
