package motif

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
)

// A reading is the first rows of a table, as one dialect splits them.
type reading struct {
	dialect
	lines   []line
	cells   [][]string
	columns []column
}

// A column is the evidence that it holds the motifs.
type column struct {
	index        int
	filled       int
	motifs, long int // how many cells look like motifs, and like nothing else
	evidence     float64
}

// isLong reports whether most of what the column holds can only be motifs.
func (c column) isLong() bool {
	return 2*c.motifs > c.filled && c.evidence >= strongEvidence*float64(c.motifs)
}

// compare ranks columns. Long motifs outweigh short ones in up to twice as many rows.
func (c column) compare(other column) int {
	weight := func(c column) int {
		if c.isLong() {
			return 2*c.motifs + 1
		}
		return c.motifs
	}
	return cmp.Or(weight(c)-weight(other), cmp.Compare(c.evidence, other.evidence))
}

func newReading(d dialect, lines []line, judge func(string) verdict) *reading {
	r := &reading{dialect: d, lines: lines, columns: make([]column, 1)}
	for _, l := range lines {
		cells := d.split(nil, l.text)
		r.cells = append(r.cells, cells)
		// A row that this separator does not divide says nothing for it.
		if d.separator != "" && len(slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })) < 2 {
			continue
		}
		for i, cell := range cells {
			if i == len(r.columns) {
				r.columns = append(r.columns, column{index: i})
			}
			if cell != "" {
				r.columns[i].filled++
			}
			if v := judge(cell); v.motif && (i > 0 || d.columns == 0) {
				r.columns[i].motifs++
				r.columns[i].evidence += v.evidence
				if v.isLong() {
					r.columns[i].long++
				}
			}
		}
	}
	return r
}

// bestOf returns the likeliest column of motifs: of equals the last, since names tend to come first.
func bestOf(columns []column) column {
	return slices.MaxFunc(columns, func(a, b column) int { return cmp.Or(a.compare(b), a.index-b.index) })
}

func chooseLayout(sample []line, comment line, o *Options) (*layout, error) {
	verdicts := map[string]verdict{}
	judgeCell := func(cell string) verdict {
		v, ok := verdicts[cell]
		if !ok {
			v = judge(cell, o.Alphabet)
			verdicts[cell] = v
		}
		return v
	}
	var r *reading
	for _, d := range dialects(sample, o.Alphabet) {
		if other := newReading(d, sample, judgeCell); r == nil || other.beats(r) {
			r = other
		}
	}
	t := &layout{dialect: r.dialect}
	var first int
	t.header, first = r.findHeader(comment, o)
	if first == len(sample) {
		t.firstLine = math.MaxInt
		return t, nil
	}
	t.firstLine = sample[first].number
	r = newReading(r.dialect, sample[first:], judgeCell)
	var err error
	if t.motifs, err = r.motifColumns(t.header, o); err == nil {
		t.long = t.motifs[0] < len(r.columns) && r.columns[t.motifs[0]].long > 0
		t.name, err = r.namer(t, o)
	}
	return t, err
}

// beats compares a reading with one in a more trustworthy dialect.
func (r *reading) beats(earlier *reading) bool {
	mine, theirs := bestOf(r.columns), bestOf(earlier.columns)
	if earlier.separator != "" && 2*theirs.motifs >= len(r.lines) {
		// Splitting at blanks finds bases in names and titles too, so only long motifs count.
		return mine.long > theirs.long
	}
	return cmp.Or(mine.long-theirs.long, mine.motifs-theirs.motifs, cmp.Compare(mine.evidence, theirs.evidence)) > 0
}

// columnNamed finds a column by its header, or by its number from 1.
func columnNamed(header []string, name string) (int, error) {
	if i := slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(h, strings.TrimSpace(name)) }); i >= 0 {
		return i, nil
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 {
		return n - 1, nil
	}
	if header == nil {
		return 0, fault.Usage("it has no header, so give the column %s by its number from 1", fault.Quote(name))
	}
	return 0, fault.Usage("it has no column %s; its header is %q", fault.Quote(name), header[:min(len(header), 20)])
}

func (r *reading) motifColumns(header []string, o *Options) (chosen []int, err error) {
	for _, name := range o.SequenceColumns {
		i, err := columnNamed(header, name)
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, i)
	}
	if len(chosen) > 0 {
		return chosen, nil
	}
	candidates := r.candidates(header)
	if len(candidates) > 1 && o.Alphabet == encode.DNA {
		var names []string
		for _, c := range candidates {
			names = append(names, strconv.Itoa(c.index+1))
			if header != nil {
				names[len(names)-1] += " (" + fault.Quote(cellAt(header, c.index)) + ")"
			}
		}
		return nil, fmt.Errorf("columns %s could each hold the motifs; pick with --sequence-column, which can be repeated", strings.Join(names, " and "))
	}
	best := bestOf(candidates)
	if len(candidates) > 1 {
		o.notef("took column %d for the motifs; if that is wrong, use --sequence-column", best.index+1)
	}
	return []int{best.index}, nil
}

// candidates returns the columns that neither header nor content rules out.
func (r *reading) candidates(header []string) []column {
	roleAt := func(c column) role { return roleOf(cellAt(header, c.index)) }
	// A header such as "primer" speaks for a column of short motifs, but not for one of F and R.
	vouchedFor := func(c column) bool { return roleAt(c) > nameRole && c.evidence >= float64(c.filled) }
	all := r.columns
	narrow := func(keep func(column) bool) {
		if kept := slices.DeleteFunc(slices.Clone(all), func(c column) bool { return !keep(c) }); len(kept) > 0 {
			all = kept
		}
	}
	narrow(func(c column) bool { return roleAt(c) != nameRole })
	narrow(func(c column) bool { return roleAt(c) == sequenceRole })
	narrow(func(c column) bool { return c.motifs > 0 })
	narrow(func(c column) bool { return roleAt(c) > nameRole && c.isLong() })
	narrow(func(c column) bool { return vouchedFor(c) || c.isLong() })
	best := bestOf(all)
	narrow(func(c column) bool {
		switch {
		case c.index == best.index:
			return true
		case c.motifs == 0 || r.sameCells(c.index, best.index):
			return false
		case c.isLong():
			return true
		case vouchedFor(c):
			return !vouchedFor(best) || c.compare(best) == 0
		case r.alphabet == encode.Protein:
			return c.motifs == best.motifs && 2*c.evidence > best.evidence
		}
		// Short motifs are rivals only where nothing can tell them from names.
		return c.motifs > 3 && c.compare(best) == 0
	})
	return all
}

func (r *reading) sameCells(a, b int) bool {
	return !slices.ContainsFunc(r.cells, func(cells []string) bool { return !strings.EqualFold(cellAt(cells, a), cellAt(cells, b)) })
}
