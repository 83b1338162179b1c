package parallel

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/oracle"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
	"github.com/motifscan/motifscan/seqio"
)

type placedHit struct {
	file, record string
	oracle.Hit
}

func planOf(request scan.Request, patterns ...string) func() (*engines.Plan, error) {
	var motifs []motif.Motif
	for _, p := range patterns {
		motifs = append(motifs, fixture.Must(motif.Parse("", p, request.Alphabet)))
	}
	plan, err := engines.NewPlan(motifs, request)
	return func() (*engines.Plan, error) { return plan, err }
}

func collect(inputs []scan.Input, plan func() (*engines.Plan, error), options scan.Options) (hits []placedHit, totals scan.Totals, err error) {
	totals, err = Run(context.Background(), inputs, plan, options, scan.Sink{Letters: true, Take: func(b *scan.Batch) error {
		for _, h := range b.Hits {
			hits = append(hits, placedHit{b.File, string(b.Text(b.Sources[h.Source].Name)), oracle.Hit{
				Start: int(h.Start), End: int(h.End), Motif: int(h.Motif), Mismatches: int(h.Mismatches), Reverse: h.Reverse, Matched: string(b.Text(h.Matched)),
			}})
		}
		return nil
	}})
	return hits, totals, err
}

func fileInput(t *testing.T, name string, data []byte) scan.Input {
	return scan.Input{Name: fixture.File(t, name, data), Size: int64(len(data))}
}

// A testFile is records, and a way to read them that is new each time.
type testFile struct {
	about    string
	records  []fixture.Record
	input    func() scan.Input
	caseless bool
}

func randomFile(t *testing.T, random *rand.Rand, a encode.Alphabet, aligned bool) testFile {
	f := testFile{records: fixture.Records(random, a, []int{300, 3000}[random.IntN(2)])}
	width, end := []int{1, 7, 60, 10_000}[random.IntN(4)], []string{"\n", "\n", "\r\n", "\r"}[random.IntN(4)]
	formats := []string{"FASTA", "indexed", "FASTQ", "2bit", "SAM", "BAM"}
	if a != encode.DNA {
		formats = formats[:3]
	} else if !aligned {
		formats = formats[:4]
	}
	format, compression := formats[random.IntN(len(formats))], fixture.Compressions[random.IntN(2)*random.IntN(len(fixture.Compressions))]
	data, index := fixture.FASTA(f.records, width, end)
	switch format {
	case "FASTQ":
		data = fixture.FASTQ(random, f.records, width, end)
	case "2bit":
		var packed bytes.Buffer
		fixture.Must(seqio.Pack(t.Context(), &packed, []scan.Input{{Reader: bytes.NewReader(data)}}, scan.Options{ChunkSize: 64 + random.IntN(300)}))
		data = packed.Bytes()
	case "SAM":
		data, f.caseless = fixture.SAM(random, f.records), true
	case "BAM":
		data, f.caseless = fixture.BAM(fixture.SAM(random, f.records)), true
		compression = []string{"none", "gzip"}[random.IntN(8)/7]
	}
	data = fixture.Compress(compression, data, 100+random.IntN(2000))
	in, piped := fileInput(t, "input", data), random.IntN(4) == 0
	if format == "indexed" {
		fixture.Must(0, os.WriteFile(in.Name+".fai", index, 0o600))
	}
	f.about = fmt.Sprintf("%s %s width %d %q piped %v", format, compression, width, end, piped)
	f.input = func() scan.Input {
		if piped {
			return scan.Input{Name: in.Name, Reader: iotest.HalfReader(bytes.NewReader(data))}
		}
		return in
	}
	return f
}

// randomRegions returns BED, and the test of whether a hit lies wholly in it.
func randomRegions(random *rand.Rand) (*region.Set, func(record string, h oracle.Hit) bool) {
	var bed strings.Builder
	covered := map[string][]bool{}
	for range 40 {
		name, start := fmt.Sprint("r", random.IntN(12)), random.IntN(2)*random.IntN(1000)
		end := start + random.IntN(500)
		fmt.Fprintf(&bed, "%s\t%d\t%d\n", name, start, end)
		if covered[name] == nil {
			covered[name] = make([]bool, 7000)
		}
		copy(covered[name][start:], slices.Repeat([]bool{true}, end-start))
	}
	return fixture.Must(region.Read(strings.NewReader(bed.String()))), func(record string, h oracle.Hit) bool {
		return covered[record] != nil && !slices.Contains(covered[record][h.Start:h.End], false)
	}
}

