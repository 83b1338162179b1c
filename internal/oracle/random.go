package oracle

import (
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/encode"
)

var palettes = map[encode.Alphabet]struct{ common, odd, degenerate string }{
	encode.DNA:     {"ACGT", "NURYX-.*=", "RYSWKMBDHVNNNIU"},
	encode.Protein: {"ACDEINQL", "XBZJUO*-", "BZJXX"},
	encode.Text:    {"ABCDE", " \t\x00\xe9[]<N,9", " N["},
}

func pick(random *rand.Rand, from string) byte { return from[random.IntN(len(from))] }

// Sequence returns n letters with tandem and distant repeats, lower case, and unknown letters alone and in runs.
func Sequence(random *rand.Rand, a encode.Alphabet, n int) string {
	palette := palettes[a]
	var b []byte
	for len(b) < n {
		start, run := len(b), 1+random.IntN(90)
		kind, period := random.IntN(12), 1+random.IntN(3)
		if kind%2 == 0 {
			period = 1 + random.IntN(start+1)
		}
		for range run {
			switch {
			case kind < 4 && period <= len(b) && random.IntN(40) > 0:
				b = append(b, b[len(b)-period])
			case kind == 4:
				b = append(b, palette.odd[0])
			case kind == 5 && random.IntN(10) == 0:
				b = append(b, pick(random, palette.odd))
			case kind == 6:
				b = append(b, pick(random, palette.common)|0x20)
			default:
				b = append(b, pick(random, palette.common))
			}
		}
	}
	return string(b[:n])
}

// Motif returns a motif of n letters that lies near a window of the sequence, if that is long enough.
// It may be degenerate, a palindrome or have an exact part; more than k of its letters are plain.
func Motif(random *rand.Rand, a encode.Alphabet, sequence string, n, k int) string {
	palette := palettes[a]
	n = max(n, k+1)
	if len(sequence) < n {
		sequence = Sequence(random, a, n)
	}
	start := random.IntN(len(sequence) - n + 1)
	b := []byte(Spell(a, sequence[start:start+n], a == encode.DNA && random.IntN(2) == 0))
	for i, c := range b {
		if strings.IndexByte(palette.common, c) < 0 && a != encode.Text || random.IntN(n) < random.IntN(k+2) {
			b[i] = pick(random, palette.common)
		}
	}
	if a == encode.DNA && random.IntN(8) == 0 {
		copy(b[(n+1)/2:], Spell(a, string(b[:n/2]), true))
	}
	parts := make([]string, n)
	for i := range b {
		parts[i] = string(b[i : i+1])
	}
	if spare := n - k - 1; random.IntN(3) == 0 {
		for range random.IntN(min(spare, 1+n/3) + 1) {
			i := random.IntN(n)
			parts[i] = string(pick(random, palette.degenerate))
			if a == encode.Protein && random.IntN(2) == 0 {
				parts[i] = "[" + string(b[i]) + "W]"
			}
		}
	} else if a == encode.DNA && spare > 0 && random.IntN(8) == 0 {
		run := 1 + random.IntN(spare)
		for i := range run {
			parts[(n-run)/2+i] = "N"
		}
	}
	if a != encode.Text && k > 0 && random.IntN(3) == 0 {
		from := random.IntN(n)
		parts[from] = "<" + parts[from]
		parts[from+random.IntN(n-from)] += ">"
	}
	return strings.Join(parts, "")
}

// Letters returns n letters drawn evenly from some.
func Letters(random *rand.Rand, from string, n int) string {
	b := make([]byte, n)
	for i := range b {
		b[i] = pick(random, from)
	}
	return string(b)
}

// Rounds returns how many random cases a property test tries: n, or a third with -short.
// MOTIFSCAN_TEST_SCALE multiplies it, for a longer hunt.
func Rounds(n int) int {
	if scale, err := strconv.Atoi(os.Getenv("MOTIFSCAN_TEST_SCALE")); err == nil {
		return n * scale
	}
	if testing.Short() {
		return n / 3
	}
	return n
}
