package simd

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/motifscan/motifscan/internal/cpu"
)

// A trial is one random case, whose buffers lie against guard pages.
type trial struct {
	*testing.T
	*rand.Rand
	round int
}

func (t trial) empty(n int) []byte { return guarded(t.T, n, t.round%2 == 0) }

func (t trial) filled(n int, next func() byte) []byte {
	b := t.empty(n)
	for i := range b {
		b[i] = next()
	}
	return b
}

func (t trial) anyByte() byte { return byte(t.Uint32()) }

// letters returns mostly common ones, and at a rate that varies by round any byte at all.
func (t trial) letters(n int, common string) []byte {
	return t.filled(n, func() byte {
		if t.IntN(1+t.round*t.round) == 0 {
			return t.anyByte()
		}
		return common[t.IntN(len(common))]
	})
}

func bitAt(b []byte, i int) bool  { return b[i/8]>>(i%8)&1 != 0 }
func codeAt(b []byte, i int) byte { return b[i/4] >> (i % 4 * 2) & 3 }

// wantTile checks a filter's answer at every position.
func (t trial) wantTile(out *Tile, filled uint64, want func(i int) bool) {
	t.Helper()
	for i := range TileSize {
		marked := filled>>(i/64)&1 != 0
		if got := marked && out[i/64]>>(i%64)&1 != 0; got != want(i) || marked && out[i/64] == 0 {
			t.Fatalf("round %d: position %d is %v, in word %#x", t.round, i, got, out[i/64])
		}
	}
}

// everyLevel runs a property on the plain kernels and on all that this processor has.
func everyLevel(t *testing.T, rounds int, property func(trial)) {
	defer func(was kernels) { active = was }(active)
	for _, level := range cpu.Supported() {
		active = kernelsFor(level)
		t.Run(string(level), func(t *testing.T) {
			for round := range rounds {
				property(trial{t, rand.New(rand.NewPCG(1, uint64(round))), round})
			}
		})
	}
}

func TestSqueeze(t *testing.T) {
	everyLevel(t, 600, func(t trial) {
		src := t.letters(t.round, strings.Repeat("ACgtN~", 1+t.round%9)+"\n\r")
		var want []byte
		stop := slices.IndexFunc(src, func(c byte) bool { return (c < 'A' || c > 127) && c != '\n' && c != '\r' })
		if stop < 0 {
			stop = len(src)
		}
		for _, c := range src[:stop] {
			if c >= 'A' {
				want = append(want, c)
			}
		}
		dst := t.empty(len(src) + SqueezeSlack)
		if written, read := Squeeze(dst, src); read != stop || !bytes.Equal(dst[:written], want) {
			t.Fatalf("%q: read %d and wrote %q; want %d and %q", src, read, dst[:written], stop, want)
		}
	})
}

func TestPack(t *testing.T) {
	everyLevel(t, 100, func(t trial) {
		n := PackUnit * (t.round % 7)
		letters, codes, unknown := t.letters(n, "ACGTUacgtu"), t.empty(n/4), t.empty(n/8)
		got, want := Pack(codes, unknown, letters), false
		for i, c := range letters {
			odd := strings.IndexByte("ACGTUacgtu", c) < 0
			want = want || odd
			if bitAt(unknown, i) != odd || codeAt(codes, i) != c>>1&3 {
				t.Fatalf("letter %d, %q: code %d, unknown %v", i, c, codeAt(codes, i), bitAt(unknown, i))
			}
		}
		if got != want {
			t.Fatalf("%q: reported unknown letters: %v", letters, got)
		}
	})
}

func TestTranslate(t *testing.T) {
	everyLevel(t, 12, func(t trial) {
		table := &NibbleTable{[16]byte(t.filled(16, t.anyByte)), [16]byte(t.filled(16, t.anyByte))}
		b := t.filled(TranslateUnit*(1+t.round%3), t.anyByte)
		was := bytes.Clone(b)
		Translate(b, table)
		for i, c := range was {
			if b[i] != table.Low[c%16]|table.High[c/16] {
				t.Fatalf("byte %d is wrong", i)
			}
		}
	})
}

func TestMembers(t *testing.T) {
	everyLevel(t, 32, func(t trial) {
		set, dst, codes := uint8(t.round/2), (*Row)(t.empty(RowSize)), t.filled(2*RowSize, t.anyByte)
		Members(dst, codes, set)
		for i := range 8 * len(dst) {
			if bitAt(dst[:], i) != (set>>codeAt(codes, i)&1 != 0) {
				t.Fatalf("set %04b: bit %d is wrong", set, i)
			}
		}
	})
}

func TestShift(t *testing.T) {
	everyLevel(t, 40, func(t trial) {
		wanted, rows := t.anyByte(), (*Shifted)(unsafe.Pointer(&t.filled(8*RowSize, t.anyByte)[0]))
		Shift(rows, wanted)
		for by := range rows {
			for i := 0; i < TileSize+RowReach && wanted>>by&1 != 0; i++ {
				if bitAt(rows[by][:], i) != bitAt(rows[0][:], i+by) {
					t.Fatalf("by %d: bit %d is wrong", by, i)
				}
			}
		}
	})
}

