package simd

import (
	"encoding/binary"
	"math/bits"
)

// TileSize is the number of text positions that a filter judges in one call.
const TileSize = 4096

// A Tile has a bit for each of TileSize positions. A filter returns a mask of the
// words that are not zero, and may leave the others unwritten.
type Tile [TileSize / 64]uint64

// A Row is the bitmap of a tile and of some positions after it.
type Row [RowSize]byte

// RowSize is in whole cache lines.
const RowSize = TileSize/8 + 64

// RowReach is how many positions past its tile a shifted Row is good for.
const RowReach = 192

// Shifted is a Row, and that Row shifted by one to seven bits.
type Shifted [8]Row

// memberTables maps, for each set of codes, two letters to their two bits.
var memberTables = func() (tables [16][16]byte) {
	for set := range tables {
		for pair := range tables[set] {
			tables[set][pair] = byte(set>>(pair&3)&1 | set>>(pair>>2)&1<<1)
		}
	}
	return tables
}()

// Members sets bit i of dst if the i-th two-bit code is in set, a mask of four bits.
func Members(dst *Row, codes []byte, set uint8) {
	active.members(dst, codes[:2*len(dst)], &memberTables[set])
}

func membersGo(dst *Row, codes []byte, table *[16]byte) {
	for i := range dst {
		a, b := codes[2*i], codes[2*i+1]
		dst[i] = table[a&15] | table[a>>4]<<2 | table[b&15]<<4 | table[b>>4]<<6
	}
}

// Shift sets bit i of rows[by] to bit i+by of rows[0], for each by from 1 that is set in wanted.
func Shift(rows *Shifted, wanted uint8) {
	if wanted > 1 {
		active.shift(rows, uint64(wanted&^1))
	}
}

func shiftGo(rows *Shifted, wanted uint64) {
	for ; wanted != 0; wanted &= wanted - 1 {
		by := bits.TrailingZeros64(wanted) & 7
		for i := 0; i < (TileSize+RowReach)/8; i += 8 {
			binary.LittleEndian.PutUint64(rows[by][i:], word(rows[0][:], i)>>by|word(rows[0][:], i+8)<<(64-by))
		}
	}
}

// Intersect finds the positions that are set in every probed bitmap. A probe is the
// offset in rows of a tile's worth of bits; there is at least one. After the first
// sure probes, Intersect begins to look whether it can leave early.
func Intersect(out *Tile, rows []byte, probes []uint32, sure int) uint64 {
	_ = probes[0]
	return active.intersect(out, rows, probes, sure)
}

func intersectGo(out *Tile, rows []byte, probes []uint32, _ int) (filled uint64) {
	for i := 0; i < len(out); i += 4 {
		a, b, c, d := ^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)
		for _, probe := range probes {
			row := rows[int(probe)+8*i:][:32]
			a, b, c, d = a&word(row, 0), b&word(row, 8), c&word(row, 16), d&word(row, 24)
			if a|b|c|d == 0 {
				break
			}
		}
		for j, w := range [...]uint64{a, b, c, d} {
			filled |= out.set(i+j, w)
		}
	}
	return filled
}

// Tally's limits: it counts in four bits, and adds four probes at a time.
const (
	MaxTally  = 15
	TallyUnit = 4
)

// Tally finds the positions that are clear in at most k of the probed bitmaps.
// The number of probes must be a positive multiple of TallyUnit.
func Tally(out *Tile, rows []byte, probes []uint32, k int) uint64 {
	_ = probes[TallyUnit-1]
	return active.tally(out, rows, probes, k)
}

// tallyGo keeps a four-bit counter for each position, sliced over four words. It
// starts at k and falls by one for each clear bit; a borrow from the top ends the position.
// A carry-save adder does the subtraction, so the cost does not depend on k.
func tallyGo(out *Tile, rows []byte, probes []uint32, k int) (filled uint64) {
	for i := range out {
		ones, twos, fours, eights := -uint64(k&1), -uint64(k>>1&1), -uint64(k>>2&1), -uint64(k>>3&1)
		alive := ^uint64(0)
		for p := probes; len(p) >= TallyUnit; p = p[TallyUnit:] {
			var a, b, keep uint64
			ones, a = fullAdd(ones, word(rows, int(p[0])+8*i), word(rows, int(p[1])+8*i))
			ones, b = fullAdd(ones, word(rows, int(p[2])+8*i), word(rows, int(p[3])+8*i))
			twos, keep = fullAdd(twos, a, b)
			fours, keep = ^(fours ^ keep), fours|keep
			eights, keep = ^(eights ^ keep), eights|keep
			alive &= keep
		}
		filled |= out.set(i, alive)
	}
	return filled
}

func fullAdd(a, b, c uint64) (sum, carry uint64) {
	return a ^ b ^ c, a&b | (a^b)&c
}

// set stores word i and returns its bit in the mask of filled words.
func (t *Tile) set(i int, w uint64) uint64 {
	t[i] = w
	return (w | -w) >> 63 << i
}

func word(b []byte, at int) uint64 {
	return binary.LittleEndian.Uint64(b[at : at+8])
}
