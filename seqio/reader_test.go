package seqio

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/biogo/biogo/alphabet"
	bioseqio "github.com/biogo/biogo/io/seqio"
	biofasta "github.com/biogo/biogo/io/seqio/fasta"
	biofastq "github.com/biogo/biogo/io/seqio/fastq"
	"github.com/biogo/biogo/seq/linear"
	"golang.org/x/text/encoding/unicode"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/oracle"
	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/textfile"
)

func readInput(in scan.Input, options scan.Options) (records []fixture.Record, err error) {
	r, err := Open(context.Background(), in, options)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	for b := new(Block); !b.Last; {
		if err := r.Next(b); err != nil {
			return records, err
		}
		for i, record := range b.Records {
			if letters := string(b.Text.Spell(nil, record.Start, record.End, false)); record.Resumes {
				records[len(records)-1].Sequence += letters
			} else if !b.IsPreamble(i) {
				records = append(records, fixture.Record{Name: string(scan.Name(record.Title)), Sequence: letters})
			}
		}
	}
	return records, nil
}

func readBytes(data []byte, chunk int) ([]fixture.Record, error) {
	return readInput(scan.Input{Reader: bytes.NewReader(data)}, scan.Options{ChunkSize: chunk})
}

func summary(records []fixture.Record, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return strings.Trim(strings.ReplaceAll(fmt.Sprint(records), "} {", ";"), "[{}]")
}

func TestFilesAsPeopleHaveThem(t *testing.T) {
	utf16 := func(s string) string {
		return fixture.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s))
	}
	skippable := "\x50\x2a\x4d\x18\x01\x00\x00\x00x"
	bgzf := func(s string) string { return string(fixture.Compress("BGZF", []byte(s), 3)) }
	for text, want := range map[string]string{
		"": "", "\n \n": "", ">a": "a ", ">\nAC": ". AC", ">a\n>b\n\n": "a ;b ",
		"\ufeff\n  > a  text\r\nac gu\r\n\r\n;note\r\n 11 RY-.*=X\t\r>b\rT": "a ACGTNNNNNNN;b T",
		";old comment\n>a\nAC\n":                         "a AC",
		">a " + strings.Repeat("long ", 30_000) + "\nAC": "a AC",
		utf16(">a\r\nAC\r\n"):                            "a AC",
		utf16("@a\nAC\n+\nII\n"):                         "a AC",
		"@a\nAC\nG\n+a\n@+\n@\n\n@b\n+\n@c\nT\n+\n+":     "a ACG;b ;c T",
		"@a \nAC \n+ \nII\t\n":                           "a AC",
		"@a\tRG:Z:x\rAC\r+\rII\r":                        "a AC",
		"r\t16\t*\t0\t0\t*\t*\t0\t0\taaZ=\t*\r\n\nq\t141\t*\t0\t0\t*\t*\t0\t0\tAC\tII":       "r NNTT;q/2 AC",
		skippable + string(fixture.Compress("zstd", []byte(">a\nAC"), 0)):                    "a AC",
		bgzf(">a\nAC") + bgzf("GT\n") + string(fixture.Compress("gzip", []byte(">b\nT"), 0)): "a ACGT;b T",

		"ACGT\n":                                                  "error: >name",
		";old\nACGT\n>a\nAC\n":                                    "error: before the first header",
		">a\nAC\nG>b\nAC\n":                                       `error: record "a", position 4: '>'|joined`,
		">a\nAC\n>p\nMKVLE":                                       `error: record "p", position 4: 'L'|--alphabet protein`,
		">a\nAC\x00":                                              "error: position 3",
		">" + strings.Repeat("n", 70_000):                         "error: limit of 65536",
		"@a\nAC\n+\nI\n":                                          `error: record 1 ("a")|truncated`,
		"@a\nAC\n+\nII\n@b\nAC\n+\nIII\n":                         `error: record 2 ("b")|2 bases`,
		"@a\nAC\n@b\nAC\n+\nII\n":                                 "error: record 1|'+'",
		"@a\nAC\n+\nII\nII\n":                                     "error: record 2|expected '@'",
		"@a\nA C\n+\nIII\n":                                       "error: position 2",
		"@HD\tVN:1\nr\t0\tc\t1\t0\t3M\t*\t0\t0\tAC\t*\n":          "error: line 2|CIGAR is for 3",
		"@HD\tVN:1\nr\t0\tc\t1\t0\t2Q\t*\t0\t0\tAC\t*\n":          "error: line 2|no CIGAR",
		"@HD\tVN:1\nr\tx\tc\t1\t0\t2M\t*\t0\t0\tAC\t*\n":          "error: line 2|flag",
		"BAM\x01\xff\xff\xff\xff":                                 "error: limit",
		"BAM\x01\x00\x00\x00\x00\x00\x00\x00\x00\xff\xff\xff\x7f": "error: record 1|limits",
		"CRAM\x03\x00":                                            "error: samtools view",
		"LOCUS       X 5 bp DNA":                                  "error: GenBank|FASTA",
		"ID   X; SV 1; 5 BP.\n":                                   "error: EMBL|FASTA",
		"PK\x03\x04xx":                                            "error: unzip",
	} {
		for _, chunk := range []int{1, 7, 64, 0} {
			got := summary(readBytes([]byte(text), max(chunk, len(text)/1000*min(chunk, 1))))
			words, isError := strings.CutPrefix(want, "error: ")
			if got != want && (!isError || !strings.HasPrefix(got, "error") || slices.ContainsFunc(strings.Split(words, "|"), func(w string) bool { return !strings.Contains(got, w) })) {
				t.Errorf("%.80q in chunks of %d:\n got %.200s\nwant %s", text, chunk, got, want)
			}
		}
	}
}

