package simd

// A Group is a few neighbouring columns of a matrix.
type Group struct {
	// Penalty is indexed by the codes of three letters, the first in the low bits.
	// It may depend on the first GroupColumns of them only.
	Penalty [64]byte
	Offset  uint64 // of the first column
}

// GroupColumns returns how many columns this processor scores with one shuffle.
func GroupColumns() int { return active.groupColumns }

// MaxPenalty is the highest sum that passes Score.
const MaxPenalty = 254

// Score finds the positions where the groups' penalties sum to at most MaxPenalty.
// Byte i of triples holds the codes of letters i to i+2, and there are TileSize of
// them past every group's offset. There is at least one group.
func Score(out *Tile, triples []byte, groups []Group) uint64 {
	_ = groups[0]
	return active.score(out, triples, groups)
}

func scoreGo(out *Tile, triples []byte, groups []Group) (filled uint64) {
	for i := range out {
		var sums [64]uint32
		for g := range groups {
			penalty := &groups[g].Penalty
			for j, triple := range (*[64]byte)(triples[64*i+int(groups[g].Offset):]) {
				sums[j] += uint32(penalty[triple&63])
			}
		}
		var w uint64
		for j, sum := range &sums {
			if sum <= MaxPenalty {
				w |= 1 << j
			}
		}
		filled |= out.set(i, w)
	}
	return filled
}
