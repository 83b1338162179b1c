package engines

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/conpair"
	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/oracle"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/scan"
)

var english = pattern.Rules{Alphabet: encode.Text}

// example runs an engine on one strand, and returns its hits as inclusive ranges, and its attempts.
func example(t *testing.T, rules pattern.Rules, engine string, n int, text string, patterns ...string) (hits [][2]int, attempts int64) {
	t.Helper()
	rules.NoReverse = true
	plan := mustPlan(t, scan.Request{Rules: rules, Engine: engine, N: n}, patterns...)
	for _, h := range search(plan, text, 0, len(text)) {
		hits = append(hits, [2]int{h.Start, h.End - 1})
	}
	clusters := plan.Clusters()
	if len(clusters) != 1 || clusters[0].Engine != engine {
		t.Fatalf("%s did not take every motif: %+v", engine, clusters)
	}
	return hits, clusters[0].Attempts
}

func TestConPairsExample(t *testing.T) {
	hits, attempts := example(t, english, "conpair", 2, "arescarehstarchsrarchsca", "scare", "scar", "arch")
	if !slices.Equal(hits, [][2]int{{3, 6}, {3, 7}, {11, 14}, {17, 20}}) || attempts != 8 {
		t.Errorf("got %v in %d attempts", hits, attempts)
	}
}

func TestThesisEquation6OnTable84(t *testing.T) {
	for want, repetition := range map[float64][3]float64{
		3.056: {2.593908629, 0.534653465, 1.989189189},
		2.796: {4.733606557, 1.068965517, 3.95045045},
	} {
		got := thesisGain(thesisCluster{repetition[0], 3}, thesisCluster{repetition[1], 3}, thesisCluster{repetition[2], 19})
		if math.Abs(got-want) > 0.0005 {
			t.Errorf("got %.4f, want %.3f", got, want)
		}
	}
}

func devakiPaulText() string {
	_, lines, _ := strings.Cut(string(fixture.Must(os.ReadFile("testdata/devaki-paul.fa"))), "\n")
	return strings.ReplaceAll(lines, "\n", "")
}

func TestDevakiPaulTable4(t *testing.T) {
	patterns := strings.Fields("H OF AND MOST GIVEN MATCHING PATTERNMATCH ONEOFTHEBASICAND")
	occurrences, comparisons := []int{48, 12, 6, 2, 4, 8, 8, 2}, []int64{48, 133, 233, 375, 495, 595, 738, 850}
	total := 0
	for i := range patterns {
		total += occurrences[i]
		if hits, attempts := example(t, english, "devaki-paul:lists", 0, devakiPaulText(), patterns[:i+1]...); len(hits) != total || attempts != comparisons[i] {
			t.Errorf("up to %s: %d hits in %d comparisons, want %d in %d", patterns[i], len(hits), attempts, total, comparisons[i])
		}
	}
}

func TestDevakiPaulTable6(t *testing.T) {
	patterns := strings.Fields("Z QE ZOO ZYLO QUEUE QUESTION ZEROXANSWERS QUESTIONONANSWER THEZ")
	if hits, attempts := example(t, english, "devaki-paul:lists", 0, devakiPaulText(), patterns...); len(hits) != 0 || attempts != 0 {
		t.Errorf("%d hits in %d comparisons", len(hits), attempts)
	}
}

func TestWuManbersExampleAndTable4(t *testing.T) {
	const m, b, length = 4, 2, 1200
	patterns := []string{"CARE", "GOOGLE", "YAHOO"}
	for variant, maxShift := range map[string]int64{
		"": m - b + 1, ":quick": m, ":improved": m - b + 1, ":qmm": m, ":concurrent": m - b + 1, ":address": m - b + 1, ":blast": m,
	} {
		if hits, _ := example(t, english, "wu-manber"+variant, b, "STRINGCAREMATCH", patterns...); !slices.Equal(hits, [][2]int{{6, 9}}) {
			t.Errorf("wu-manber%s: got %v", variant, hits)
		}
		// In a text with none of the patterns' letters, every shift is the longest.
		if _, attempts := example(t, english, "wu-manber"+variant, b, strings.Repeat("-", length+m-1), patterns...); attempts != length/maxShift {
			t.Errorf("wu-manber%s: %d attempts, want shifts of %d", variant, attempts, maxShift)
		}
	}
}

func TestNGramAttempts(t *testing.T) {
	for i, want := range []int64{12, 4, 3, 4} {
		if hits, attempts := example(t, pattern.Rules{}, "ngram", i+1, "AGCATATAAAGCGAGTGCGGAGCAT", "AGACAGAT"); len(hits) != 0 || attempts != want {
			t.Errorf("DNA, n=%d: %v in %d attempts, want %d", i+1, hits, attempts, want)
		}
	}
	for i, want := range []int64{7, 6, 7} {
		if hits, attempts := example(t, english, "ngram", i+1, "Universite de Technologie Paris Dauphine", "Dauphine"); len(hits) != 1 || attempts != want {
			t.Errorf("French, n=%d: %v in %d attempts, want %d", i+1, hits, attempts, want)
		}
	}
}