func spelled(records []fixture.Record) []fixture.Record {
	records = slices.Clone(records)
	for i := range records {
		records[i].Sequence = oracle.Spell(encode.DNA, records[i].Sequence, false)
	}
	return records
}

func TestBiogoReadsTheSame(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		records := slices.DeleteFunc(fixture.Records(random, encode.DNA, 900), func(r fixture.Record) bool { return r.Sequence == "" })
		fasta, _ := fixture.FASTA(records, 60, "\n")
		fastq := bytes.ReplaceAll(fixture.FASTQ(random, records, 1000, "\n"), []byte(" about"), nil)
		for data, reader := range map[*[]byte]bioseqio.Reader{
			&fasta: biofasta.NewReader(bytes.NewReader(fasta), linear.NewSeq("", nil, alphabet.DNAredundant)),
			&fastq: biofastq.NewReader(bytes.NewReader(fastq), linear.NewSeq("", nil, alphabet.DNAredundant)),
		} {
			var want []fixture.Record
			for s, err := reader.Read(); !errors.Is(err, io.EOF); s, err = reader.Read() {
				want = append(want, fixture.Record{Name: fixture.Must(s, err).Name(), Sequence: s.(*linear.Seq).Seq.String()})
			}
			if got, err := readBytes(*data, 100); err != nil || !slices.Equal(got, spelled(want)) {
				t.Fatalf("%s: got %v, %v", *data, got, err)
			}
		}
	}
}

// smallFiles returns three records in each format.
func smallFiles() (records []fixture.Record, files map[string][]byte) {
	random := rand.New(rand.NewPCG(1, 2))
	records = []fixture.Record{{Name: "a", Sequence: "GATTacaNNNGAT"}, {Name: "b", Sequence: "CCGGAATTCA"}, {Name: "c", Sequence: "TTAGGGTTAGGG"}}
	fasta, _ := fixture.FASTA(records, 8, "\n")
	var short, long bytes.Buffer
	fixture.Must(Pack(context.Background(), &short, []scan.Input{{Reader: bytes.NewReader(fasta)}}, scan.Options{}))
	fixture.Must(pack(context.Background(), &long, []scan.Input{{Reader: bytes.NewReader(fasta)}}, scan.Options{}, 100))
	sam := fixture.SAM(random, records)
	files = map[string][]byte{
		"FASTA": fasta, "FASTQ": fixture.FASTQ(random, records, 8, "\n"), "SAM": sam, "BAM": fixture.BAM(sam), "2bit": short.Bytes(), "64-bit 2bit": long.Bytes(),
		"bare BAM": fixture.Must(io.ReadAll(textfile.Open(bytes.NewReader(fixture.BAM(sam))))),
		"bzip2":    fixture.Must(os.ReadFile("testdata/small.fa.bz2")),
	}
	for _, kind := range []string{"gzip", "BGZF", "zstd", "xz"} {
		files[kind] = fixture.Compress(kind, fasta, 20)
	}
	return spelled(records), files
}

func TestEveryCutIsRefusedOrLosesNoPartOfARecord(t *testing.T) {
	records, files := smallFiles()
	for format, data := range files {
		if got, err := readBytes(data, 64); err != nil || !slices.Equal(got, records) {
			t.Fatalf("%s: got %v, %v", format, got, err)
		}
		for cut := 1; cut < len(data); cut++ {
			got, err := readBytes(data[:cut], 64)
			// Text that ends between records is a shorter file, and FASTA can end anywhere.
			shorter := len(got) <= len(records) && slices.Equal(got, records[:len(got)])
			if err == nil && format != "FASTA" && (!shorter || format != "FASTQ" && format != "SAM" && format != "bare BAM") {
				t.Errorf("%s cut to %d of %d bytes gives %v", format, cut, len(data), got)
			}
		}
	}
}

func TestACorruptByteIsNeverMisread(t *testing.T) {
	records, files := smallFiles()
	for _, format := range []string{"gzip", "BGZF", "BAM", "zstd", "xz", "bzip2"} {
		for i := range files[format] {
			data := bytes.Clone(files[format])
			data[i] ^= 0x14
			if got, err := readBytes(data, 0); err == nil && !slices.Equal(got, records) {
				t.Errorf("%s with byte %d changed gives %v", format, i, got)
			}
		}
	}
}

