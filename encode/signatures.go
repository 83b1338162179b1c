package encode

import "slices"

// Signatures holds a string of symbols p₁…pₙ as running sums: byte i-1 is
// p₁α + p₂α² + … + pᵢαⁱ in GF(2^8). It is as long as the string, and gives the
// signature of any substring in constant time. It is no encryption.
//
// Equal strings have equal signatures. Strings that differ in one symbol never
// do; other strings of one length do about once in 256.
type Signatures []byte

// Append encodes symbols behind those in s, and returns the longer Signatures.
func (s Signatures) Append(symbols []byte) Signatures {
	sum, power := s.prefix(len(s)), len(s)%order
	s = slices.Grow(s, len(symbols))
	for _, symbol := range symbols {
		power++
		if power > order {
			power = 1
		}
		sum ^= timesAlpha(symbol, power)
		s = append(s, sum)
	}
	return s
}

// Decode returns the symbols.
func (s Signatures) Decode() []byte {
	symbols := make([]byte, len(s))
	for i := range s {
		symbols[i] = timesAlpha(s.Substring(i, i+1), order-1)
	}
	return symbols
}

// Substring returns the signature that symbols from to to-1 would have on their own.
func (s Signatures) Substring(from, to int) byte {
	return timesAlpha(s.prefix(to)^s.prefix(from), order-int(uint(from)%order))
}

// MayStartWith compares one byte. False is certain; true can be a collision.
func (s Signatures) MayStartWith(prefix Signatures) bool {
	return len(prefix) <= len(s) && s.prefix(len(prefix)) == prefix.prefix(len(prefix))
}

func (s Signatures) prefix(n int) byte {
	if n == 0 {
		return 0
	}
	return s[n-1]
}

// Nucleotide returns the symbol for A, C, G, T or U, in either case. With these
// symbols no two strings of one length up to four bases share a signature.
// Any other letter gets the symbol of one of the bases.
func Nucleotide(letter byte) byte {
	return [4]byte{0, 1, 17, 16}[letter>>1&3]
}
