package engines

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/oracle"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
)

func parseAll(t testing.TB, a encode.Alphabet, patterns ...string) (motifs []motif.Motif) {
	t.Helper()
	for _, p := range patterns {
		m, err := motif.Parse("", p, a)
		if err != nil {
			t.Fatal(err)
		}
		motifs = append(motifs, m)
	}
	return motifs
}

func mustPlan(t testing.TB, request scan.Request, patterns ...string) *Plan {
	t.Helper()
	plan, err := NewPlan(parseAll(t, request.Alphabet, patterns...), request)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func pack(a encode.Alphabet, sequence string) *packed.Text {
	text := new(packed.Text)
	text.Reset(a, 0, false)
	text.AppendLetters([]byte(sequence))
	return text
}

func places(plan *Plan, text *packed.Text, from, to int) iter.Seq2[int, pattern.ID] {
	return func(yield func(int, pattern.ID) bool) {
		for run := range new(Searcher).Search(plan, text, from, to) {
			for _, place := range run {
				yield(place.Start(), place.ID())
			}
		}
	}
}

// search returns the hits that start in a range of a sequence.
func search(plan *Plan, sequence string, from, to int) (hits []oracle.Hit) {
	set := plan.Patterns
	text := pack(set.Alphabet, sequence)
	for at, id := range places(plan, text, packed.Margin+from, packed.Margin+to) {
		p, start, n := set.Patterns[id], at-packed.Margin, set.Shape(id).Len
		mismatches, _ := set.Verify(id, text, at)
		hits = append(hits, oracle.Hit{
			Start: start, End: start + n, Motif: int(p.Motif), Mismatches: mismatches,
			Reverse: p.Reverse, Matched: string(text.Spell(nil, at, at+n, p.Reverse)),
		})
	}
	return hits
}

func wantHits(t *testing.T, context string, got, want []oracle.Hit) {
	t.Helper()
	if !slices.Equal(got, want) {
		i := 0
		for i < min(len(got), len(want)) && got[i] == want[i] {
			i++
		}
		t.Fatalf("%s: %d hits, want %d; first difference: %v, want %v", context, len(got), len(want), got[i:min(i+1, len(got))], want[i:min(i+1, len(want))])
	}
}

func TestEveryEngineAgreesWithTheOracle(t *testing.T) {
	for _, alphabet := range []encode.Alphabet{encode.DNA, encode.Protein, encode.Text} {
		t.Run(alphabet.String(), func(t *testing.T) {
			t.Parallel()
			took, found := map[string]int{}, 0
			for round := range oracle.Rounds(54) {
				random := rand.New(rand.NewPCG(uint64(alphabet), uint64(round)))
				k := round % 2 * (1 + round/2%9)
				sequence := oracle.Sequence(random, alphabet, []int{30, 700, 9000}[round%3])
				shortest, spread := 1+random.IntN(12)*random.IntN(3)+3*k, []int{1, 10, 150}[random.IntN(3)]
				var patterns []string
				for range 1 + random.IntN(12) {
					patterns = append(patterns, oracle.Motif(random, alphabet, sequence, shortest+random.IntN(spread), k))
				}
				from, to := random.IntN(2)*random.IntN(20), len(sequence)-random.IntN(2)*random.IntN(10)
				want := slices.DeleteFunc(oracle.Search(oracle.Rules{Alphabet: alphabet, K: k}, patterns, sequence),
					func(h oracle.Hit) bool { return h.Start < from || h.Start >= to })
				found += len(want)

				for _, engine := range Names() {
					request := scan.Request{
						Rules:  pattern.Rules{Alphabet: alphabet, Mismatches: k},
						Engine: engine, N: random.IntN(2) * random.IntN(1+min(shortest, 28)), Letters: 1 << random.IntN(26),
					}
					plan, err := NewPlan(parseAll(t, alphabet, patterns...), request)
					if fault.IsUsage(err) && request.N > 1 {
						request.N = 0
						plan = mustPlan(t, request, patterns...)
					} else if err != nil {
						t.Fatal(err)
					}
					wantHits(t, fmt.Sprintf("round %d, %+v, %q", round, plan.Clusters(), patterns), search(plan, sequence, from, to), want)
					motifs := 0
					for _, c := range plan.Clusters() {
						took[c.Engine], motifs = took[c.Engine]+1, motifs+c.Motifs
					}
					if motifs != len(patterns) {
						t.Fatalf("the clusters %+v do not add up to %d motifs", plan.Clusters(), len(patterns))
					}
				}
			}
			for _, engine := range Names()[1:] {
				if took[engine] < 8 || found < oracle.Rounds(1000) {
					t.Errorf("a weak test: %s ran %d times, and there were %d hits", engine, took[engine], found)
				}
			}
		})
	}
}

func TestGuideLibrariesAreSampledAtThePAM(t *testing.T) {
	for i, pam := range []string{"%s<NGG>", "<TTTV>%s", "%s<NNGRRT>"} {
		random := rand.New(rand.NewPCG(7, uint64(i)))
		sequence := oracle.Sequence(random, encode.DNA, 6000)
		var guides []string
		for range 200 {
			start := random.IntN(len(sequence) - 20)
			guides = append(guides, fmt.Sprintf(pam, strings.ReplaceAll(oracle.Spell(encode.DNA, sequence[start:start+20], false), "N", "C")))
		}
		var fewer []oracle.Hit
		for k := 1; k <= 5; k += 2 {
			set, p, _ := compile(parseAll(t, encode.DNA, guides...), scan.Request{Rules: pattern.Rules{Mismatches: k}, Letters: 1 << 24})
			plan := planOf(set, p.draftAnchored(idsFrom(set, 0)))
			hits := search(plan, sequence, 0, len(sequence))
			wantHits(t, fmt.Sprintf("%s, k=%d", pam, k), hits, oracle.Search(oracle.Rules{K: k}, guides, sequence))
			wantHits(t, "the hits at a lower k", slices.DeleteFunc(slices.Clone(hits), func(h oracle.Hit) bool { return k == 1 || h.Mismatches > k-2 }), fewer)
			if c := plan.Clusters(); c[0].Attempts > int64(len(sequence)/2) {
				t.Errorf("%s: the plan %+v does not filter by the PAM", pam, c)
			}
			fewer = hits
		}
	}
}

func TestThePlannerUsesThePAMOfALargeLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	var guides []string
	for range 5000 {
		guides = append(guides, oracle.Letters(random, "ACGT", 20)+"<NGG>")
	}
	set, p, _ := compile(parseAll(t, encode.DNA, guides...), scan.Request{Rules: pattern.Rules{Mismatches: 3}, Letters: 1 << 26})
	if drafts := p.plan(idsFrom(set, 0)); len(drafts) != 1 || drafts[0].method != anchored {
		t.Errorf("the plan is %+v", drafts[0].describe(set))
	}
}

