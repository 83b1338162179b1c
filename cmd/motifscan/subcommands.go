package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/motifscan/motifscan/internal/cpu"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/job"
)

// outputFlags adds -o and -q to a subcommand.
func outputFlags(cmd *cobra.Command, t *terminal, output *string) {
	cmd.Flags().StringVarP(output, "output", "o", "", "write to `FILE`")
	flags{cmd}.quiet(t)
}

func newTune(t *terminal) *cobra.Command {
	var tune job.Tune
	cmd := &cobra.Command{
		Use:   "tune (-m FILE | -p MOTIF) [flags] [FILE]",
		Short: "Time the engines over n on the start of a file",
		Long: `tune times the engines over n on the first four million letters of a file, in a
few seconds. It prints their speeds, what auto would choose, and the flags of the
fastest. Every choice finds the same hits.`,
		Example: "  motifscan tune -m motifs.txt genome.fa",
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(checkQuery(cmd, &tune.Query), checkInputs(args)); err != nil {
				return err
			}
			tune.Inputs = args
			return tune.Run(cmd.Context(), t.console())
		},
	}
	f := flags{cmd}
	f.query(&tune.Query)
	f.threads(&tune.Threads, "threads of the scan to tune for")
	f.engine(&tune.Query, "time only the engine of this `NAME`, at every n", "time only this n")
	f.choice("format", "f", []string{"table", "tsv"}, "the format of the result", func(i int) { tune.TSV = i == 1 })
	outputFlags(cmd, t, &tune.Output)
	return cmd
}

func newPack(t *terminal) *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "pack [FILE...] -o FILE.2bit",
		Short: "Store sequences as UCSC .2bit, which is the fastest to search",
		Long: `pack writes the records of all its inputs as one standard UCSC .2bit file, a
quarter of the size of FASTA. Lower case and runs of N are kept.`,
		Example: "  motifscan pack genome.fa.gz -o genome.2bit",
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" && isTerminal(os.Stdout) {
				return fault.Usage(".2bit is binary; name a file for it with -o")
			}
			if err := checkInputs(args); err != nil {
				return err
			}
			return job.Pack(cmd.Context(), t.console(), args, output)
		},
	}
	outputFlags(cmd, t, &output)
	return cmd
}

func newMerge(t *terminal) *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "merge PART... [-o FILE]",
		Short: "Join the outputs of --shard into that of one run",
		Long: `merge joins the outputs of all shards into the bytes that one run would have
written. Give the parts in the order of their shards: a shell sorts part10
before part2, so pad the numbers or write part{1..12}.tsv.`,
		Example: "  motifscan merge part1.tsv part2.tsv -o all.tsv",
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fault.Usage("there is nothing to merge; name the parts, in order")
			}
			return job.Merge(t.console(), args, output, cpu.Granted())
		},
	}
	outputFlags(cmd, t, &output)
	return cmd
}