func TestPackWritesTheBytesOfTheStandard(t *testing.T) {
	var got bytes.Buffer
	lossy, err := Pack(t.Context(), &got, []scan.Input{{Reader: strings.NewReader(">s\nTCagRNA")}}, scan.Options{})
	fields := func(order binary.AppendByteOrder) (b []byte) {
		put := func(fields ...uint32) {
			for _, f := range fields {
				b = order.AppendUint32(b, f)
			}
		}
		put(twoBitMagic, 0, 1, 0)
		b = append(b, 1, 's')
		put(22, 7, 1, 4, 2, 1, 2, 2, 0)
		return append(b, 0b00_01_10_11, 0b00_00_10_00)
	}
	if err != nil || !lossy || !bytes.Equal(got.Bytes(), fields(binary.LittleEndian)) {
		t.Errorf("got %x, %v, %v", got.Bytes(), lossy, err)
	}
	if got := summary(readBytes(fields(binary.BigEndian), 0)); got != "s TCAGNNA" {
		t.Errorf("big-endian: got %s", got)
	}
}

func TestADoubtfulIndexIsIgnored(t *testing.T) {
	records := []fixture.Record{{Name: "a", Sequence: "AAAACCCCGG"}, {Name: "b", Sequence: "GGGGTTTTAA"}}
	fasta, index := fixture.FASTA(records, 4, "\n")
	_, otherWidth := fixture.FASTA(records, 5, "\n")
	_, fewer := fixture.FASTA(records[:1], 4, "\n")
	options := scan.Options{Regions: fixture.Must(region.Read(strings.NewReader("b 3 6\n")))}
	for _, c := range []struct {
		about string
		index []byte
		age   time.Duration
		want  string
	}{
		{"current", index, 0, "b GTT"},
		{"older", index, time.Hour, ""},
		{"of another width", otherWidth, 0, ""},
		{"of fewer records", fewer, 0, ""},
		{"of other names", bytes.ReplaceAll(index, []byte("a"), []byte("c")), 0, ""},
		{"junk", []byte("b\t9\t-4\t0\t0\n"), 0, ""},
	} {
		path := fixture.File(t, "a.fa", fasta)
		fixture.Must(0, os.WriteFile(path+".fai", c.index, 0o600))
		fixture.Must(0, os.Chtimes(path+".fai", time.Time{}, time.Now().Add(time.Minute-c.age)))
		if got := summary(readInput(scan.Input{Name: path}, options)); got != cmp.Or(c.want, summary(records, nil)) {
			t.Errorf("an index that is %s: got %s", c.about, got)
		}
	}
}

// fuzzFormat checks that a reader does not panic, and that the size of its blocks changes nothing.
func fuzzFormat(f *testing.F, formats ...string) {
	_, files := smallFiles()
	for _, format := range formats {
		f.Add(files[format], uint8(5))
	}
	regions := fixture.Must(region.Read(strings.NewReader("a 2 9\nchr 0 500\n")))
	f.Fuzz(func(t *testing.T, data []byte, chunk uint8) {
		whole, wholeErr := readBytes(data, 8192)
		if cut, err := readBytes(data, 1+int(chunk)); (err == nil) != (wholeErr == nil) || err == nil && !slices.Equal(cut, whole) {
			t.Fatalf("whole: %v, %v; in blocks: %v, %v", whole, wholeErr, cut, err)
		}
		_, _ = readInput(scan.Input{Reader: bytes.NewReader(data)}, scan.Options{ChunkSize: 4096, SkipMasked: true, Regions: regions, Alphabet: encode.Alphabet(chunk % 8 / 3)})
	})
}

func FuzzFASTA(f *testing.F)  { fuzzFormat(f, "FASTA") }
func FuzzFASTQ(f *testing.F)  { fuzzFormat(f, "FASTQ") }
func FuzzSAM(f *testing.F)    { fuzzFormat(f, "SAM") }
func FuzzBAM(f *testing.F)    { fuzzFormat(f, "bare BAM") }
func FuzzBGZF(f *testing.F)   { fuzzFormat(f, "BGZF", "BAM", "gzip") }
func FuzzTwoBit(f *testing.F) { fuzzFormat(f, "2bit", "64-bit 2bit") }

func FuzzBAMIndex(f *testing.F) {
	fields := func(magic string, values ...uint32) []byte {
		return fixture.Must(binary.Append([]byte(magic), binary.LittleEndian, values))
	}
	f.Add(fields("BAI\x01", 1, 1, 4681, 1, 100, 0, 900, 0, 1, 100, 0))
	f.Add(fields("CSI\x01", 14, 5, 0, 1, 1, 4681, 0, 0, 1, 100, 0, 900, 0))
	f.Fuzz(func(t *testing.T, data []byte) {
		ranges, reach, ok := readBAMIndex(textfile.Open(bytes.NewReader(data)), [][]region.Interval{{{Start: 5, End: 50_000}}})
		if ok && slices.ContainsFunc(ranges, func(r region.Interval) bool { return r.Start < 0 || r.Start >= r.End || r.End > reach }) {
			t.Fatalf("ranges %v, reach %d", ranges, reach)
		}
	})
}
