package motifscan_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/motifscan/motifscan"
	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/oracle"
	"github.com/motifscan/motifscan/motif"
)

func Example() {
	scanner, err := motifscan.Compile([]motifscan.Motif{{Name: "EcoRI", Pattern: "G^AATTC"}}, motifscan.Options{})
	if err != nil {
		log.Fatal(err)
	}
	genome, err := os.Open("testdata/fasta/lambda.fa")
	if err != nil {
		log.Fatal(err)
	}
	for hit, err := range scanner.Scan(context.Background(), genome) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %d %c\n", hit.Motif.Name, hit.Start, hit.Strand)
	}
	// Output:
	// EcoRI 21225 +
	// EcoRI 26103 +
	// EcoRI 31746 +
	// EcoRI 39167 +
	// EcoRI 44971 +
}

func ExampleEncode() {
	text, err := motifscan.Encode("title", []byte("Universite de Technologie Paris Dauphine"), encode.Text)
	if err != nil {
		log.Fatal(err)
	}
	for _, word := range []string{"Dauphine", "Paris"} {
		scanner, err := motifscan.Compile([]motifscan.Motif{{Pattern: word}}, motifscan.Options{Alphabet: encode.Text, Engine: "ngram"})
		if err != nil {
			log.Fatal(err)
		}
		for hit, err := range scanner.Search(text) {
			if err != nil {
				log.Fatal(err)
			}
			fmt.Println(hit.Matched, hit.Start)
		}
	}
	// Output:
	// DAUPHINE 32
	// PARIS 26
}

func collect(hits iter.Seq2[motifscan.Hit, error]) (all []motifscan.Hit, err error) {
	for hit, err := range hits {
		if err != nil {
			return all, err
		}
		all = append(all, hit)
	}
	return all, nil
}

func TestSearchAndScanAgree(t *testing.T) {
	file := string(fixture.Must(os.ReadFile("testdata/fasta/lambda.fa")))
	_, lines, _ := strings.Cut(file, "\n")
	letters := strings.ReplaceAll(lines, "\n", "")
	motifs := fixture.Must(motif.Read(strings.NewReader(">m\nA [9 0 0 1 0]\nC [0 9 0 1 9]\nG [0 0 9 7 0]\nT [0 0 0 0 0]\n>p\nGGAT<GA>C\n"), motif.Options{}))
	scanner := fixture.Must(motifscan.Compile(motifs, motifscan.Options{Mismatches: 1, PValue: 1e-3, Strand: motifscan.Reverse}))
	scanned := fixture.Must(collect(scanner.Scan(t.Context(), strings.NewReader(">s\n"+letters))))
	searched := fixture.Must(collect(scanner.Search(fixture.Must(motifscan.Encode("s", []byte(letters), encode.DNA)))))
	hasScore := slices.ContainsFunc(scanned, func(h motifscan.Hit) bool { return h.Score > 0 && h.PValue > 0 && h.Strand == motifscan.Reverse })
	if !slices.Equal(scanned, searched) || !hasScore || !slices.ContainsFunc(scanned, func(h motifscan.Hit) bool { return h.Mismatches == 1 }) {
		t.Errorf("Scan gives %d hits, and Search %d", len(scanned), len(searched))
	}
}

func TestMotifsJoinARunningScan(t *testing.T) {
	scanner := fixture.Must(motifscan.Compile([]motifscan.Motif{{Pattern: "GATT"}}, motifscan.Options{}))
	r, w := io.Pipe()
	send := func(name string) { _, _ = io.WriteString(w, "@"+name+"\nGATTACACC\n+\nIIIIIIIII\n") }
	go send("a")
	var got []string
	for hit, err := range scanner.Scan(t.Context(), r) {
		got = append(got, fixture.Must(hit, err).Record+" "+hit.Matched)
		if len(got) == 1 {
			fixture.Must(0, scanner.Add(motifscan.Motif{Pattern: "tacacc"}))
			go send("b")
		} else if len(got) == 3 {
			break // with the pipe still open
		}
	}
	if !slices.Equal(got, []string{"a GATT", "b GATT", "b TACACC"}) {
		t.Error(got)
	}
}

func TestErrors(t *testing.T) {
	for _, o := range []motifscan.Options{{Mismatches: -1}, {Mismatches: 4}, {Strand: 'x'}, {Engine: "none"}, {N: 5}, {Alphabet: 9}, {PValue: 2}} {
		if _, err := motifscan.Compile([]motifscan.Motif{{Pattern: "GATT"}}, o); err == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
	if _, err := motifscan.Compile([]motifscan.Motif{{Pattern: "GAT["}, {Pattern: "A"}}, motifscan.Options{}); err == nil {
		t.Error("a bad pattern is accepted")
	}
	if _, err := motifscan.Encode("s", []byte("AC\nGT"), encode.DNA); err == nil {
		t.Error("a line end is encoded")
	}
	scanner := fixture.Must(motifscan.Compile(nil, motifscan.Options{}))
	if _, err := collect(scanner.Search(fixture.Must(motifscan.Encode("s", nil, encode.Text)))); err == nil {
		t.Error("text is searched as DNA")
	}
	if _, err := collect(scanner.Scan(t.Context(), strings.NewReader("@a\nACGT\n"))); err == nil {
		t.Error("a truncated read is accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	silent, _ := io.Pipe()
	if _, err := collect(scanner.Scan(ctx, silent)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled scan gives %v", err)
	}
}

func BenchmarkScan(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	genome, _ := fixture.FASTA([]fixture.Record{{Name: "s", Sequence: oracle.Letters(random, "ACGT", 1<<23)}}, 1<<12, "\n")
	for _, c := range []struct{ motifs, k int }{{1, 0}, {100, 0}, {100_000, 0}, {1, 3}, {1000, 3}} {
		b.Run(fmt.Sprintf("motifs=%d/k=%d", c.motifs, c.k), func(b *testing.B) {
			motifs := make([]motifscan.Motif, c.motifs)
			for i := range motifs {
				motifs[i].Pattern = oracle.Letters(random, "ACGT", 20)
			}
			scanner := fixture.Must(motifscan.Compile(motifs, motifscan.Options{Mismatches: c.k}))
			b.SetBytes(int64(len(genome)))
			for b.Loop() {
				fixture.Must(collect(scanner.Scan(b.Context(), bytes.NewReader(genome))))
			}
		})
	}
}
