package job

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/outfile"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
)

// A Query is the motifs to search, and the rules to search them by.
type Query struct {
	scan.Request
	Files           []string
	Patterns        []string // [NAME=]MOTIF
	SequenceColumns []string
	NameColumn      string
	PAM             string
	PAMFirst        bool
}

// load reads the files' motifs, and then the patterns. A watched file may be empty so far.
func (q *Query) load(f *files, watched bool) (motifs []motif.Motif, err error) {
	if len(q.Files)+len(q.Patterns) == 0 {
		return nil, fault.Usage("there is no motif to search for; give -p GAATTC or -m motifs.txt (see --help)")
	}
	if q.PAM != "" {
		pam, err := motif.Parse("", q.PAM, q.Alphabet)
		if err != nil || q.Alphabet == encode.Text {
			return nil, fault.Usage("--pam: %w", cmp.Or(err, errors.New("text has no exact parts")))
		}
		q.PAM = "<" + strings.NewReplacer("<", "", ">", "").Replace(pam.Pattern) + ">"
	}
	for _, path := range q.Files {
		more, err := q.loadFile(f, path)
		if err != nil && (!watched || !errors.Is(err, motif.ErrNone)) {
			return nil, err
		}
		if motifs == nil {
			motifs = more
		} else {
			motifs = append(motifs, more...)
		}
	}
	for _, flag := range q.Patterns {
		name, notation, named := strings.Cut(flag, "=")
		if !named {
			name, notation = "", flag
		}
		m, err := motif.Parse(strings.TrimSpace(name), notation, q.Alphabet)
		if _, statErr := os.Stat(flag); err != nil && statErr == nil {
			return nil, fault.Usage("-p takes a motif, but %s is a file; use -m for that", flag)
		} else if err != nil {
			return nil, fault.Usage("-p: %w", err)
		}
		motifs = append(motifs, q.withPAM([]motif.Motif{m})...)
	}
	if len(q.Files)+len(q.Patterns) > 1 {
		motifs = motif.Distinct(motifs)
	}
	return motifs, nil
}

func (q *Query) loadFile(f *files, path string) ([]motif.Motif, error) {
	r, done, err := f.open(path)
	if isMissing(err) {
		if _, numberErr := strconv.Atoi(path); numberErr == nil {
			return nil, fault.Usage("-m names a file of motifs, and there is no file %s; for mismatches, use -k %s", path, path)
		}
		if _, motifErr := motif.Parse("", path[strings.IndexByte(path, '=')+1:], encode.DNA); motifErr == nil {
			return nil, fault.Usage("-m names a file of motifs, and there is no file %s; for a motif, use -p %s", path, path)
		}
	}
	if err != nil {
		return nil, err
	}
	defer done()
	return q.read(r, path, func(message string) { f.notef("%s: %s", path, message) })
}

func (q *Query) read(r io.Reader, path string, note func(string)) ([]motif.Motif, error) {
	name := filepath.Base(outfile.Uncompressed(path))
	motifs, err := motif.Read(r, motif.Options{
		Alphabet: q.Alphabet, SequenceColumns: q.SequenceColumns, NameColumn: q.NameColumn,
		Name: strings.TrimSuffix(name, filepath.Ext(name)), Note: note,
	})
	return q.withPAM(motifs), fault.In(path, err)
}

// withPAM joins the PAM to each motif of letters.
func (q *Query) withPAM(motifs []motif.Motif) []motif.Motif {
	for i := 0; i < len(motifs) && q.PAM != ""; i++ {
		if m := &motifs[i]; m.Matrix == nil && q.PAMFirst {
			m.Pattern = q.PAM + m.Pattern
		} else if m.Matrix == nil {
			m.Pattern += q.PAM
		}
	}
	return motifs
}

// plan compiles the motifs, and tells of options that some of them cannot honour.
func (q *Query) plan(motifs []motif.Motif, c Console) (*engines.Plan, error) {
	plan, err := engines.NewPlan(motifs, q.Request)
	if err != nil || !plan.Patterns.HasMatrix {
		return plan, err
	}
	if q.PAM != "" || q.Mismatches > 0 {
		c.notef("-k and --pam apply to motifs of letters, and not to matrices")
	}
	lacksBackground := func(m motif.Motif) bool { return m.Matrix != nil && m.Matrix.Background == nil }
	if q.Matrices.FileBackground && slices.ContainsFunc(motifs, lacksBackground) {
		c.notef("a motif file gives no background, so its matrices get a uniform one")
	}
	if hopeless := plan.Patterns.Unreachable; len(hopeless) > 0 {
		c.notef("warning: %s cannot reach the threshold, and will have no hits (%s); a higher --pvalue would admit more", plural(len(hopeless), "matrix", "matrices"), some(hopeless))
	}
	return plan, nil
}

func plural[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// some lists the first few names.
func some(names []string) string {
	const most = 5
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fault.Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}

// lettersPerThread guesses the size of a search from that of its files. It only weighs the cost of tables.
func lettersPerThread(inputs []scan.Input, options scan.Options) (letters int64) {
	for _, in := range inputs {
		switch suffix := filepath.Ext(in.Name); {
		case in.Size == 0:
			letters += 256 << 20
		case slices.Contains([]string{".gz", ".bgz", ".zst", ".xz", ".bz2", ".bam", ".2bit"}, suffix):
			letters += 3 * in.Size
		default:
			letters += in.Size
		}
	}
	return letters / int64(options.Threads) / int64(max(1, options.Shard.Count))
}