func TestShiftTablesDoNotJumpPastQope(t *testing.T) {
	patterns := strings.Fields("aaba aabab aababc aababcd aababcde abcb zmnd qope jmqfm")
	for _, engine := range []string{"shift-table", "shift-table:suffix-prefix", "shift-table:suffix-middle-prefix"} {
		if hits, _ := example(t, english, engine, 0, "xxqopexx", patterns...); !slices.Equal(hits, [][2]int{{2, 5}}) {
			t.Errorf("%s: got %v", engine, hits)
		}
	}
}

// thesisWork has the shape of the thesis's experiment: 420,138 letters of English, and 100 patterns
// with the lengths of its tables 7.1 and 7.2. The text is the licences that Debian ships, if they are there.
func thesisWork() (text string, patterns []string) {
	text = devakiPaulText()
	for _, name := range strings.Fields("GPL-3 GFDL-1.3 LGPL-2.1 MPL-1.1 MPL-2.0 Apache-2.0 Artistic CC0-1.0") {
		licence, _ := os.ReadFile("/usr/share/common-licenses/" + name)
		text += strings.Join(strings.FieldsFunc(strings.ToLower(string(licence)), func(r rune) bool { return r < 'a' || r > 'z' }), "")
	}
	text = strings.Repeat(text, 420_138/len(text)+1)[:420_138]
	random := rand.New(rand.NewPCG(7, 1))
	for length, count := range []int{4: 3, 8, 8, 12, 9, 5, 5, 20: 6, 8, 10, 5, 7, 6, 8} {
		for range count {
			patterns = append(patterns, text[random.IntN(len(text)-length):][:length])
		}
	}
	return text, patterns
}

func TestTheThesisModelIsHeldAgainstThePlanners(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 2))
	_, english := thesisWork()
	var patterns []string
	for _, p := range english {
		patterns = append(patterns, oracle.Letters(random, "ACGT", len(p)+2))
	}
	set, p, _ := compile(parseAll(t, encode.DNA, patterns...), scan.Request{Letters: 1 << 26})
	gain := (&tuner{set: set, sample: pack(encode.DNA, oracle.Letters(random, "ACGT", 5000)), letters: p.text.letters}).gain(p)
	if gain == nil || gain.Thesis <= 1 || gain.Planner <= 1 || gain.Measured <= 0 {
		t.Errorf("both models should expect clustering to pay: %+v", gain)
	}
}

// BenchmarkClustering times the thesis's experiment at n=2, with one table and with its two clusters.
// With every pair indexed, as there, a long pattern is met several times; this engine indexes one stride of them.
func BenchmarkClustering(b *testing.B) {
	text, patterns := thesisWork()
	set, _, _ := compile(parseAll(b, encode.Text, patterns...), scan.Request{Rules: english})
	sample, ids := pack(encode.Text, text), idsFrom(set, 0)
	everyPair := &method{samples: true, fromSeeds: func(s seed.Seeds, n int) contract.Engine {
		for _, first := range s.List {
			for first.Offset += int32(s.Width - 1); int(first.Offset)+s.Width <= set.Shape(first.Pattern).Len; first.Offset += int32(s.Width - 1) {
				s.List = append(s.List, first)
			}
		}
		return conpair.New(s, n)
	}}
	for name, m := range map[string]*method{"every-pair": everyPair, "one-stride": sampling} {
		whole, short, long := draft{method: m, ids: ids, n: 2, width: 4}, draft{method: m, ids: ids[:50], n: 2, width: 4}, draft{method: m, ids: ids[50:], n: 2, width: 20}
		for _, drafts := range [][]draft{{whole}, {short, long}} {
			b.Run(fmt.Sprintf("%s/clusters=%d", name, len(drafts)), func(b *testing.B) {
				plan, s := planOf(set, drafts...), new(Searcher)
				for b.Loop() {
					for range s.Search(plan, sample, packed.Margin, sample.Len()) {
					}
				}
				b.ReportMetric(thesisGain(newThesisCluster(set, ids), newThesisCluster(set, ids[:50]), newThesisCluster(set, ids[50:])), "equation-6")
			})
		}
	}
}

func TestTuneTriesEveryEngine(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, a := range []encode.Alphabet{encode.DNA, encode.Protein, encode.Text} {
		sequence := oracle.Sequence(random, a, 5000)
		motifs := parseAll(t, a, oracle.Letters(random, "ACG", 5), oracle.Letters(random, "ACG", 22))
		tuning := fixture.Must(Tune(motifs, scan.Request{Rules: pattern.Rules{Alphabet: a}}, pack(a, sequence)))
		tried := []string{tuning.Auto.Engine}
		for _, trial := range tuning.Trials {
			tried = append(tried, trial.Engine)
			if !(trial.Predicted > 0) || math.IsInf(trial.Predicted, 0) {
				t.Errorf("%s: %+v", a, trial)
			}
		}
		if !slices.Equal(slices.Compact(tried), Names()) || !(tuning.Auto.Measured > 0) {
			t.Errorf("%s: tried %q, and auto is %+v", a, slices.Compact(tried), tuning.Auto)
		}
	}
}
