package main

import (
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/internal/fixture"
)

// These tests hold the command to other programs and to public files, and skip where those are absent.

func TestBedtoolsGivesBackTheMotifs(t *testing.T) {
	genome := fixture.File(t, "lambda.fa", fixture.Must(os.ReadFile(lambda)))
	bed := motifscan(t, "-p", "GGATGA", "-p", "TTTTTTT", genome)
	rows := table(run(t, []byte(bed), "bedtools", "getfasta", "-s", "-nameOnly", "-tab", "-fi", genome, "-bed", "-"))
	if len(rows) < 50 || slices.ContainsFunc(rows, func(row []string) bool { return row[0] != row[1]+"(+)" && row[0] != row[1]+"(-)" }) {
		t.Errorf("got %q", rows)
	}
}

func TestTabixIndexesTheOutput(t *testing.T) {
	for _, preset := range []string{"bed", "gff"} {
		path := filepath.Join(t.TempDir(), "hits."+preset+".gz")
		motifscan(t, "-p", "GAATTC", "-p", "AN", lambda, "-o", path)
		run(t, nil, "tabix", "-p", preset, path)
		if got := run(t, nil, "tabix", path, "gi|9626243|ref|NC_001416.1|:21000-27000"); strings.Count(got, "GAATTC\t")+strings.Count(got, "Name=GAATTC") != 2 {
			t.Errorf("%s: tabix does not find the two sites", preset)
		}
	}
}

func TestSeqkitAgreesOnTheColumnsThatWeShare(t *testing.T) {
	rowsOf := func(text string) (rows []string) {
		for _, row := range table(text) {
			rows = append(rows, strings.Join(row[:7], " "))
		}
		return slices.Sorted(slices.Values(rows))
	}
	theirs := rowsOf(run(t, nil, "seqkit", "locate", "-m", "1", "-p", "GGATGACA", "-p", "GAATTC", lambda))
	if ours := rowsOf(motifscan(t, "-k", "1", "-p", "GGATGACA", "-p", "GAATTC", "--palindromes", "both", "-f", "tsv", lambda)); !slices.Equal(ours, theirs) {
		t.Errorf("%d rows, but seqkit has %d", len(ours), len(theirs))
	}
}

func TestPublicFilesReadAsBySecondReaders(t *testing.T) {
	// samtools keeps one of neighbouring primary records with the same name, and puts /1 before /2.
	distinct := func(bed string) []string { return slices.Compact(slices.Sorted(strings.Lines(bed))) }
	for _, path := range fixture.Public(t, "formats/*/valid/*") {
		name, kind := filepath.Base(path), filepath.Base(filepath.Dir(filepath.Dir(path)))
		if strings.HasSuffix(name, "ai") || strings.HasSuffix(name, "csi") || strings.Contains(name, "_aster") || strings.Contains(name, "_fa01") || name == "specs_flag.pass.sam" || name == "pbbam_aligned.bam" {
			continue // indexes, proteins, and different reads under one name
		}
		var fasta string
		switch kind {
		case "bam", "sam":
			fasta = run(t, nil, "samtools", "fasta", path)
		case "twobit":
			fasta = string(fixture.Must(os.ReadFile(filepath.Join(filepath.Dir(path), "biopython_sequence.fa"))))
			if strings.Contains(name, "long") {
				fasta = fasta[:strings.LastIndex(fasta, ">")]
			}
		default:
			fasta = run(t, nil, "seqkit", "fq2fa", path)
		}
		if got, want := motifscan(t, "-p", "ACGNT", path), run(t, []byte(fasta), "motifscan", "-p", "ACGNT"); !slices.Equal(distinct(got), distinct(want)) {
			t.Errorf("%s: %d bytes of hits, want %d", name, len(got), len(want))
		}
	}
}

func TestPublicBrokenFilesAreRefused(t *testing.T) {
	for _, path := range slices.Concat(fixture.Public(t, "formats/bam/invalid/*"), fixture.Public(t, "formats/fast?/invalid/*")) {
		if strings.Contains(path, "error_qual_") || strings.Contains(path, "diff_ids") {
			continue // wrong only in what no search reads
		}
		if out, err := exec.Command("motifscan", "-p", "GGGGGGGGGGGG", path).CombinedOutput(); exitCodeOf(err) != 1 || !strings.Contains(string(out), path) {
			t.Errorf("%s: %v, %s", path, err, out)
		}
	}
}

