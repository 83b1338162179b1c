package simd

import "github.com/motifscan/motifscan/internal/cpu"

func kernelsFor(level cpu.Level) kernels {
	k := plain
	if level == cpu.NEON {
		k.squeeze, k.pack, k.translate, k.members, k.shift = squeezeNEON, packNEON, translateNEON, membersNEON, shiftNEON
		k.intersect = func(out *Tile, rows []byte, probes []uint32, sure int) uint64 {
			return out.filled(intersectNEON(out, rows, probes, sure))
		}
		k.tally = func(out *Tile, rows []byte, probes []uint32, k int) uint64 {
			return out.filled(tallyNEON(out, rows, probes, k))
		}
		k.score = func(out *Tile, triples []byte, groups []Group) uint64 {
			return out.filled(scoreNEON(out, triples, groups))
		}
	}
	return k
}

// filled returns the mask of a whole tile's words, given a word that is zero only if all are. NEON has no cheap way to make it.
func (t *Tile) filled(union uint64) (mask uint64) {
	for i := 0; i < len(t) && union != 0; i++ {
		mask |= t.set(i, t[i])
	}
	return mask
}

func squeezeNEON(dst, src []byte) (written, read int)
func packNEON(codes, unknown, letters []byte) bool
func translateNEON(b []byte, table *NibbleTable)
func membersNEON(dst *Row, codes []byte, table *[16]byte)
func shiftNEON(rows *Shifted, wanted uint64)
func intersectNEON(out *Tile, rows []byte, probes []uint32, sure int) uint64
func tallyNEON(out *Tile, rows []byte, probes []uint32, k int) uint64
func scoreNEON(out *Tile, triples []byte, groups []Group) uint64
