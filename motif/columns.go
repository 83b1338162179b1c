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
	index    int
	motifs   int
	evidence float64
}

func (c column) strong() bool { return c.motifs > 0 && c.evidence >= strongEvidence*float64(c.motifs) }

// compare ranks columns. Long motifs outweigh short ones in up to twice as many rows.
func (c column) compare(other column) int {
	weight := func(c column) int {
		if c.strong() {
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
			if v := judge(cell); v.motif {
				r.columns[i].motifs++
				r.columns[i].evidence += v.evidence
			}
		}
	}
	return r
}

// best returns the likeliest column of motifs: of equals the last, since names tend to come first.
func (r *reading) best() column {
	return slices.MaxFunc(r.columns, func(a, b column) int { return cmp.Or(a.compare(b), a.index-b.index) })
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
		// Blank space splits names too, so it must do clearly better than a separator that divides most rows.
		other := newReading(d, sample, judgeCell)
		if r == nil || other.best().compare(r.best()) > 0 && (other.best().strong() || r.best().motifs < len(sample)/2+1 && !r.divides()) {
			r = other
		} else if r.separator == "" && other.best().compare(r.best()) > 0 {
			r = other
		}
	}
	t := &layout{dialect: r.dialect}
	first := r.findHeader(t, comment, o)
	if first == len(sample) {
		t.firstLine = math.MaxInt
		return t, nil
	}
	t.firstLine = sample[first].number
	r = newReading(r.dialect, sample[first:], judgeCell)
	var err error
	if t.motifs, err = r.motifColumns(t.header, o); err == nil {
		t.name, err = r.namer(t, o)
	}
	return t, err
}

// divides reports whether the last row has several cells.
func (r *reading) divides() bool {
	last := r.cells[len(r.cells)-1]
	return r.separator != "" && len(last) > 1 && last[0] != "" && last[1] != ""
}

// findHeader sets the layout's header, if there is one, and returns the first row of data.
func (r *reading) findHeader(t *layout, comment line, o *Options) (first int) {
	best := r.best()
	at := func(row int) string { return cellAt(r.cells[row], best.index) }
	isHeader := func(cells []string) bool {
		if v := judge(cellAt(cells, best.index), o.Alphabet); v.evidence >= strongEvidence || v.motif && len(cells) > 1 && roleOf(cells[best.index]) == noRole {
			// "id,tag" is a header, and "id 7,GATC" is not.
			return v.evidence < strongEvidence && slices.ContainsFunc(cells, func(c string) bool { return slices.Contains(nameWords, strings.ToLower(c)) })
		}
		return roleOf(cellAt(cells, best.index)) != noRole || slices.ContainsFunc(cells, func(c string) bool { return roleOf(c) == sequenceRole }) && len(cells) > 1
	}
	header, isData := -1, false
	for row := range r.cells {
		v := judge(at(row), o.Alphabet)
		if isHeader(r.cells[row]) && (!isData || r.separator != "" && roleOf(at(row)) > nameRole) {
			header, first, isData = row, row+1, false
		} else if isData = isData || v.motif && !r.isWord(row, best.index, v); !isData && header < 0 {
			first = row + 1
		}
		if v.evidence >= strongEvidence || row > 30 && isData {
			break
		}
	}
	if best.motifs == 0 && header < 0 {
		// Nothing is a motif; reading the rows will say why.
		return min(len(r.cells)-1, len(o.SequenceColumns), 1)
	}
	titles := first
	if header >= 0 {
		t.header, titles = r.cells[header], header
	} else if first > 0 && first < len(r.cells) && len(r.cells[first-1]) == len(r.cells[first]) {
		t.header = r.cells[first-1] // in words that we do not know
	} else if cells := r.split(nil, strings.TrimLeft(comment.text, "# ")); len(cells) > 1 && len(cells) == len(r.cells[len(r.cells)-1]) && r.separator != "" && isHeader(cells) {
		t.header = cells
	}
	if titles == 1 && !strings.HasPrefix(r.lines[0].text, "sep=") {
		o.notef("skipped line %d, %s, as a title or header", r.lines[0].number, fault.Quote(strings.TrimSpace(r.lines[0].text)))
	} else if titles > 1 {
		o.notef("skipped lines %d to %d as a title", r.lines[0].number, r.lines[titles-1].number)
	}
	return first
}

// isWord reports whether a cell that spells a motif, such as "March", is written like no other in its column.
func (r *reading) isWord(row, column int, v verdict) bool {
	style := styleOf(r.cells[row][column])
	if style == upperCase || v.evidence >= strongEvidence || v.vague == 0 && style != capitalized || row == len(r.cells)-1 {
		return false
	}
	return !slices.ContainsFunc(r.cells[row+1:], func(cells []string) bool { return styleOf(cellAt(cells, column)) == style })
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
			if names = append(names, strconv.Itoa(c.index+1)); header != nil {
				names[len(names)-1] += " (" + fault.Quote(cellAt(header, c.index)) + ")"
			}
		}
		return nil, fmt.Errorf("columns %s could each hold the motifs; pick with --sequence-column, which can be repeated", strings.Join(names, " and "))
	}
	best := slices.MaxFunc(candidates, func(a, b column) int { return cmp.Or(a.compare(b), a.index-b.index) })
	if len(candidates) > 1 {
		o.notef("took column %d for the motifs; if that is wrong, use --sequence-column", best.index+1)
	}
	return []int{best.index}, nil
}

