package packed

import (
	"encoding/binary"
	"math/bits"
)

// WordBits is how many bits one unaligned load gives, from any bit of a byte.
const WordBits = 56

// Slack is the number of bytes that may be read past the end of a text, so that
// filters can work in whole tiles. They hold junk.
const Slack = 8192

// A plane is a string of bits, the first in the low bit of the first byte.
type plane []byte

// word returns at least WordBits bits from the given one on.
func (p plane) word(bit int) uint64 {
	at := bit >> 3
	return binary.LittleEndian.Uint64(p[at:at+8]) >> (bit & 7)
}

// bits returns n bits, at most WordBits.
func (p plane) bits(bit, n int) uint64 { return p.word(bit) & (1<<(n&63) - 1) }

// put overwrites n bits, at most WordBits.
func (p plane) put(bit, n int, w uint64) {
	at, mask := p[bit>>3:], uint64(1<<n-1)<<(bit&7)
	binary.LittleEndian.PutUint64(at, binary.LittleEndian.Uint64(at)&^mask|w<<(bit&7)&mask)
}

func (p plane) copy(at int, src plane, from, n int) {
	for i := 0; i < n; i += WordBits {
		p.put(at+i, min(WordBits, n-i), src.word(from+i))
	}
}

func (p plane) set(from, to int) {
	for ; from < to; from += WordBits {
		p.put(from, min(WordBits, to-from), ^uint64(0))
	}
}

func (p plane) any(from, to int) bool { return p.skip(from, to, 0) < to }

// grown returns p with room for n bits and the slack.
func (p plane) grown(n int) plane {
	need := n/8 + Slack
	if need <= len(p) {
		return p
	}
	bigger := make(plane, need+need/4)
	copy(bigger, p)
	return bigger
}

// skip returns the first bit in a range that differs from those of fill, or the range's end.
func (p plane) skip(from, to int, fill uint64) int {
	w := (p.word(from) ^ fill) & (1<<WordBits - 1)
	if w == 0 {
		// The next bits were seen up to a whole byte, so whole words can follow.
		rest := p[(from+WordBits)>>3 : max(from+WordBits, to+63)>>3]
		for len(rest) >= 8 && binary.LittleEndian.Uint64(rest) == fill {
			rest = rest[8:]
		}
		if len(rest) < 8 {
			return to
		}
		from, w = 8*(cap(p)-cap(rest)), binary.LittleEndian.Uint64(rest)^fill
	}
	return min(to, from+bits.TrailingZeros64(w))
}

func (p plane) runs(from, to int, run func(from, to int)) {
	for from = p.skip(from, to, 0); from < to; {
		end := p.skip(from, to, ^uint64(0))
		run(from, end)
		from = p.skip(end, to, 0)
	}
}
