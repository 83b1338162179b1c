package simd

import "github.com/motifscan/motifscan/internal/cpu"

func kernelsFor(level cpu.Level) kernels {
	if level == cpu.Generic {
		return plain
	}
	k := kernels{
		squeeze:      squeezeAVX2,
		pack:         packAVX2,
		members:      membersAVX2,
		shift:        shiftAVX2,
		intersect:    intersectAVX2,
		tally:        tallyAVX2,
		sample:       sampleBMI2,
		score:        scoreAVX2,
		groupColumns: 2,
	}
	if level == cpu.AVX512 {
		k.squeeze = squeezeAVX512
		k.tally = tallyAVX512
		k.score, k.groupColumns = scoreAVX512, 3
	}
	return k
}

func squeezeAVX2(dst, src []byte) (written, read int)
func squeezeAVX512(dst, src []byte) (written, read int)
func packAVX2(codes, unknown, letters []byte) bool
func membersAVX2(dst, codes []byte, table *[16]byte)
func shiftAVX2(dst, src []byte, by int)
func intersectAVX2(out *Tile, rows []byte, probes []uint32, sure int) uint64
func tallyAVX2(out *Tile, rows []byte, probes []uint32, k int) uint64
func tallyAVX512(out *Tile, rows []byte, probes []uint32, k int) uint64
func sampleBMI2(passed []uint64, codes []byte, bit, step int, f *Filter)
func scoreAVX2(out *Tile, triples []byte, groups []Group) uint64
func scoreAVX512(out *Tile, triples []byte, groups []Group) uint64