// TestScansAgreeWithTheOracle crosses formats, compression, chunk sizes, threads, engines and every option that changes the hits.
func TestScansAgreeWithTheOracle(t *testing.T) {
	found := 0
	for round := range oracle.Rounds(360) {
		random := rand.New(rand.NewPCG(11, uint64(round)))
		sometimes := func(n int) bool { return random.IntN(n) == 0 }
		rules := oracle.Rules{Alphabet: encode.Alphabet(max(0, random.IntN(9)-6)), BothPalindromes: sometimes(3), Circular: sometimes(4), SkipMasked: sometimes(5)}
		if sometimes(3) {
			rules.K = 1 + random.IntN(8)
		}
		rules.NoReverse = sometimes(6)
		if !rules.NoReverse && rules.Alphabet == encode.DNA {
			rules.NoForward = sometimes(5)
		}
		options := scan.Options{
			Circular: rules.Circular, SkipMasked: rules.SkipMasked,
			Threads: []int{1, 2, 3, 8}[random.IntN(4)], ChunkSize: []int{64, 65, 200, 1000, 0}[random.IntN(5)],
		}
		inRegions := func(string, oracle.Hit) bool { return true }
		if sometimes(4) {
			options.Regions, inRegions = randomRegions(random)
		}
		var files []testFile
		var patterns []string
		for range 1 + random.IntN(3) {
			f := randomFile(t, random, rules.Alphabet, options.Regions == nil)
			for range 1 + random.IntN(3) {
				from := f.records[random.IntN(len(f.records))].Sequence
				length := 1 + 2*rules.K + random.IntN([]int{6, 25, 200}[random.IntN(3)])
				patterns = append(patterns, oracle.Motif(random, rules.Alphabet, from[max(0, len(from)-length):]+from, length, rules.K))
			}
			files = append(files, f)
		}

		var want []placedHit
		var wantTotals scan.Totals
		for _, f := range files {
			for _, r := range f.records {
				if f.caseless {
					r.Sequence = strings.ToUpper(r.Sequence)
				}
				for _, h := range oracle.Search(rules, patterns, r.Sequence) {
					if inRegions(r.Name, h) {
						want = append(want, placedHit{f.input().Name, r.Name, h})
					}
				}
				wantTotals.Records, wantTotals.Bases = wantTotals.Records+1, wantTotals.Bases+int64(len(r.Sequence))
			}
		}
		found, wantTotals.Hits = found+len(want), int64(len(want))

		names := engines.Names()
		plan := planOf(scan.Request{Engine: names[random.IntN(2)*random.IntN(len(names))], Rules: pattern.Rules{
			Alphabet: rules.Alphabet, Mismatches: rules.K, NoForward: rules.NoForward, NoReverse: rules.NoReverse, BothPalindromes: rules.BothPalindromes,
		}}, patterns...)
		options.Shard = scan.Shard{Count: []int{1, 1, 2, 7}[random.IntN(4)], WholeRecords: sometimes(2)}
		var got []placedHit
		var totals scan.Totals
		var about []string
		for options.Shard.Index = 1; options.Shard.Index <= options.Shard.Count; options.Shard.Index++ {
			var inputs []scan.Input
			about = nil
			for _, f := range files {
				inputs, about = append(inputs, f.input()), append(about, f.about)
			}
			hits, part, err := collect(inputs, plan, options)
			if err != nil {
				t.Fatalf("round %d, %q, %+v: %v", round, about, options, err)
			}
			got, totals = append(got, hits...), totals.Plus(part)
		}
		if !slices.Equal(got, want) {
			i := 0
			for i < min(len(got), len(want)) && got[i] == want[i] {
				i++
			}
			t.Fatalf("round %d, %q, %+v, %+v: %d hits, want %d; first difference: %v, want %v",
				round, about, rules, options, len(got), len(want), got[i:min(i+1, len(got))], want[i:min(i+1, len(want))])
		}
		if options.Shard.Count > 1 && !options.Shard.WholeRecords {
			totals.Records = wantTotals.Records // a record that is cut counts in each of its shards
		}
		if options.Regions == nil && totals != wantTotals {
			t.Fatalf("round %d, %q, %+v: totals %+v, want %+v", round, about, options, totals, wantTotals)
		}
	}
	if found < 10_000 {
		t.Errorf("a weak test: only %d hits", found)
	}
}

// repeated yields a text many times, without holding it.
func repeated(text []byte, times int) io.Reader {
	readers := make([]io.Reader, times)
	for i := range readers {
		readers[i] = bytes.NewReader(text)
	}
	return io.MultiReader(readers...)
}

