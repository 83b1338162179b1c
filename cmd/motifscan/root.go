package main

import (
	"cmp"
	"os"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/job"
	"github.com/motifscan/motifscan/internal/scan"
)

const about = `motifscan finds every occurrence of motifs, on both strands, with no index.

It reads FASTA, FASTQ, BAM, SAM and .2bit, plain or compressed, from files or
standard input. Motifs may have IUPAC codes and mismatches, or be matrices.`

const examples = `  motifscan -m motifs.txt genome.fa > hits.bed
  motifscan -p EcoRI=GAATTC --count genome.fa.gz
  motifscan -m guides.csv --pam NGG -k 3 genome.2bit -o off-targets.tsv
  samtools view -u reads.cram | motifscan -m JASPAR.meme --pvalue 1e-5`

func newRoot(t *terminal) *cobra.Command {
	s, count := &job.Scan{Version: currentVersion()}, false
	root := &cobra.Command{
		Use:     "motifscan (-m FILE | -p MOTIF) [flags] [FILE...]",
		Short:   "Find every occurrence of motifs in sequences",
		Long:    about,
		Example: examples,
		Version: s.Version,
		Args:    cobra.ArbitraryArgs,

		SilenceUsage:  true,
		SilenceErrors: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(os.Args) == 1 && isTerminal(os.Stdin) {
				return cmd.Help()
			}
			s.Inputs = args
			if count {
				s.Format = scan.Counts
			}
			return runScan(cmd, t, s)
		},
	}
	root.SetVersionTemplate("motifscan {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fault.Usage("%w (see %s --help)", err, cmd.CommandPath())
	})

	f, set, o := flags{root}, root.Flags(), &s.Options
	f.query(&s.Query)
	set.BoolVar(&s.Watch, "watch", false, "add the motifs that are appended to a -m file during the run")
	set.BoolVar(&o.Circular, "circular", false, "let hits cross a record's origin")
	set.BoolVar(&o.SkipMasked, "skip-masked", false, "leave out hits that touch a lower-case letter")
	set.StringVar(&s.Regions, "regions", "", "search only inside the regions of a `BED` file")
	f.choice("coordinates", "", []string{"read", "reference"}, "where to place hits in BAM and SAM", func(i int) {
		o.Reference = i == 1
	})
	set.StringVarP(&s.Output, "output", "o", "", "write to `FILE`; its suffix picks the format, and .gz adds BGZF")
	formats := []string{string(scan.BED), string(scan.TSV), string(scan.GFF)}
	f.choice("format", "f", formats, "the format of the hits", func(i int) { s.Format = scan.Format(formats[i]) })
	set.BoolVarP(&count, "count", "c", false, "write a table of counts in place of the hits")
	set.StringVar(&s.Report, "report", "", "also write a summary as an HTML `FILE`")
	set.StringVar(&s.Stats, "stats", "", "also write the totals and the plan as a JSON `FILE`")
	f.threads(&o.Threads, "threads to use")
	f.engine(&s.Query, "the `NAME` of the engine to search with, from the list above", "letters in an n-gram or block (default: chosen)")
	f.add("chunk-size", "", "BYTES", "", "input that a thread takes at a time (default: chosen)", func(v string) error {
		return parseChunkSize(&o.ChunkSize, v)
	})
	f.add("shard", "", "I/N", "", "do part I of N, from 1; merge joins the parts", func(v string) error {
		return parseShard(&o.Shard, v)
	})
	f.quiet(t)
	set.Bool("version", false, "print the version")
	root.Long += "\n\n" + wrapped("Engines: "+strings.Join(engines.Names(), ", ")+".", 80)

	root.AddCommand(newTune(t), newPack(t), newMerge(t), newManual())
	return root
}

func wrapped(text string, width int) string {
	if len(text) <= width {
		return text
	}
	end := strings.LastIndexByte(text[:width], ' ')
	return text[:end] + "\n" + wrapped(text[end+1:], width)
}

// checkInputs keeps a run from waiting for sequence to be typed.
func checkInputs(args []string) error {
	if len(args) == 0 && isTerminal(os.Stdin) {
		return fault.Usage("there is no sequence to read; name a file, or pipe one in")
	}
	return nil
}

func runScan(cmd *cobra.Command, t *terminal, s *job.Scan) error {
	if err := cmp.Or(checkQuery(cmd, &s.Query), checkInputs(s.Inputs)); err != nil {
		return err
	}
	if s.Options.Circular && s.Options.Reference {
		return fault.Usage("an aligned read is not circular; leave out --circular or --coordinates reference")
	}
	if s.Watch && s.Options.Shard.Count > 1 {
		return fault.Usage("shards could see different motifs; leave out --watch or --shard")
	}
	if s.Options.Threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(s.Options.Threads) // so that planning and garbage collection keep to it too
	}
	s.Command, t.moreOutputs = commandLine(), s.Report != "" || s.Stats != ""
	stop := func() {}
	if t.interactive() {
		s.Options.Progress = new(atomic.Int64)
		s.Started = func(bytes int64) { stop = t.showProgress(s.Options.Progress, bytes) }
	}
	stats, err := s.Run(cmd.Context(), t.console())
	stop()
	if err == nil && t.interactive() {
		t.say(stats.Summary())
	}
	return err
}

// commandLine returns the arguments as a shell would need them.
func commandLine() string {
	line := []string{"motifscan"}
	for _, arg := range os.Args[1:] {
		if arg == "" || strings.ContainsAny(arg, " \t\n\"'\\$&;|<>()[]{}*?!#~`") {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		line = append(line, arg)
	}
	return strings.Join(line, " ")
}
