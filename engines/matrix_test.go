package engines

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/oracle"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
)

func randomMatrix(random *rand.Rand, columns int) motif.Motif {
	m := &pwm.Matrix{Counts: make([]pwm.Column, columns)}
	for i := range m.Counts {
		for base := range m.Counts[i] {
			m.Counts[i][base] = math.Floor(math.Pow(random.Float64(), 4) * 100)
		}
		m.Counts[i][random.IntN(4)]++
	}
	return motif.Motif{Name: "m", Pattern: m.Consensus(), Matrix: m}
}

var uneven = &pwm.Column{0.4, 0.1, 0.2, 0.3}

func scoredHits(plan *Plan, sequence string) (hits []scan.Hit) {
	text := pack(encode.DNA, sequence)
	for at, id := range places(plan, text, packed.Margin, text.Len()) {
		hits = append(hits, scan.Hit{})
		hits[len(hits)-1].Place(&plan.Patterns.Patterns[id], int64(at-packed.Margin))
		hits[len(hits)-1].Rate(plan.Patterns, id, text, at)
	}
	return hits
}

func TestTheMatrixFilterLosesNothingAndMirrors(t *testing.T) {
	found := 0
	for round := range oracle.Rounds(45) {
		random := rand.New(rand.NewPCG(12, uint64(round)))
		sequence := oracle.Sequence(random, encode.DNA, 9000)
		motifs := []motif.Motif{randomMatrix(random, 1+random.IntN(12)), randomMatrix(random, 1+random.IntN(90)), {Pattern: "GATN"}}
		options := pwm.Options{PValue: []float64{1, 0.3, 1e-2, 1e-3, 1e-4}[round%5], Pseudocount: []float64{0, 0.1, 5}[round%3], Background: uneven}
		plan := fixture.Must(NewPlan(motifs, scan.Request{Rules: pattern.Rules{Matrices: options, BothPalindromes: true}}))
		set, text := plan.Patterns, pack(encode.DNA, sequence)

		type place struct {
			start, motif int
			reverse      bool
		}
		want := map[place]bool{}
		for id, p := range set.Patterns {
			for start := range sequence {
				if _, ok := set.Verify(pattern.ID(id), text, packed.Margin+start); ok {
					want[place{start, int(p.Motif), p.Reverse}] = true
				}
			}
		}
		hits, mirrored := scoredHits(plan, sequence), map[scan.Hit]bool{}
		for _, h := range scoredHits(plan, oracle.Spell(encode.DNA, sequence, true)) {
			h.Start, h.End, h.Reverse = int64(len(sequence))-h.End, int64(len(sequence))-h.Start, !h.Reverse
			mirrored[h] = true
		}
		found += len(hits)
		if len(hits) != len(want) || len(hits) != len(mirrored) {
			t.Fatalf("round %d: %d hits, but %d in a full scan and %d in the mirror", round, len(hits), len(want), len(mirrored))
		}
		for _, h := range hits {
			if !want[place{int(h.Start), int(h.Motif), h.Reverse}] || !mirrored[h] {
				t.Fatalf("round %d: %+v is not in a full scan, or not in the mirror", round, h)
			}
			if h.Motif < 2 && slices.Contains([]byte(oracle.Spell(encode.DNA, sequence[h.Start:h.End], false)), 'N') {
				t.Fatalf("round %d: %+v has an unknown base", round, h)
			}
		}
	}
	if found < 10_000 {
		t.Errorf("a weak test: only %d hits", found)
	}
}

func TestPValuesMatchEnumeration(t *testing.T) {
	const rounding = 0.003 // bits, over six columns
	for round := range oracle.Rounds(18) {
		random := rand.New(rand.NewPCG(13, uint64(round)))
		columns, threshold := 1+round%6, []float64{1, 0.05}[round/6%2]
		m := randomMatrix(random, columns)
		rules := pattern.Rules{NoReverse: true, Matrices: pwm.Options{PValue: threshold, Pseudocount: 0.1, Background: uneven}}
		plan := fixture.Must(NewPlan([]motif.Motif{m}, scan.Request{Rules: rules}))

		var words string
		var scores, chances []float64
		for word := range 1 << (2 * columns) {
			score, chance := 0.0, 1.0
			for i, counts := range m.Matrix.Counts {
				base := word >> (2 * i) & 3
				score += math.Log2((counts[base] + 0.1*uneven[base]) / (counts.Sum() + 0.1) / uneven[base])
				chance, words = chance*uneven[base], words+"ACGT"[base:base+1]
			}
			words, scores, chances = words+"N", append(scores, score), append(chances, chance)
		}
		atLeast := func(score float64) (p float64) {
			for i, other := range scores {
				if other >= score {
					p += chances[i]
				}
			}
			return p
		}
		hits := map[int]scan.Hit{}
		for _, h := range scoredHits(plan, words) {
			hits[int(h.Start)/(columns+1)] = h
		}
		for word, score := range scores {
			h, isHit := hits[word]
			low, high, p := atLeast(score+rounding), atLeast(score-rounding), math.Pow(10, float64(h.Log10P))
			if isHit && (math.Abs(float64(h.Score)-score) > 1e-4 || p < low*0.9999 || p > min(high, threshold)*1.0001) || !isHit && high <= threshold {
				t.Fatalf("round %d, word %d: hit %v with %v and p %v; want %v and p from %v to %v", round, word, isHit, h.Score, p, score, low, high)
			}
		}
	}
}
