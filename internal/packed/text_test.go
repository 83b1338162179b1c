package packed

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/oracle"
)

func TestEveryByteIsALetterUnknownOrIllegal(t *testing.T) {
	var text Text
	for c := range 256 {
		for _, before := range []int{0, 40, 200} {
			text.Reset(encode.DNA, 0, false)
			at, illegal := text.AppendLetters(append(bytes.Repeat([]byte("N"), before), byte(c), 'A'))
			legal := strings.IndexByte("ACGTURYSWKMBDHVNXacgturyswkmbdhvnx-.*=", byte(c)) >= 0
			if legal != (illegal < 0) || !legal && illegal != before {
				t.Fatalf("%q after %d: illegal at %d", byte(c), before, illegal)
			}
			if got := string(text.Spell(nil, at+before, at+before+1, false)); legal && got != oracle.Spell(encode.DNA, string(rune(c)), false) {
				t.Fatalf("%q is spelled %s", byte(c), got)
			}
		}
	}
}

func TestLettersSurviveEveryWayIn(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var text, other Text // reused, so that they hold junk
	for n := range 400 {
		sequence := oracle.Sequence(random, encode.DNA, n)
		check := func(way string, text *Text, at int, reverse bool) {
			t.Helper()
			want := oracle.Spell(encode.DNA, sequence, reverse)
			if got := string(text.Spell(nil, at, at+n, false)); got != want {
				t.Fatalf("%s: got %s, want %s", way, got, want)
			}
			if text.HasUnknown(at, at+n) != strings.Contains(want, "N") {
				t.Fatalf("%s: HasUnknown is wrong for %s", way, want)
			}
		}
		text.Reset(encode.DNA, n%11, true)
		at, _ := text.AppendLetters([]byte(sequence))
		check("ASCII", &text, at, false)

		other.ResetLike(&text)
		other.Append(&text, at, at+n/3)
		other.Append(&text, at+n/3, at+n)
		check("copy", &other, Margin, false)
		lower := make([]bool, n)
		other.MaskedRuns(Margin, Margin+n, func(from, to int) {
			copy(lower[from-Margin:], slices.Repeat([]bool{true}, to-from))
		})
		for i, c := range sequence {
			if lower[i] != (c >= 'a') {
				t.Fatalf("the case of letter %d of %s is lost", i, sequence)
			}
		}

		other.ResetLike(&text)
		from := other.AppendTwoBit(text.TwoBit(nil, at, at+n))
		text.UnknownRuns(at, at+n, func(i, j int) { other.SetUnknown(from+i-at, from+j-at) })
		check("2bit", &other, from, false)

		nibbles := make([]byte, (n+1)/2)
		for i, c := range strings.ReplaceAll(strings.ToUpper(sequence), "U", "T") {
			nibbles[i/2] |= byte(max(0, strings.IndexRune("=ACMGRSVTWYHKDBN", c))) << (4 - i%2*4)
		}
		other.ResetLike(&text)
		check("BAM", &other, other.AppendNibbles(nibbles, n, false), false)
		check("reverse BAM", &other, other.AppendNibbles(nibbles, n, true), true)
	}
}
