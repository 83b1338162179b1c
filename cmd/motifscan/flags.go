package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/cpu"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/job"
	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/internal/scan"
)

// A value is a flag that is checked and stored as it is parsed.
type value struct {
	kind, text string
	set        func(string) error
}

func (v *value) Type() string   { return v.kind }
func (v *value) String() string { return v.text }
func (v *value) Set(s string) error {
	v.text = s
	return v.set(s)
}

// flags adds flags to a command. Each shows its default as given, and leaves its variable alone until it is used.
type flags struct{ *cobra.Command }

func (f flags) add(name, short, kind, shown, usage string, set func(string) error) {
	f.Flags().VarP(&value{kind, shown, set}, name, short, usage)
}

// choice adds a flag that takes one of some words, and passes on its index.
func (f flags) choice(name, short string, words []string, usage string, set func(int)) {
	f.add(name, short, strings.Join(words, "|"), words[0], usage, func(s string) error {
		i := slices.Index(words, strings.ToLower(s))
		if i < 0 {
			return fmt.Errorf("choose from %s", strings.Join(words, ", "))
		}
		set(i)
		return nil
	})
	f.complete(name, words)
}

func (f flags) complete(name string, words []string) {
	_ = f.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

func (f flags) integer(p *int, name, short string, lowest, highest int, usage string) {
	f.add(name, short, "N", "", usage, func(s string) (err error) {
		if *p, err = strconv.Atoi(s); err != nil || *p < lowest || *p > highest {
			return fmt.Errorf("give a whole number from %d to %d", lowest, highest)
		}
		return nil
	})
}

func (f flags) threads(p *int, usage string) {
	*p = cpu.Granted()
	f.integer(p, "threads", "t", 1, 1024, usage+" (default: the CPUs granted)")
}

func (f flags) quiet(t *terminal) {
	f.Flags().BoolVarP(&t.quiet, "quiet", "q", false, "write nothing but errors to standard error")
}

// query adds the flags that say what to search for.
func (f flags) query(q *job.Query) {
	set := f.Flags()
	set.SortFlags = false
	set.StringArrayVarP(&q.Files, "motifs", "m", nil, "`FILE` of motifs or matrices; repeatable")
	set.StringArrayVarP(&q.Patterns, "pattern", "p", nil, "one motif, as `[NAME=]MOTIF`; repeatable")
	set.StringArrayVar(&q.SequenceColumns, "sequence-column", nil, "the `COLUMN` of motifs, by header or number; repeatable")
	set.StringVar(&q.NameColumn, "name-column", "", "the `COLUMN` of names, by header or number")
	alphabets := []string{encode.DNA.String(), encode.Protein.String(), encode.Text.String()}
	f.choice("alphabet", "", alphabets, "what the letters are", func(i int) { q.Alphabet = encode.Alphabet(i) })
	f.integer(&q.Mismatches, "mismatches", "k", 0, 1_000_000, "substitutions allowed (default 0)")
	set.StringVar(&q.PAM, "pam", "", "`MOTIF` to join to each motif, with no mismatch allowed in it")
	f.choice("pam-side", "", []string{"3", "5"}, "the end that the PAM joins", func(i int) { q.PAMFirst = i == 1 })

	m := &q.Matrices
	f.add("pvalue", "", "P", "", "threshold for matrices (default 1e-4, or a HOMER file's own)", func(s string) (err error) {
		if m.PValue, err = strconv.ParseFloat(s, 64); err != nil || !(m.PValue > 0 && m.PValue <= 1) {
			return errors.New("give a number above 0 and at most 1, such as 1e-5")
		}
		return nil
	})
	f.add("background", "", "B", "uniform", "for matrices: uniform, motif-file, or frequencies A,C,G,T", func(s string) error {
		return parseBackground(m, s)
	})
	m.Pseudocount = pwm.DefaultPseudocount
	f.add("pseudocount", "", "X", fmt.Sprint(m.Pseudocount), "added to each position of a matrix", func(s string) (err error) {
		if m.Pseudocount, err = strconv.ParseFloat(s, 64); err != nil || !(m.Pseudocount >= 0 && m.Pseudocount <= 1e9) {
			return errors.New("give a number from 0 to 1e9")
		}
		return nil
	})
	f.choice("strand", "", []string{"both", "forward", "reverse"}, "the strands to search", func(i int) {
		q.NoReverse, q.NoForward = i == 1, i == 2
	})
	f.choice("palindromes", "", []string{"once", "both"}, "report a palindrome as + only, or on both strands", func(i int) {
		q.BothPalindromes = i == 1
	})
}

// engine adds the flags that overrule the planner.
func (f flags) engine(q *job.Query, engineUsage, nUsage string) {
	f.Flags().StringVar(&q.Engine, "engine", "auto", engineUsage)
	f.complete("engine", engines.Names())
	f.add("ngram", "n", "N", "", nUsage, func(s string) (err error) {
		if q.N, err = strconv.Atoi(s); err != nil {
			return errors.New("give a whole number")
		}
		if q.N == 0 {
			q.N = -1 // the planner knows the range to refuse it with
		}
		return nil
	})
}

// checkQuery refuses flags that contradict each other.
func checkQuery(cmd *cobra.Command, q *job.Query) error {
	if _, err := cpu.Chosen(); err != nil {
		return fault.Usage("%w", err)
	}
	switch {
	case q.NoForward && q.Alphabet != encode.DNA:
		return fault.Usage("--alphabet %s has one strand; leave out --strand reverse", q.Alphabet)
	case cmd.Flags().Changed("pam-side") && q.PAM == "":
		return fault.Usage("--pam-side needs --pam, as in --pam TTTV --pam-side 5")
	}
	return nil
}

func parseBackground(m *pwm.Options, s string) error {
	m.FileBackground, m.Background = s == "motif-file", nil
	if m.FileBackground || s == "uniform" {
		return nil
	}
	m.Background = new(pwm.Column)
	fields := strings.Split(s, ",")
	for i, field := range fields {
		frequency, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if len(fields) != len(m.Background) || err != nil || !(frequency >= 1e-6 && frequency <= 1e12) {
			return errors.New("give uniform, motif-file, or four numbers above 0 such as 0.3,0.2,0.2,0.3")
		}
		m.Background[i] = frequency
	}
	return nil
}

func parseShard(shard *scan.Shard, s string) error {
	const most = 100_000
	index, count, _ := strings.Cut(s, "/")
	shard.Index, _ = strconv.Atoi(index) // a bad number is 0, or too large
	shard.Count, _ = strconv.Atoi(count)
	if shard.Index < 1 || shard.Index > shard.Count || shard.Count > most {
		return fmt.Errorf("give I/N, such as 2/8, with I from 1 to N and N at most %d", most)
	}
	return nil
}

// parseChunkSize takes bytes, or a number with K, M or G. Very large chunks would only use memory.
func parseChunkSize(p *int, s string) error {
	const lowest, highest = 64, 64 << 20
	units := map[string]float64{"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30}
	s = strings.TrimRight(strings.ToUpper(s), "IB")
	digits := strings.TrimRight(s, "KMG")
	unit, known := units[s[len(digits):]]
	n, err := strconv.ParseUint(digits, 10, 63)
	if !known || err != nil || float64(n)*unit < lowest {
		return fmt.Errorf("give a number of bytes from %d up, such as 65536 or 1M", lowest)
	}
	*p = int(min(float64(n)*unit, highest))
	return nil
}
