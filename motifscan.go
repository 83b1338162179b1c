// Package motifscan finds every occurrence of motifs in sequences, with no index and in flat memory.
//
// Compile the motifs once, and then range over the hits of any number of inputs.
// Package motif reads motif files, and package encode has the alphabets.
package motifscan

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/cpu"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
	"github.com/motifscan/motifscan/parallel"
)

// A Motif is a name and a pattern, such as GAATTC, CAC[AG]TG or GATTACA<NGG>, or a matrix from motif.Read.
type Motif = motif.Motif

// Options adjust a search. The zero Options find exact hits on both strands of DNA.
type Options struct {
	Alphabet   encode.Alphabet
	Mismatches int
	Strand     Strand // the one to search, or 0 for both
	// BothPalindromes reports a motif that is its own reverse complement on both strands, not only as Forward.
	BothPalindromes bool
	// PValue is the threshold for matrices. Zero means 1e-4, or a HOMER file's own.
	PValue float64

	Threads int    // 0 means the CPUs granted
	Engine  string // as in the command's --engine; empty means auto
	N       int    // letters in an n-gram; 0 means chosen
}

// A Strand is Forward or Reverse.
type Strand byte

// The strands print, with %c, as BED writes them.
const (
	Forward Strand = '+'
	Reverse Strand = '-'
)

// A Hit is one occurrence of a motif.
type Hit struct {
	Record     string
	Start, End int64 // 0-based and half-open, on the forward strand
	Strand     Strand
	Motif      Motif
	Matched    string // along the hit's strand, in upper case

	Mismatches    int
	Score, PValue float64 // for a matrix only
}

// A Scanner is compiled motifs. It is safe for concurrent use.
type Scanner struct {
	options Options
	adding  sync.Mutex
	plan    atomic.Pointer[engines.Plan]
}

// Compile prepares motifs for any number of scans.
func Compile(motifs []Motif, o Options) (*Scanner, error) {
	if o.Alphabet > encode.Text || o.Mismatches < 0 || o.Threads < 0 || !(o.PValue >= 0 && o.PValue <= 1) ||
		o.Strand != 0 && o.Strand != Forward && (o.Strand != Reverse || o.Alphabet != encode.DNA) {
		return nil, errors.New("motifscan: an option is out of its range")
	}
	s := &Scanner{options: o}
	motifs, err := s.parse(motifs)
	if err != nil {
		return nil, err
	}
	rules := pattern.Rules{
		Alphabet: o.Alphabet, Mismatches: o.Mismatches, BothPalindromes: o.BothPalindromes,
		NoForward: o.Strand == Reverse, NoReverse: o.Strand == Forward,
		Matrices: pwm.Options{PValue: o.PValue, Pseudocount: pwm.DefaultPseudocount},
	}
	const aChromosome = 1 << 27
	plan, err := engines.NewPlan(motifs, scan.Request{Rules: rules, Engine: o.Engine, N: o.N, Letters: aChromosome})
	if err != nil {
		return nil, err
	}
	s.plan.Store(plan)
	return s, nil
}

func (s *Scanner) parse(motifs []Motif) (parsed []Motif, err error) {
	parsed = slices.Clone(motifs)
	for i, m := range motifs {
		if m.Matrix == nil && err == nil {
			parsed[i], err = motif.Parse(m.Name, m.Pattern, s.options.Alphabet)
		}
	}
	return parsed, err
}

// Add makes more motifs join, without rebuilding the tables of the first.
// Scans that are running apply them to the input that they read from now on.
func (s *Scanner) Add(motifs ...Motif) error {
	motifs, err := s.parse(motifs)
	if err != nil || len(motifs) == 0 {
		return err
	}
	s.adding.Lock()
	defer s.adding.Unlock()
	plan, err := s.plan.Load().With(motifs)
	if err == nil {
		s.plan.Store(plan)
	}
	return err
}

// Scan yields the hits in FASTA, FASTQ, BAM, SAM or .2bit, plain or compressed, ordered by
// record, start, end, motif and strand. An error, if there is one, comes last.
// If the scan ends early, one call of r.Read may still be waiting.
func (s *Scanner) Scan(ctx context.Context, r io.Reader) iter.Seq2[Hit, error] {
	return func(yield func(Hit, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		batches := make(chan []Hit)
		sink := scan.Sink{Letters: true, Take: func(b *scan.Batch) error {
			select {
			case batches <- hitsOf(b):
				return nil
			case <-ctx.Done():
				return ctx.Err()
			}
		}}
		var err error
		go func() {
			defer close(batches)
			plan := func() (*engines.Plan, error) { return s.plan.Load(), nil }
			options := scan.Options{Threads: cmp.Or(s.options.Threads, cpu.Granted())}
			_, err = parallel.Run(ctx, []scan.Input{{Name: "input", Reader: r}}, plan, options, sink)
		}()
		defer func() {
			cancel()
			for range batches {
			}
		}()
		for hits := range batches {
			for _, hit := range hits {
				if !yield(hit, nil) {
					return
				}
			}
		}
		if err != nil {
			yield(Hit{}, err)
		}
	}
}

func hitsOf(b *scan.Batch) []Hit {
	letters, hits := string(b.Letters), make([]Hit, len(b.Hits))
	for i, h := range b.Hits {
		name := b.Sources[h.Source].Name
		hits[i] = newHit(h, b.Motifs, letters[name.From:name.To], letters[h.Matched.From:h.Matched.To])
	}
	return hits
}

func newHit(h scan.Hit, motifs []Motif, record, matched string) Hit {
	hit := Hit{
		Record: record, Start: h.Start, End: h.End, Strand: Forward,
		Motif: motifs[h.Motif], Matched: matched, Mismatches: int(h.Mismatches),
	}
	if h.Reverse {
		hit.Strand = Reverse
	}
	if hit.Motif.Matrix != nil {
		hit.Score, hit.PValue = float64(h.Score), math.Pow(10, float64(h.Log10P))
	}
	return hit
}
