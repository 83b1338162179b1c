package simd

import "github.com/motifscan/motifscan/internal/cpu"

func kernelsFor(level cpu.Level) kernels {
	if level == cpu.Generic {
		return plain
	}
	k := kernels{
		squeeze:      squeezeAVX2,
		pack:         packAVX2,
		translate:    translateAVX2,
		members:      membersAVX2,
		shift:        shiftAVX2,
		intersect:    intersectAVX2,
		tally:        tallyAVX2,
		sample:       sampleBMI2,
		score:        scoreAVX2,
		groupColumns: 2,
	}
	if level == cpu.AVX512 {
		k.squeeze, k.pack = squeezeAVX512, packAVX512
		k.members, k.shift = membersAVX512, shiftAVX512
		k.intersect, k.tally = intersectAVX512, tallyAVX512
		k.gather = gatherAVX512
		k.score, k.groupColumns = scoreAVX512, 3
	}
	return k
}

// Indexes for the assembly's permutations.
var (
	lanes       = [16]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} //nolint:unused
	secondBytes = [32]byte{                                                      //nolint:unused
		1, 5, 9, 13, 17, 21, 25, 29, 33, 37, 41, 45, 49, 53, 57, 61,
		65, 69, 73, 77, 81, 85, 89, 93, 97, 101, 105, 109, 113, 117, 121, 125,
	}
)

func squeezeAVX2(dst, src []byte) (written, read int)
func squeezeAVX512(dst, src []byte) (written, read int)
func packAVX2(codes, unknown, letters []byte) bool
func packAVX512(codes, unknown, letters []byte) bool
func translateAVX2(b []byte, table *NibbleTable)
func membersAVX2(dst *Row, codes []byte, table *[16]byte)
func shiftAVX2(rows *Shifted, wanted uint64)
func membersAVX512(dst *Row, codes []byte, table *[16]byte)
func shiftAVX512(rows *Shifted, wanted uint64)
func intersectAVX2(out *Tile, rows []byte, probes []uint32, sure int) uint64
func intersectAVX512(out *Tile, rows []byte, probes []uint32, sure int) uint64
func tallyAVX2(out *Tile, rows []byte, probes []uint32, k int) uint64
func tallyAVX512(out *Tile, rows []byte, probes []uint32, k int) uint64
func sampleBMI2(passed []uint64, codes []byte, bit, step int, f *Filter)
func gatherAVX512(passed []uint64, codes []byte, bit, step int, f *Filter)
func scoreAVX2(out *Tile, triples []byte, groups []Group) uint64
func scoreAVX512(out *Tile, triples []byte, groups []Group) uint64