// candidates returns the columns that neither content nor header rules out.
func (r *reading) candidates(header []string) []column {
	roleAt := func(c column) role { return roleOf(cellAt(header, c.index)) }
	narrow := func(all []column, keep func(column) bool) []column {
		if kept := slices.DeleteFunc(slices.Clone(all), func(c column) bool { return !keep(c) }); len(kept) > 0 {
			return kept
		}
		return all
	}
	all := narrow(r.columns, func(c column) bool { return c.motifs > 0 })
	all = narrow(all, func(c column) bool { return roleAt(c) != nameRole })
	all = narrow(all, func(c column) bool { return roleAt(c) == sequenceRole })
	all = narrow(all, func(c column) bool { return roleAt(c) != noRole || c.strong() })
	best := (&reading{columns: all}).best()
	all = narrow(all, func(c column) bool {
		if c.index == best.index || 5*c.motifs < 4*best.motifs || best.motifs == 0 || r.sameCells(c.index, best.index) {
			return c.index == best.index
		}
		// Short motifs are rivals only where the header says so, or where nothing else can tell them from names.
		return c.strong() || r.alphabet == encode.Protein && 2*c.evidence > best.evidence ||
			!best.strong() && (roleAt(c) > nameRole && roleAt(c) == roleAt(best) || c.motifs > 3 && c.evidence == best.evidence)
	})
	return narrow(all, func(c column) bool { return roleAt(c) > nameRole })
}

func (r *reading) sameCells(a, b int) bool {
	return !slices.ContainsFunc(r.cells, func(cells []string) bool { return !strings.EqualFold(cellAt(cells, a), cellAt(cells, b)) })
}

// namer returns the function that finds a row's name.
func (r *reading) namer(t *layout, o *Options) (func([]string) string, error) {
	motif, index := t.motifs[0], r.nameColumn(t)
	if o.NameColumn != "" {
		var err error
		if index, err = columnNamed(t.header, o.NameColumn); err != nil {
			return nil, err
		} else if index >= max(len(r.columns), len(t.header)) {
			return nil, fault.Usage("it has no column %d", index+1)
		}
	} else if r.separator == "" && r.dialect.columns == 0 && len(t.motifs) == 1 && len(t.header) != len(r.columns) && !r.isBED() {
		// Where blanks separate, a name of several words is several cells.
		return func(cells []string) string {
			if motif > 0 {
				return strings.Join(cells[:min(motif, len(cells))], " ")
			}
			words := cells[1:]
			if end := slices.IndexFunc(words, isNumber); end > 0 && len(words) == len(r.columns)-1 && len(words) > 2 {
				words = words[:end]
			}
			return strings.Join(words, " ")
		}, nil
	}
	return func(cells []string) string { return cellAt(cells, index) }, nil
}

func (r *reading) isBED() bool {
	return !slices.ContainsFunc(r.cells, func(c []string) bool { return len(c) < 5 || !isNumber(c[1]) || !isNumber(c[2]) })
}

// nameColumn prefers a column headed "name", then any that its header calls a name or an ID,
// then words before the motif. Among equals it takes the first that tells the most rows apart.
func (r *reading) nameColumn(t *layout) int {
	best, bestRank := -1, []int{0}
	for i := range max(len(r.columns), len(t.header)) {
		distinct, words := map[string]bool{}, false
		for _, cells := range r.cells {
			if cell := cellAt(cells, i); cell != "" {
				distinct[cell], words = true, words || !isNumber(strings.Replace(cell, ",", ".", 1))
			}
		}
		var kind int
		switch header := cellAt(t.header, i); {
		case slices.Contains(t.motifs, i) || len(distinct) == 0:
			continue
		case strings.EqualFold(header, "name"):
			kind = 6
		case roleOf(header) == nameRole && (i < t.motifs[0] || bestRank[0] < 3):
			kind = 5
		case i < len(r.columns) && r.columns[i].strong() && 2*r.columns[i].motifs > len(r.cells):
			continue
		case words && i < t.motifs[0]:
			kind = 3
		case i < t.motifs[0]:
			kind = 2
		case words || len(r.columns) == 2 && t.header == nil:
			kind = 1
		default:
			continue
		}
		if rank := []int{kind, len(distinct)}; slices.Compare(rank, bestRank) > 0 {
			best, bestRank = i, rank
		}
	}
	return best
}