func TestALargeSetIsBuiltInPartsAndFilteredTwice(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	sequence, patterns := oracle.Letters(random, "ACGT", 60_000), []string{}
	var want []oracle.Hit
	for start := range len(sequence) - 24 {
		patterns = append(patterns, sequence[start:start+24])
		if start%2 == 0 {
			patterns[start] = oracle.Letters(random, "ACGT", 24)
		} else {
			want = append(want, oracle.Hit{Start: start, End: start + 24, Motif: start, Matched: patterns[start]})
		}
	}
	set, _, _ := compile(parseAll(t, encode.DNA, patterns...), scan.Request{})
	plan := planOf(set, draft{method: sampling, ids: idsFrom(set, 0), n: 21, width: 24})
	wantHits(t, "a large set", search(plan, sequence, 0, len(sequence)), want)
}

func TestHitsAtTheEdgesOfALongGap(t *testing.T) {
	gap := strings.Repeat("N", 3*longGap)
	sequence := gap + "GATTACA" + gap + "CC" + gap
	for k, patterns := range [][]string{{"NNNNGAT", "ACANNNNNNNN", "GGGG", "CNN"}, {"GGATTACAG", "NNN<C>NN"}} {
		for _, patterns := range [][]string{patterns, {"NNN", "GATTA"}}[:2-k] {
			plan := mustPlan(t, scan.Request{Rules: pattern.Rules{Mismatches: k}}, patterns...)
			wantHits(t, fmt.Sprint(patterns), search(plan, sequence, 0, len(sequence)), oracle.Search(oracle.Rules{K: k}, patterns, sequence))
		}
	}
}