func TestPublicMotifFilesLoadWhole(t *testing.T) {
	for name, want := range map[string]int{
		"enzymes/enzymes.csv": 52, "enzymes/link_bionet.txt": 5869, "enzymes/restriction_enzymes.txt": 35,
		"adapters/adapter_list.txt": 6, "adapters/adapters.fa": 158, "adapters/contaminant_list.txt": 151,
		"barcodes/HyDrop*": 96, "barcodes/SPLiT*": 96, "barcodes/paired*": 7, "crispr/Human*": 65383, "crispr/mageck*": 2550, "primers/16S*": 174,
		"pwm/JASPAR2016*": 519, "pwm/JASPAR2024*": 879, "pwm/MA0001.pfm": 1, "pwm/SRF.pfm": 1, "pwm/crp0.meme": 2,
		"pwm/ctcf.motif": 1, "pwm/homer*": 364, "pwm/sample*": 2, "pwm/transfac.dat": 2,
	} {
		if got := len(table(motifscan(t, "-c", "-m", fixture.Public(t, "motifs/"+name)[0]))) - 1; got != want {
			t.Errorf("%s: %d motifs, want %d", name, got, want)
		}
	}
}

func TestARTICPrimersLieAtTheirPublishedPlaces(t *testing.T) {
	for scheme, list := range map[string]string{"artic_V3": "*.tsv", "artic_V5.3.2": "*.bed"} {
		file := func(pattern string) string { return fixture.Public(t, "motifs/primers/"+scheme+"/"+pattern)[0] }
		places := func(bed string) (rows []string) {
			for _, row := range table(bed) {
				rows = append(rows, strings.Join(append(row[:4:4], row[5]), " "))
			}
			return slices.Sorted(slices.Values(rows))
		}
		if got, want := places(motifscan(t, "-m", file(list), file("*.fasta"))), places(string(fixture.Must(os.ReadFile(file("*.bed"))))); !slices.Equal(got, want) {
			t.Errorf("%s: %d places, want %d", scheme, len(got), len(want))
		}
	}
}

func TestFIMOsExample(t *testing.T) {
	file := func(pattern string) string { return fixture.Public(t, "motifs/fimo/meme_example/"+pattern)[0] }
	number := func(s string) float64 { return fixture.Must(strconv.ParseFloat(s, 64)) }
	ours := map[string][][2]float64{}
	for _, row := range table(motifscan(t, "-m", file("*.meme"), "--background", "0.27455,0.22545,0.22545,0.27455", "-f", "tsv", file("*.fna")))[1:] {
		chromosome, rest, _ := strings.Cut(row[0], ":")
		first, _, _ := strings.Cut(rest, "-")
		key := strings.Join([]string{row[1], chromosome, strconv.Itoa(int(number(first)+number(row[4])) - 1), row[3]}, " ")
		ours[key] = append(ours[key], [2]float64{number(row[9]), number(row[10])})
	}
	found, scoreOff, pOff := 0, 0.0, 0.0
	for _, row := range table(string(fixture.Must(os.ReadFile(file("fimo.tsv")))))[1:] {
		if len(row) < 8 {
			continue
		}
		if key := strings.Join([]string{row[0], row[2], row[3], row[5]}, " "); len(ours[key]) > 0 {
			found, scoreOff, pOff = found+1, max(scoreOff, math.Abs(ours[key][0][0]-number(row[6]))), max(pOff, math.Abs(ours[key][0][1]/number(row[7])-1))
			ours[key] = ours[key][1:]
		}
	}
	further := slices.Concat(slices.Collect(maps.Values(ours))...)
	t.Logf("found %d, scores within %.3f, p-values within %.1f%%, and further hits %v", found, scoreOff, 100*pOff, further)
	if found != 1494 || scoreOff > 0.1 || pOff > 0.1 || slices.ContainsFunc(further, func(hit [2]float64) bool { return hit[1] < 0.9e-4 }) {
		t.Fail()
	}
}
