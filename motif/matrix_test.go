package motif

import (
	"math"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/internal/pwm"
)

const memeRows = "0.9 0.1 0 0\n0 0.5 0.5 0\n0 0 0 1\n"

// oneMatrix holds the same counts, at 20 sites, in every format.
var oneMatrix = map[string]string{
	"JASPAR":     ">M1\tfactor\nA  [18 0 0 ]\nC  [ 2 10 0 ]\nG [0 10 0]\nT  [ 0 0 20 ]\n",
	"JASPAR raw": ">M1 factor\n18 0 0\n2 10 0\n0 10 0\n0 0 20\n",
	"reordered":  ">M1\nT: 0 0 20\nA: 18 0 0\nC: 2 10 0\nG: 0 10 0\n",
	"bare":       "# counts\n 18 0 0\n2 10 0\n0 10 0\n0 0 20.0",
	"MEME":       "MEME version 4\n\nALPHABET= ACGT\n\nMOTIF M1 factor\nlog-odds matrix: w= 3\n1 -2 -9 -9\nletter-probability matrix: alength= 4 w= 3 E= 0\n" + memeRows + "URL x\n",
	"HOMER":      ">AST\tM1\t2.5\t-10\t0\n" + strings.ReplaceAll(memeRows, " ", "\t"),
	"TRANSFAC":   "VV  x\n//\nAC M1\nXX\nID factor\nP0 A C G T\n01 18 2 0 0 A\n02 0 10 10 0 S\n03 0 0 0 20 T\nXX\n//\n",
}

func TestMatrixFormats(t *testing.T) {
	want := []pwm.Column{{18, 2, 0, 0}, {0, 10, 10, 0}, {0, 0, 0, 20}}
	for format, text := range oneMatrix {
		motifs, err := Read(strings.NewReader(strings.ReplaceAll(text, "\n", "\r\n")), Options{Name: "M1"})
		if err != nil || len(motifs) != 1 || motifs[0].Name != "M1" || motifs[0].Pattern != "AST" {
			t.Fatalf("%s: got %+v, %v", format, motifs, err)
		}
		m := motifs[0].Matrix
		for i := range want {
			for base := range want[i] {
				if math.Abs(m.Counts[i][base]-want[i][base]) > 1e-9 {
					t.Errorf("%s: got %v", format, m.Counts)
				}
			}
		}
		if (m.Threshold != nil) != (format == "HOMER") || m.Threshold != nil && math.Abs(*m.Threshold-3.6067) > 1e-4 {
			t.Errorf("%s: the threshold is %v", format, m.Threshold)
		}
	}
}

func TestMEMESitesAndBackground(t *testing.T) {
	motifs, err := Read(strings.NewReader("MEME version 5\nBackground letter frequencies (from x):\nA 0.3 C 0.2\nG 0.1 T 0.4\nMOTIF m\nletter-probability matrix: w=3 nsites= 50\n"+memeRows), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if m := motifs[0].Matrix; m.Counts[2][3] != 50 || *m.Background != (pwm.Column{0.3, 0.2, 0.1, 0.4}) {
		t.Errorf("got %v and %v", m.Counts, m.Background)
	}
}

func TestMatricesMixWithLetters(t *testing.T) {
	if got, _ := read(">site\nGAATTC\n"+oneMatrix["JASPAR"]+">other\nAC\n", Options{}); got != "site=GAATTC;M1=AST;other=AC" {
		t.Error(got)
	}
}

var brokenMatrices = map[string]string{
	">m\nA [1 2 3]\nC [1 2]\nG [1 2 3]\nT [1 2 3]\n":                         "line 3|2 numbers",
	">m\nA [1 2]\nC [1 x]\nG [1 2]\nT [1 2]\n":                               `line 3|"x"`,
	">m\nA [1 2]\nC [1 -2]\nG [1 2]\nT [1 2]\n":                              `line 3|"-2"`,
	">m\nA [1 2]\nC [1 NaN]\nG [1 2]\nT [1 2]\n":                             "line 3",
	">m\nA [1 2]\nC [1 2]\nG [1 2]\n":                                        "line 4|4 rows",
	">m\nA [1 2]\nC [1 2]\nG [1 2]\nG [1 2]\n":                               "line 5|second row",
	">m\nA [1 0]\nC [1 0]\nG [1 0]\nT [1 0]\n":                               "line 1|position 2",
	"1 2 3 4\n5 6 7 8\n1 2 3 4\n":                                            "line 1|four rows",
	">A\tm\t1\n0.5 0.5 0 0\n0.5 0.5 0\n":                                     "line 3|has 3",
	"MEME version 4\nMOTIF m\nletter-probability matrix: w= 4\n" + memeRows:  "line 3|4 rows",
	"MEME version 4\nMOTIF m\nletter-probability matrix:\n0.2 0.2 0.2 0.1\n": "line 4|add up",
	"MEME version 4\nMOTIF m\nMOTIF n\n":                                     "line 2|no letter-probability",
	"MEME version 4\nALPHABET= ACDEFGHIKLMNPQRSTVWY\n":                       "line 2|DNA",
	"MEME version 4\nBackground letter frequencies\nA 0.5 C 0.5\n":           "line 3|background",
	"ID m\nP0 A C G T\n01 1 2 3 4\n04 1 2 3 4\n//\n":                         "line 4|in order",
	"ID m\nP0 A C G T\n01 1 2 3\n//\n":                                       "line 3|has 3",
	"ID m\nP0 A C G T\n01 1 2 3 4\n//\nID n\nXX\n":                           "line 5|0 positions",
}

func TestBrokenMatricesNameTheirLine(t *testing.T) {
	for text, want := range brokenMatrices {
		if got, _ := read(text, Options{}); !matches(got, "error: "+want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func FuzzMatrices(f *testing.F) {
	for _, text := range oneMatrix {
		f.Add(text)
	}
	for text := range brokenMatrices {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		fuzzRead(t, text, 0)
		motifs, _ := Read(strings.NewReader(text), Options{})
		for _, m := range motifs {
			if m.Matrix != nil && pwm.NewScorer(m.Matrix, pwm.Options{Pseudocount: float64(len(text) % 2), FileBackground: true}, true).Len() != len(m.Pattern) {
				t.Fatalf("%q: the consensus and the matrix differ in length", text)
			}
		}
	})
}