func TestMotifsThatShareTheirSeeds(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 7))
	primer, repeat := oracle.Letters(random, "ACGT", 45), strings.Repeat("A", 22)
	var patterns []string
	sequence := strings.Repeat("A", 500)
	for i := range 400 {
		shared, own := []string{primer, repeat}[i%2], oracle.Letters(random, "ACGT", 3+i%3)
		patterns = append(patterns, shared+own+[]string{"", "", "R", "NC"}[i%4])
		sequence += shared + own[:3] + oracle.Letters(random, "ACGTN", 5)
	}
	for k := range 2 {
		want := oracle.Search(oracle.Rules{K: k}, patterns, sequence)
		for _, engine := range []string{"conpair", "wu-manber"} {
			wantHits(t, engine, search(mustPlan(t, scan.Request{Rules: pattern.Rules{Mismatches: k}, Engine: engine}, patterns...), sequence, 0, len(sequence)), want)
		}
	}
}

func TestDenseHitsAreSearchedInParts(t *testing.T) {
	sequence := strings.Repeat("A", 5000) + strings.Repeat("C", 9000) + strings.Repeat("AT", 2000)
	patterns := slices.Repeat([]string{"AAA", "W", "TTTTTT"}, 10)
	want := oracle.Search(oracle.Rules{}, patterns, sequence)
	if len(want) < 2*maxHits {
		t.Fatalf("%d hits are too few to test this", len(want))
	}
	for _, engine := range []string{"conpair", "devaki-paul", "devaki-paul:lists", "wu-manber", "ngram"} {
		wantHits(t, engine, search(mustPlan(t, scan.Request{Engine: engine}, patterns...), sequence, 0, len(sequence)), want)
	}
}

func TestMotifsOfAHundredThousandLetters(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	sequence := oracle.Sequence(random, encode.DNA, 100_300)
	long := oracle.Spell(encode.DNA, sequence[100:100_100], true)
	patterns := []string{long, strings.Repeat("N", 70_000) + long[70_000:], long[:99_999] + "A", long[:99_999] + "C"}
	for _, k := range []int{0, 2, 20} {
		want := oracle.Search(oracle.Rules{K: k}, patterns, sequence)
		for _, engine := range []string{"conpair", "devaki-paul", "wu-manber"} {
			plan := mustPlan(t, scan.Request{Rules: pattern.Rules{Mismatches: k}, Engine: engine}, patterns...)
			wantHits(t, engine, search(plan, sequence, 0, len(sequence)), want)
		}
	}
}

func TestTablesStayWithinTheirBound(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	var patterns []string
	for range 1000 {
		patterns = append(patterns, oracle.Letters(random, "ACGT", 36))
	}
	set, err := pattern.NewSet(pattern.Rules{Mismatches: 8}).With(parseAll(t, encode.DNA, patterns...))
	if err != nil {
		t.Fatal(err)
	}
	p, _ := newPlanner(set, scan.Request{Letters: 1 << 40}, 0)
	if e := sum(p.plan(idsFrom(set, 0))); e.bytes == 0 || e.bytes > 40<<20 {
		t.Errorf("the tables take %.0f bytes", e.bytes)
	}
}

func TestMotifsJoinWithoutARebuild(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	sequence := oracle.Sequence(random, encode.DNA, 2000)
	patterns := []string{"ACGTAC"}
	plan := mustPlan(t, scan.Request{Engine: "conpair"}, patterns...)
	first, original := plan, plan.generations[0].clusters[0]
	for range 40 {
		patterns = append(patterns, oracle.Motif(random, encode.DNA, sequence, 3+random.IntN(30), 0))
		var err error
		if plan, err = plan.With(parseAll(t, encode.DNA, patterns[len(patterns)-1])); err != nil {
			t.Fatal(err)
		}
		wantHits(t, "the grown plan", search(plan, sequence, 0, len(sequence)), oracle.Search(oracle.Rules{}, patterns, sequence))
	}
	wantHits(t, "the first plan", search(first, sequence, 0, len(sequence)), oracle.Search(oracle.Rules{}, patterns[:1], sequence))
	if plan.generations[0].clusters[0] != original || len(plan.generations) > 8 {
		t.Errorf("the first table was rebuilt, or %d generations are too many", len(plan.generations))
	}
}
