package report

import (
	"encoding/binary"
	"strings"
	"unicode"
	"unicode/utf8"
)

const eightDigits = 100_000_000

// appendNumber writes n, which is not negative, eight digits at a time. With dense hits, strconv took a fifth of a run.
func appendNumber(out []byte, n int64) []byte {
	if n >= eightDigits {
		return binary.LittleEndian.AppendUint64(appendNumber(out, n/eightDigits), digits(uint64(n%eightDigits)))
	}
	zeros := leadingZeros(n)
	out = binary.LittleEndian.AppendUint64(out, digits(uint64(n))>>(8*zeros&63))
	return out[:len(out)-zeros]
}

// digits spells a number of up to eight digits, the first in the low byte. Each step halves the lanes, dividing by multiplication.
func digits(x uint64) uint64 {
	x = x/10000 | x%10000<<32
	high := x * 10486 >> 20 & 0x7f0000007f
	x = high | (x-100*high)<<16
	high = x * 103 >> 10 & 0x000f000f000f000f
	return high | (x-10*high)<<8 | 0x3030303030303030
}

// leadingZeros counts them among eight digits. Its branches are as predictable as neighbouring hits are near.
func leadingZeros(n int64) (zeros int) {
	for limit := int64(eightDigits / 10); n < limit && zeros < 7; limit /= 10 {
		zeros++
	}
	return zeros
}

// appendWord writes '_' for each blank or control code, so that even a reader that splits at spaces sees one field.
func appendWord(out []byte, s string) []byte {
	return appendReplacing(out, s, ' '+1, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
}

// appendCell writes '_' for whatever could end a cell or a row.
func appendCell[S string | []byte](out []byte, s S) []byte {
	return appendReplacing(out, s, ' ', func(r rune) bool { return unicode.IsControl(r) || r == '\u2028' || r == '\u2029' })
}

// appendReplacing asks unwanted only about characters outside the ASCII range from lowest to '~'.
func appendReplacing[S string | []byte](out []byte, s S, lowest byte, unwanted func(rune) bool) []byte {
	plain := 0
	for plain < len(s) && s[plain]-lowest <= '~'-lowest {
		plain++
	}
	out = append(out, s[:plain]...)
	for rest := s[plain:]; len(rest) > 0; {
		r, size := utf8.DecodeRuneInString(string(rest[:min(len(rest), utf8.UTFMax)]))
		if unwanted(r) {
			out = append(out, '_')
		} else {
			out = append(out, rest[:size]...)
		}
		rest = rest[size:]
	}
	return out
}

// appendEscaped writes the bytes that GFF3 does not allow as %XX.
func appendEscaped[S string | []byte](out []byte, s S, allowed func(byte) bool) []byte {
	const hex = "0123456789ABCDEF"
	for i := range len(s) {
		if c := s[i]; allowed(c) {
			out = append(out, c)
		} else {
			out = append(out, '%', hex[c>>4], hex[c&15])
		}
	}
	return out
}

func isSeqIDByte(c byte) bool {
	return c|0x20-'a' < 26 || c-'0' < 10 || strings.IndexByte(".:^*$@!+_?-|", c) >= 0
}

func isValueByte(c byte) bool {
	return c >= ' ' && c != 0x7f && c != ';' && c != '=' && c != '&' && c != ',' && c != '%'
}
