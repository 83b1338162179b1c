package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/seqio"
)

// A Tune is a comparison of the engines on the start of a file.
type Tune struct {
	Query
	Inputs  []string
	Threads int
	Output  string
	TSV     bool
}

// Run writes the table.
func (t *Tune) Run(ctx context.Context, c Console) error {
	f := newFiles(c)
	defer f.discard()
	motifs, err := t.load(f, false)
	if err != nil {
		return err
	}
	inputs, err := f.inputs(t.Inputs)
	if err != nil {
		return err
	}
	out, err := f.output(t.Output, 1)
	if err != nil {
		return err
	}
	options := scan.Options{Alphabet: t.Alphabet, Threads: t.Threads}
	sample, err := readSample(ctx, inputs[0], options)
	if err != nil {
		return fault.In(inputs[0].Name, err)
	}
	t.Letters = lettersPerThread(inputs, options)
	tuning, err := engines.Tune(motifs, t.Request, sample)
	if err != nil {
		return err
	}
	var table strings.Builder
	if format, _ := formatOf(t.Output); t.TSV || format == scan.TSV {
		writeTuningTSV(&table, tuning)
	} else {
		writeTuning(&table, tuning, sample.Len()-packed.Margin)
	}
	if _, err := io.WriteString(out, table.String()); err != nil {
		return err
	}
	return f.commit()
}

// readSample returns an input's first letters, past the gap that many chromosomes start with.
func readSample(ctx context.Context, in scan.Input, options scan.Options) (*packed.Text, error) {
	const size = 4 << 20
	r, err := seqio.Open(ctx, in, options)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	sample := new(packed.Text)
	sample.Reset(options.Alphabet, 0, false)
	for b := new(seqio.Block); !b.Last && sample.Len() < size; {
		if err := r.Next(b); err != nil {
			return nil, err
		}
		for _, record := range b.Records {
			from := record.Start
			b.Text.UnknownRuns(record.Start, record.End, func(start, end int) {
				sample.Append(&b.Text, from, start)
				from = end
			})
			sample.Append(&b.Text, from, record.End)
		}
	}
	if sample.Len() == packed.Margin {
		return nil, errors.New("it has no letters to time the engines on")
	}
	return sample, nil
}

// winner returns the fastest trial. Auto can be it, by giving each cluster an engine of its own.
func winner(t scan.Tuning) scan.Trial {
	bySpeed := func(a, b scan.Trial) int { return cmp.Compare(a.Measured, b.Measured) }
	return slices.MaxFunc(append(slices.Clone(t.Trials), t.Auto), bySpeed)
}

func flagsOf(t scan.Trial) string {
	if t.N == 0 {
		return "--engine " + t.Engine
	}
	return fmt.Sprintf("--engine %s -n %d", t.Engine, t.N)
}

// cells returns a trial's engine, n, shift, candidates, and predicted and measured millions of letters a second.
func cells(t scan.Trial) []string {
	round := func(x float64) string {
		return strconv.FormatFloat(x, 'f', max(0, min(3, 2-int(math.Floor(math.Log10(x+1e-9))))), 64)
	}
	row := []string{t.Engine, ".", ".", ".", round(t.Predicted / 1e6), "."}
	if t.N > 0 {
		row[1] = strconv.Itoa(t.N)
	}
	if t.Measured > 0 {
		row[3], row[5] = round(t.Candidates), round(t.Measured/1e6)
	}
	if t.Shift > 0 {
		row[2] = strconv.FormatFloat(t.Shift, 'f', 1, 64)
	}
	return row
}

func writeTuningTSV(w *strings.Builder, t scan.Tuning) {
	w.WriteString("engine\tn\tstride\tcandidates_per_kb\tpredicted_mb_per_s\tmeasured_mb_per_s\tfastest\tflags\n")
	best := flagsOf(winner(t))
	for _, trial := range append(t.Trials, t.Auto) {
		fmt.Fprintf(w, "%s\t%t\t%s\n", strings.Join(cells(trial), "\t"), flagsOf(trial) == best, flagsOf(trial))
	}
}

func writeTuning(w *strings.Builder, t scan.Tuning, letters int) {
	const barWidth = 24
	best := winner(t)
	fmt.Fprintf(w, "Timed on %d letters. Speeds are millions of letters a second on one thread.\n\n", letters)
	rows := "engine\tn\tstride/shift\tcandidates/kb\tpredicted\tmeasured\t\n"
	for _, trial := range append(t.Trials, t.Auto) {
		bar := strings.Repeat("█", int(math.Ceil(barWidth*trial.Measured/best.Measured)))
		rows += strings.Join(cells(trial), "\t") + "\t" + bar + "\n"
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(table, rows) // a Builder does not fail
	_ = table.Flush()
	if slices.ContainsFunc(t.Trials, func(t scan.Trial) bool { return t.Measured == 0 }) {
		w.WriteString("\nThere was no time for the least promising; --engine times one alone.\n")
	}
	w.WriteString("\nauto would choose:\n")
	for _, c := range t.Auto.Clusters {
		fmt.Fprintf(w, "  %s with n=%d and stride %d, for %s\n", c.Engine, c.N, c.Stride, plural(c.Motifs, "motif", "motifs"))
	}
	if g := t.Gain; g != nil {
		fmt.Fprintf(w, "Clustering by length makes conpair %.1f times as fast; the planner predicts %.1f, and Kanuga's CRR/W model %.1f.\n", g.Measured, g.Planner, g.Thesis)
	}
	fmt.Fprintf(w, "Fastest: %s (auto reaches %.0f%% of its speed)\n", flagsOf(best), 100*t.Auto.Measured/best.Measured)
}
