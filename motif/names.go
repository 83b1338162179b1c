package motif

import (
	"slices"
	"strings"

	"github.com/motifscan/motifscan/internal/fault"
)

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
		case i < len(r.columns) && r.columns[i].isLong() && 2*r.columns[i].motifs > len(r.cells):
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