// probed returns random rows, n probes that reach both their ends, and a count of the clear bits probed.
func (t trial) probed(n int) (rows []byte, probes []uint32, misses func(i int) int) {
	const spare = 300
	rows = t.filled(TileSize/8+spare, t.anyByte)
	for range n {
		probes = append(probes, t.Uint32N(spare))
	}
	probes[0], probes[n/2] = 0, spare
	return rows, probes, func(i int) (count int) {
		for _, probe := range probes {
			if !bitAt(rows[probe:], i) {
				count++
			}
		}
		return count
	}
}

func TestIntersect(t *testing.T) {
	everyLevel(t, 68, func(t trial) {
		rows, probes, misses := t.probed(1 + t.round%17)
		var out Tile
		t.wantTile(&out, Intersect(&out, rows, probes, t.IntN(20)), func(i int) bool { return misses(i) == 0 })
	})
}

func TestTally(t *testing.T) {
	everyLevel(t, 176, func(t trial) {
		k := t.round % (MaxTally + 1)
		rows, probes, misses := t.probed(TallyUnit * (1 + t.round%11))
		var out Tile
		t.wantTile(&out, Tally(&out, rows, probes, k), func(i int) bool { return misses(i) <= k })
	})
}

func TestSample(t *testing.T) {
	everyLevel(t, 200, func(t trial) {
		f := &Filter{Multiplier: (t.Uint64() | 1) << (8 + 2*t.IntN(24)), Shift: 57, Bits: []uint64{t.Uint64(), t.Uint64()}}
		bit, step, passed := 2*t.IntN(9), 1+t.IntN(12), make([]uint64, 1+t.IntN(3))
		codes := t.filled(bit/8+step*(SampleUnit*len(passed)-1)+SampleSlack, t.anyByte)
		Sample(passed, codes, bit, step, f)
		for i := range SampleUnit * len(passed) {
			var w uint64
			for j := range 28 {
				w |= uint64(codeAt(codes, bit/2+4*i*step+j)) << (2 * j)
			}
			if got := passed[i/64]>>(i%64)&1 != 0; got != f.Has(w) {
				t.Fatalf("bit %d, step %d: sample %d is %v", bit, step, i, got)
			}
		}
	})
}

func TestScore(t *testing.T) {
	everyLevel(t, 60, func(t trial) {
		const spare = 40
		triples := t.filled(TileSize+spare, func() byte { return t.anyByte() & 63 })
		groups, distinct := make([]Group, 1+t.round%9), 1<<(2*GroupColumns())
		for g := range groups {
			groups[g].Offset = [...]uint64{spare, 0, t.Uint64N(spare)}[min(g, 2)]
			for i := range distinct {
				penalty := t.anyByte()
				for j := i; j < 64; j += distinct {
					groups[g].Penalty[j] = penalty
				}
			}
		}
		var out Tile
		t.wantTile(&out, Score(&out, triples, groups), func(i int) bool {
			sum := 0
			for _, g := range groups {
				sum += int(g.Penalty[triples[i+int(g.Offset)]])
			}
			return sum <= MaxPenalty
		})
	})
}

func BenchmarkKernels(b *testing.B) {
	const size = 64 * TileSize
	fasta := bytes.Repeat([]byte(strings.Repeat("GATTACA", 10)+"\n"), size/71+1)[:size]
	dst, unknown, triples := make([]byte, size+SqueezeSlack), make([]byte, size), make([]byte, size)
	probes := []uint32{0, 577, 1154, 1728, 2304, 2881, 3458, 4032, 4608, 5185, 5762, 6336, 6912, 7489, 8066, 8640}
	groups := make([]Group, 12)
	for g := range groups {
		groups[g] = Group{Penalty: [64]byte{100}, Offset: uint64(GroupColumns() * g)}
	}
	filter, passed := &Filter{Multiplier: 12345 << 46, Shift: 46, Bits: make([]uint64, 1<<12)}, make([]uint64, 16)
	var out Tile
	defer func(was kernels) { active = was }(active)
	for _, level := range cpu.Supported() {
		active = kernelsFor(level)
		run := func(name string, letters int, kernel func()) {
			b.Run(name+"/"+string(level), func(b *testing.B) {
				b.SetBytes(int64(letters))
				for b.Loop() {
					kernel()
				}
			})
		}
		run("squeeze", size, func() { Squeeze(dst, fasta) })
		run("pack", size, func() { Pack(dst, unknown, fasta) })
		run("intersect", TileSize, func() { Intersect(&out, triples, probes, 8) })
		run("tally", TileSize, func() { Tally(&out, triples, probes, 3) })
		run("sample", SampleUnit*len(passed), func() { Sample(passed, fasta, 0, 3, filter) })
		run("score", TileSize, func() { Score(&out, triples, groups[:12/GroupColumns()]) })
	}
}
