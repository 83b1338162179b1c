package job

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/region"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/simd"
	"github.com/motifscan/motifscan/parallel"
	"github.com/motifscan/motifscan/report"
)

// A Scan is a search of some files, and where its results go.
type Scan struct {
	Query
	Watch bool

	Inputs  []string
	Options scan.Options
	Regions string

	Output        string
	Format        scan.Format // empty to go by the output's suffix
	Report, Stats string

	Command, Version string
	// Started, unless nil, is told the inputs' size, or 0 if that is unknown, when the search begins.
	Started func(bytes int64)
}

// Stats is what a scan did.
type Stats struct {
	Version string         `json:"version"`
	CPU     string         `json:"cpu"`
	Seconds float64        `json:"seconds"`
	Records int64          `json:"records"`
	Bases   int64          `json:"bases"`
	Hits    int64          `json:"hits"`
	Plan    []scan.Cluster `json:"plan"`
}

// Summary says it in a line.
func (s Stats) Summary() string {
	hits, letters := plural(s.Hits, "hit", "hits"), plural(s.Bases, "letter", "letters")
	return fmt.Sprintf("%s in %s of %s, in %.2f s", hits, letters, plural(s.Records, "record", "records"), s.Seconds)
}

// Run checks every file before it searches, and writes the outputs whole or not at all.
func (s *Scan) Run(ctx context.Context, c Console) (Stats, error) {
	start, f := time.Now(), newFiles(c)
	defer f.discard()
	w, inputs, err := s.prepare(f)
	if err != nil {
		return Stats{}, err
	}
	out, err := s.openOutputs(f, w.plan.Patterns.HasMatrix)
	if err != nil {
		return Stats{}, err
	}
	if s.Started != nil {
		s.Started(totalSize(inputs))
	}
	totals, err := parallel.Run(ctx, inputs, w.current, s.Options, out.sink)
	if err != nil {
		return Stats{}, err
	}
	stats := Stats{
		Version: s.Version, CPU: string(simd.Level), Seconds: time.Since(start).Seconds(),
		Records: totals.Records, Bases: totals.Bases, Hits: totals.Hits, Plan: w.plan.Clusters(),
	}
	if out.page != nil {
		err = out.page.Write(out.pageFile, s.Command, s.Version, totals)
	}
	if out.statsFile != nil && err == nil {
		encoder := json.NewEncoder(out.statsFile)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(stats)
	}
	if err != nil {
		return Stats{}, err
	}
	s.noteOmissions(c, totals)
	return stats, f.commit()
}

// prepare reads all but the sequences, and plans the search.
func (s *Scan) prepare(f *files) (*watcher, []scan.Input, error) {
	motifs, err := s.load(f, s.Watch)
	if err != nil {
		return nil, nil, err
	}
	w := &watcher{query: &s.Query, console: f.Console}
	if s.Watch {
		if len(s.Files) == 0 || len(f.read) < len(slices.Compact(slices.Sorted(slices.Values(s.Files)))) || f.stdinUsed {
			return nil, nil, fault.Usage("--watch needs its motifs in regular files, given with -m")
		}
		w.seen = maps.Clone(f.read)
	}
	if s.Regions != "" {
		r, done, err := f.open(s.Regions)
		if err != nil {
			return nil, nil, err
		}
		defer done()
		if s.Options.Regions, err = region.Read(r); err != nil {
			return nil, nil, fault.In(s.Regions, err)
		}
	}
	inputs, err := f.inputs(s.Inputs)
	if err != nil {
		return nil, nil, err
	}
	s.Letters = lettersPerThread(inputs, s.Options)
	w.plan, err = s.plan(motifs, f.Console)
	return w, inputs, err
}

type outputs struct {
	sink                scan.Sink
	page                *report.Page
	pageFile, statsFile io.Writer
}

func (s *Scan) openOutputs(f *files, matrices bool) (out outputs, err error) {
	format := s.Format
	if bySuffix, err := formatOf(s.Output); format == "" {
		format = cmp.Or(bySuffix, scan.BED)
		if err != nil {
			return out, err
		}
	}
	s.Options.Shard.WholeRecords = format == scan.Counts
	hits, err := f.output(s.Output, s.Options.Threads)
	if s.Report != "" && err == nil {
		out.pageFile, err = f.output(s.Report, 1)
	}
	if s.Stats != "" && err == nil {
		out.statsFile, err = f.output(s.Stats, 1)
	}
	if err != nil {
		return out, err
	}
	layout := scan.Layout{Format: format, Alphabet: s.Alphabet, Matrices: matrices, Reference: s.Options.Reference}
	if out.sink, err = report.NewSink(hits, layout); s.Report != "" {
		out.page, out.sink = report.NewPage(layout, out.sink)
	}
	return out, err
}

func totalSize(inputs []scan.Input) (bytes int64) {
	for _, in := range inputs {
		if in.Size == 0 {
			return 0
		}
		bytes += in.Size
	}
	return bytes
}

func (s *Scan) noteOmissions(c Console, totals scan.Totals) {
	if totals.Unaligned > 0 {
		c.notef("left out %s with no aligned base; --coordinates read reports all", plural(totals.Unaligned, "hit", "hits"))
	}
	if s.Options.Regions != nil && s.Options.Shard.Count < 2 {
		if unseen := s.Options.Regions.Unseen(); len(unseen) > 0 {
			c.notef("%s has %s that no record has (%s)", s.Regions, plural(len(unseen), "name", "names"), some(unseen))
		}
	}
}
