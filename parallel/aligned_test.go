package parallel

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/oracle"
	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/scan"
)

type alignedRead struct {
	line, sequence string // as sequenced
	reverse        bool
	start, end     int
	places         []int // on the reference, for each base as stored; -1 if it has none
}

func randomAlignment(random *rand.Rand, name string, start, operations int) alignedRead {
	r, cigar := alignedRead{reverse: random.IntN(2) == 0, start: start, end: start}, "2H"
	for i := range operations {
		op, n := "MIMDMN=XP"[random.IntN(9)], 1+random.IntN(9)
		switch i {
		case 0, operations - 1:
			op = 'S'
		case 1:
			op = 'M'
		}
		for range n {
			switch op {
			case 'M', '=', 'X':
				r.places, r.end = append(r.places, r.end), r.end+1
			case 'I', 'S':
				r.places = append(r.places, -1)
			case 'D', 'N':
				r.end++
			}
		}
		cigar += fmt.Sprintf("%d%c", n, op)
	}
	r.sequence = oracle.Letters(random, "ACGT", len(r.places))
	flag := map[bool]int{true: 16}[r.reverse]
	r.line = fmt.Sprintf("%s\t%d\tchr\t%d\t60\t%s\t*\t0\t0\t%s\t*\n", name, flag, start+1, cigar, oracle.Spell(encode.DNA, r.sequence, r.reverse))
	return r
}

func (r alignedRead) projected(patterns []string) (hits []placedHit, unaligned int64) {
	for _, h := range oracle.Search(oracle.Rules{}, patterns, r.sequence) {
		if r.reverse {
			h.Start, h.End = len(r.places)-h.End, len(r.places)-h.Start
			h.Reverse = !h.Reverse && h.Matched != oracle.Spell(encode.DNA, h.Matched, true)
		}
		places := slices.DeleteFunc(slices.Clone(r.places[h.Start:h.End]), func(p int) bool { return p < 0 })
		if len(places) == 0 {
			unaligned++
			continue
		}
		h.Start, h.End = places[0], places[len(places)-1]+1
		hits = append(hits, placedHit{"", "chr", h})
	}
	return hits, unaligned
}

const samHeader = "@HD\tVN:1.6\tSO:coordinate\n@SQ\tSN:other\tLN:99\n@SQ\tSN:chr\tLN:9000000\n"

func TestReferenceCoordinatesFollowTheCIGAR(t *testing.T) {
	random, patterns := rand.New(rand.NewPCG(4, 4)), []string{"ACC", "CG", "GNNNNT"}
	text := samHeader + "lost\t4\t*\t0\t0\t*\t*\t0\t0\tACC\t*\n"
	var want []placedHit
	wantUnaligned := int64(1)
	for i := range 100 {
		r := randomAlignment(random, fmt.Sprint("r", i), 10*i, 3+random.IntN(20))
		hits, unaligned := r.projected(patterns)
		text, want, wantUnaligned = text+r.line, append(want, hits...), wantUnaligned+unaligned
	}
	// A CIGAR of too many operations moves to the CG tag.
	long := randomAlignment(random, "long", 5000, 30)
	fields := strings.Split(strings.TrimSpace(long.line), "\t")
	tag := "CG:B:I"
	for rest := fields[5]; rest != ""; {
		var n int
		var op rune
		fixture.Must(fmt.Sscanf(rest, "%d%c", &n, &op))
		tag, rest = fmt.Sprintf("%s,%d", tag, n<<4|strings.IndexRune("MIDNSHP=X", op)), rest[2:]
	}
	fields[5] = fmt.Sprintf("%dS%dN", len(long.sequence), long.end-long.start)
	hits, unaligned := long.projected(patterns)
	want, wantUnaligned = append(want, hits...), wantUnaligned+unaligned

	for _, data := range [][]byte{[]byte(text + long.line), fixture.BAM([]byte(text + strings.Join(fields, "\t") + "\tXZ:Z:CG\tXB:B:s,1,2\t" + tag + "\n"))} {
		got, totals, err := collect([]scan.Input{{Reader: bytes.NewReader(data)}}, planOf(scan.Request{}, patterns...), scan.Options{Threads: 3, ChunkSize: 64, Reference: true})
		if err != nil || !slices.Equal(got, want) || totals.Unaligned != wantUnaligned {
			t.Errorf("%d hits, %d left out and %v; want %d and %d", len(got), totals.Unaligned, err, len(want), wantUnaligned)
		}
	}
}

func TestRegionsPickReadsWithOrWithoutAnIndex(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	const bed = "chr\t16380\t16390\nchr\t500000\t500001\nchr\t500400\t501000\nchr\t1599000\t8000000\n"
	regions := fixture.Must(region.Read(strings.NewReader(bed)))
	text := bytes.NewBufferString(samHeader)
	var want []string
	for i := range 40_000 {
		r := randomAlignment(random, fmt.Sprint("r", i), 40*i, 30)
		text.WriteString(r.line)
		if len(regions.Overlapping([]byte("chr"), int64(r.start), int64(r.end))) > 0 {
			want = append(want, fmt.Sprint("r", i))
		}
	}
	check := func(t *testing.T, in scan.Input, mostRead int64) {
		options := scan.Options{Threads: 2, Regions: regions, Progress: new(atomic.Int64)}
		hits, _, err := collect([]scan.Input{in}, planOf(scan.Request{}, "N"), options)
		var got []string
		for _, h := range hits {
			got = append(got, h.record)
		}
		got = slices.Compact(got)
		if err != nil || !slices.Equal(got, want) || options.Progress.Load() > mostRead {
			t.Errorf("got %q and %v after %d of %d bytes; want %q", got, err, options.Progress.Load(), in.Size, want)
		}
	}
	check(t, fileInput(t, "a.sam", text.Bytes()), int64(text.Len()))
	data := fixture.BAM(text.Bytes())
	in := fileInput(t, "a.bam", data)
	check(t, in, in.Size)
	for flag, suffix := range map[string]string{"-b": ".bai", "-c": ".csi"} {
		t.Run(suffix, func(t *testing.T) {
			if _, err := exec.LookPath("samtools"); err != nil {
				t.Skip("samtools is not installed")
			}
			in := fileInput(t, "a.bam", data)
			fixture.Must(exec.Command("samtools", "index", flag, in.Name).Output())
			check(t, in, in.Size/3)
			index := fixture.Must(os.ReadFile(in.Name + suffix))
			fixture.Must(0, os.WriteFile(in.Name+suffix, index[:len(index)/2], 0o600))
			check(t, in, in.Size)
			// The index of the file as it was before more reads were added.
			half, _, _ := bytes.Cut(text.Bytes(), []byte("r9000\t"))
			older := fileInput(t, "a.bam", fixture.BAM(half))
			fixture.Must(exec.Command("samtools", "index", flag, older.Name, in.Name+suffix).Output())
			check(t, in, 2*in.Size)
		})
	}
}
