package engines

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
)

const (
	tuneBudget = 2500 * time.Millisecond
	trialTime  = 12 * time.Millisecond
	finalTime  = 800 * time.Millisecond
	finalists  = 4
)

// Tune times the engines over n on a sample of text, within a few seconds, beside what auto
// would choose. It tries only the request's engine or n, if it has one.
func Tune(motifs []motif.Motif, request scan.Request, sample *packed.Text) (scan.Tuning, error) {
	set, p, err := compile(motifs, request)
	if err != nil {
		return scan.Tuning{}, err
	}
	t := tuner{set: set, sample: sample, letters: p.text.letters, deadline: time.Now().Add(tuneBudget)}
	free := p
	free.forced, free.n = nil, 0
	chosen := t.newTrial(free)
	t.measure(chosen)

	trials := t.trials(p)
	var best []*trial
	for _, next := range slices.SortedStableFunc(slices.Values(trials), byPromise) {
		if building := time.Duration(sum(next.drafts).build * t.letters); time.Until(t.deadline) < building {
			continue
		}
		t.measure(next)
		best = append(best, next)
		slices.SortStableFunc(best, func(a, b *trial) int { return cmp.Compare(b.Measured, a.Measured) })
		if len(best) > finalists {
			best, best[finalists].plan = best[:finalists], nil
		}
	}
	// Close rivals take turns, so that a busy moment does not pick the winner.
	for round, end := 0, time.Now().Add(finalTime); round < 3 || round < 60 && time.Now().Before(end); round++ {
		for _, finalist := range append(best, chosen) {
			t.measure(finalist)
		}
	}
	tuning := scan.Tuning{Auto: chosen.Trial, Gain: t.gain(free)}
	for _, each := range trials {
		if each.isSameAs(chosen) {
			each.Measured = chosen.Measured // two timings of one plan would only differ by noise
		}
		tuning.Trials = append(tuning.Trials, each.Trial)
	}
	return tuning, nil
}

type tuner struct {
	set      *pattern.Set
	sample   *packed.Text
	letters  float64
	deadline time.Time

	searcher Searcher
	piece    packed.Text
}

type trial struct {
	scan.Trial
	drafts   []draft
	plan     *Plan
	building time.Duration
}

// byPromise puts the highest predicted speed first.
func byPromise(a, b *trial) int { return cmp.Compare(b.Predicted, a.Predicted) }

func (tr *trial) isSameAs(other *trial) bool {
	return slices.EqualFunc(tr.drafts, other.drafts, func(a, b draft) bool {
		return a.method == b.method && a.n == b.n && a.width == b.width && slices.Equal(a.ids, b.ids)
	})
}

func (t *tuner) newTrial(p planner) *trial {
	tr := &trial{Trial: scan.Trial{Engine: auto, N: p.n}, drafts: p.plan(idsFrom(t.set, 0))}
	if p.forced != nil {
		tr.Engine = p.forced.name
	}
	for _, d := range tr.drafts {
		if p.forced == nil || d.method.name == tr.Engine {
			tr.Clusters = append(tr.Clusters, d.describe(t.set))
		}
	}
	tr.Predicted = 1e9 / sum(tr.drafts).total()
	return tr
}

// trials lists what to try. Unless one is asked for, a variant gets only its most promising n.
func (t *tuner) trials(asked planner) (trials []*trial) {
	for _, m := range methods {
		p := asked
		p.forced = m
		if asked.forced != nil && asked.forced != m {
			continue
		}
		ns := []int{0}
		if m.hasN && asked.n > 0 {
			ns[0] = asked.n
		} else if m.hasN {
			ns = ns[:0]
			for n := range p.longestN() {
				ns = append(ns, n+1)
			}
		}
		var own []*trial
		for _, p.n = range ns {
			if tr := t.newTrial(p); len(tr.Clusters) > 0 {
				own = append(own, tr)
			}
		}
		keep := len(own)
		if asked.forced == nil && strings.Contains(m.name, ":") {
			keep = 2
		} else if asked.forced == nil && m != sampling {
			keep = 8
		}
		slices.SortStableFunc(own, byPromise)
		own = own[:min(len(own), keep)]
		slices.SortFunc(own, func(a, b *trial) int { return a.N - b.N })
		trials = append(trials, own...)
	}
	return trials
}

// measure searches pieces from all over the sample for a moment, and keeps the best speed so far.
func (t *tuner) measure(tr *trial) {
	if tr.plan == nil {
		start := time.Now()
		tr.plan = planOf(t.set, tr.drafts...)
		tr.building = time.Since(start)
	}
	const pieces = 16
	length := t.sample.Len() - packed.Margin
	size := min(length, max(4096, min(length/pieces, int(tr.Predicted*trialTime.Seconds()/pieces))))
	job, searched, spent := &t.searcher.job, 0, time.Duration(0)
	job.Compared, job.Verified = 0, 0
	var attempts int64
	for i := 0; i < pieces && spent < 4*trialTime; i++ {
		// A fresh copy is in the cache, as a chunk would be, and has no signatures yet.
		from := packed.Margin + (length-size)*i/(pieces-1)
		t.piece.ResetLike(t.sample)
		t.piece.Append(t.sample, from, from+size)
		start := time.Now()
		for range t.searcher.Search(tr.plan, &t.piece, packed.Margin, t.piece.Len()) {
		}
		searched, spent = searched+size, spent+time.Since(start)
	}
	for _, c := range tr.plan.generations[0].clusters {
		if n := c.attempts.Swap(0); c.Engine == tr.Engine {
			attempts += n
		}
	}
	tr.Candidates = 1000 * float64(max(job.Compared, job.Verified)) / float64(searched)
	if strings.HasPrefix(tr.Engine, bitmaps.name) {
		tr.Shift = 1
	} else if attempts > 0 {
		tr.Shift = float64(searched) / float64(attempts)
	}
	tr.Measured = max(tr.Measured, 1/(spent.Seconds()/float64(searched)+tr.building.Seconds()/t.letters))
}

// gain compares ConPair with and without clustering, if the planner would cluster.
func (t *tuner) gain(p planner) *scan.Gain {
	if t.set.Mismatches > 0 || len(t.set.Patterns) > 10_000 {
		return nil // the thesis has no mismatches, and one table for so many would take long
	}
	p.forced = sampling
	clustered := t.newTrial(p)
	p.unclustered = true
	whole := t.newTrial(p)
	if len(whole.drafts) != 1 || whole.drafts[0].width < 2 || len(clustered.Clusters) < 2 {
		return nil
	}
	var parts []thesisCluster
	for _, d := range clustered.drafts {
		parts = append(parts, newThesisCluster(t.set, d.ids))
	}
	for range 3 {
		t.measure(whole)
		t.measure(clustered)
	}
	return &scan.Gain{
		Thesis:   thesisGain(newThesisCluster(t.set, whole.drafts[0].ids), parts...),
		Planner:  clustered.Predicted / whole.Predicted,
		Measured: clustered.Measured / whole.Measured,
	}
}
