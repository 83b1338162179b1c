// Package simd holds the hot loops. Each has a plain Go form, which defines its
// result and is always compiled, and assembly forms chosen when the program starts.
//
// The exported functions check the slice lengths that the assembly relies on.
// Offsets inside a slice are the caller's promise, stated on each function.
package simd

import "github.com/motifscan/motifscan/internal/cpu"

// kernels is one level's form of every loop.
type kernels struct {
	squeeze   func(dst, src []byte) (written, read int)
	pack      func(codes, unknown, letters []byte) bool
	translate func(b []byte, table *NibbleTable)
	members   func(dst *Row, codes []byte, table *[16]byte)
	shift     func(rows *Shifted, wanted uint64)
	intersect func(out *Tile, rows []byte, probes []uint32, sure int) uint64
	tally     func(out *Tile, rows []byte, probes []uint32, k int) uint64
	sample    func(passed []uint64, codes []byte, bit, step int, f *Filter)
	gather    func(passed []uint64, codes []byte, bit, step int, f *Filter) // a faster sample for near, short n-grams, or nil
	score     func(out *Tile, triples []byte, groups []Group) uint64

	groupColumns int
}

var plain = kernels{
	squeeze:      squeezeGo,
	pack:         packGo,
	translate:    translateGo,
	members:      membersGo,
	shift:        shiftGo,
	intersect:    intersectGo,
	tally:        tallyGo,
	sample:       sampleGo,
	score:        scoreGo,
	groupColumns: 3,
}

// Level is the level in use. The command reports a bad MOTIFSCAN_CPU.
var Level, _ = cpu.Chosen()

var active = kernelsFor(Level)
