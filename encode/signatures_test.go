package encode

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

// multiply is the field's product by shifts, with no table.
func multiply(a, b byte) (product byte) {
	for x := int(a); b != 0; b >>= 1 {
		if b&1 != 0 {
			product ^= byte(x)
		}
		x <<= 1
		if x > 255 {
			x ^= polynomial
		}
	}
	return product
}

func naiveSignature(symbols []byte) (sum byte) {
	power := byte(1)
	for _, symbol := range symbols {
		power = multiply(power, 2)
		sum ^= multiply(symbol, power)
	}
	return sum
}

func TestTablesAgreeWithTheField(t *testing.T) {
	for x := range 256 {
		want := byte(x)
		for power := range order + 1 {
			if got := timesAlpha(byte(x), power); got != want {
				t.Fatalf("%d·α^%d = %d, want %d", x, power, got, want)
			}
			want = multiply(want, 2)
		}
	}
}

func TestSignaturesPastTheOrderOfTheField(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	symbols := make([]byte, 800)
	for i := range symbols {
		symbols[i] = byte(random.IntN(2) * random.IntN(256)) // half are zero, which has no logarithm
	}
	s := Signatures{}.Append(symbols[:255]).Append(symbols[255:300]).Append(symbols[300:])
	if !bytes.Equal(s.Decode(), symbols) {
		t.Fatal("Decode does not undo Append")
	}
	for range 2000 {
		from := random.IntN(len(symbols))
		to := from + random.IntN(len(symbols)-from+1)
		if got, want := s.Substring(from, to), naiveSignature(symbols[from:to]); got != want {
			t.Fatalf("Substring(%d, %d) = %d, want %d", from, to, got, want)
		}
		prefix := bytes.Clone(symbols[:from+1])
		if !s.MayStartWith(Signatures{}.Append(prefix)) {
			t.Fatalf("the prefix of %d symbols is missed", len(prefix))
		}
		prefix[random.IntN(len(prefix))] ^= byte(1 + random.IntN(255))
		if s.MayStartWith(Signatures{}.Append(prefix)) {
			t.Fatal("a prefix with one wrong symbol matches")
		}
	}
	if s[:5].MayStartWith(s) {
		t.Error("a prefix longer than the string matches")
	}
}

func TestNucleotideCodeIsCollisionFree(t *testing.T) {
	for _, c := range []struct {
		code    string
		symbols []byte
		want    int
	}{
		{"ours", []byte{Nucleotide('A'), Nucleotide('c'), Nucleotide('G'), Nucleotide('U')}, 256},
		{"ASCII", []byte("ACGT"), 140},
		{"0 to 3", []byte{0, 1, 2, 3}, 32},
	} {
		distinct := map[byte]bool{}
		for i := range 256 {
			gram := []byte{c.symbols[i&3], c.symbols[i>>2&3], c.symbols[i>>4&3], c.symbols[i>>6]}
			distinct[Signatures{}.Append(gram).Substring(0, 4)] = true
		}
		if len(distinct) != c.want {
			t.Errorf("%s: %d distinct signatures of 4-grams, want %d", c.code, len(distinct), c.want)
		}
	}
}

func ExampleSignatures() {
	record := Signatures{}.Append([]byte("Paris Dauphine"))
	word := Signatures{}.Append([]byte("Dauphine"))
	fmt.Println(record.Substring(6, 14) == word.Substring(0, 8), record.MayStartWith(word))
	fmt.Printf("%s\n", record.Decode())
	// Output:
	// true false
	// Paris Dauphine
}