// allocated returns the bytes that a function allocates, whether or not they are freed.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestARecordPast32BitsInFlatMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads 4 GB")
	}
	const width, lines, times = 64, 1 << 14, 1<<12 + 1
	filler := bytes.Repeat([]byte(strings.Repeat("ACCA", width/4)+"\n"), lines)
	in := io.MultiReader(strings.NewReader(">big\n"), repeated(filler, times), strings.NewReader("GATTACAGATTT\n"))
	var hits []placedHit
	var err error
	used := allocated(func() {
		hits, _, err = collect([]scan.Input{{Reader: in}}, planOf(scan.Request{}, "GATTACAGATTT"), scan.Options{Threads: 2})
	})
	if err != nil || len(hits) != 1 || hits[0].Start != width*lines*times || used > 40<<20 {
		t.Errorf("got %v and %v, with %d bytes allocated", hits, err, used)
	}
}

func TestDenseHitsAndTinyRecordsInFlatMemory(t *testing.T) {
	for name, text := range map[string]string{"poly-A": strings.Repeat("A", 1<<16), "tiny records": strings.Repeat(">r\nAAAA\n", 1<<13)} {
		var used [2]uint64
		for i, times := range []int{20, 80} {
			in := io.MultiReader(strings.NewReader(">first\n"), repeated([]byte(text), times))
			plan := planOf(scan.Request{}, "A", "AA", "W")
			used[i] = allocated(func() {
				totals, err := Run(t.Context(), []scan.Input{{Reader: in}}, plan, scan.Options{Threads: 2}, scan.Sink{Take: func(*scan.Batch) error { return nil }})
				if err != nil || totals.Hits < int64(times)<<16 {
					t.Fatalf("%s: %+v, %v", name, totals, err)
				}
			})
		}
		if used[1] > 100<<20 {
			t.Errorf("%s: %d bytes allocated, and %d for a quarter of the input", name, used[1], used[0])
		}
	}
}

func TestShardsReadLittleMoreThanTheirShare(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	chromosome := []fixture.Record{{Name: "chr", Sequence: oracle.Letters(random, "ACGT", 2<<20)}}
	var reads []fixture.Record
	for i := range 6000 {
		reads = append(reads, fixture.Record{Name: fmt.Sprint(i), Sequence: oracle.Letters(random, "ACGT", 150)})
	}
	fasta, index := fixture.FASTA(chromosome, 1<<16, "\n")
	var twoBit bytes.Buffer
	fixture.Must(seqio.Pack(t.Context(), &twoBit, []scan.Input{{Reader: bytes.NewReader(fasta)}}, scan.Options{}))
	for name, data := range map[string][]byte{"FASTA": fasta, "2bit": twoBit.Bytes(), "FASTQ": fixture.FASTQ(random, reads, 150, "\n")} {
		in := fileInput(t, name, data)
		fixture.Must(0, os.WriteFile(in.Name+".fai", index, 0o600))
		options := scan.Options{Threads: 2, Shard: scan.Shard{Index: 3, Count: 8}, Progress: new(atomic.Int64)}
		hits, _, err := collect([]scan.Input{in}, planOf(scan.Request{}, "GATTA"), options)
		if read := options.Progress.Load(); err != nil || len(hits) < 100 || read > in.Size/6 {
			t.Errorf("%s: %d hits and %v, after reading %d of %d bytes", name, len(hits), err, read, in.Size)
		}
	}
}

func TestTheFirstErrorWinsWithAnyThreads(t *testing.T) {
	good := strings.Repeat("GATTACA\n", 300)
	inputs := []scan.Input{fileInput(t, "a", []byte(">a\n"+good+"AC?T\n"+good+"!\n")), fileInput(t, "b", []byte("junk"))}
	for threads := 1; threads <= 8; threads++ {
		_, _, err := collect(inputs, planOf(scan.Request{}, "GATTACA"), scan.Options{Threads: threads, ChunkSize: 64})
		if err == nil || !strings.Contains(err.Error(), `record "a", position 2103: '?'`) {
			t.Errorf("%d threads: %v", threads, err)
		}
	}
}

func TestASinksErrorEndsAScanOfAnOpenPipe(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close() //nolint:errcheck
	go func() { _, _ = io.WriteString(w, "@a\nGATTACA\n+\nIIIIIII\n") }()
	full := errors.New("the disk is full")
	_, err := Run(t.Context(), []scan.Input{{Reader: r}}, planOf(scan.Request{}, "GATTACA"), scan.Options{Threads: 3}, scan.Sink{Take: func(*scan.Batch) error { return full }})
	if !errors.Is(err, full) {
		t.Error(err)
	}
}
