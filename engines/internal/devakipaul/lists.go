package devakipaul

import (
	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/pattern"
)

// lists is the search as printed. Its attempts are the paper's character comparisons:
// one for each step of a merge, and one for each inner letter compared.
type lists struct {
	words       []word
	ends        []letters.Class // the classes that begin or end a word
	listsOf     [256][]int      // for each code, the ends that hold it
	first, last int             // the offsets in a pattern of the words' letters
}

// A word is an exact seed: without mismatches, as a rule the whole pattern.
type word struct {
	id          pattern.ID
	offset      int
	classes     []letters.Class
	first, last int // in ends
}

// NewLists returns an engine for patterns that have exact seeds.
func NewLists(set *pattern.Set, ids []pattern.ID) contract.Engine {
	e, known := &lists{first: set.Longest}, map[letters.Class]int{}
	listOf := func(class letters.Class) int {
		if _, ok := known[class]; !ok {
			for code := range class.Codes() {
				e.listsOf[code] = append(e.listsOf[code], len(e.ends))
			}
			known[class], e.ends = len(e.ends), append(e.ends, class)
		}
		return known[class]
	}
	for _, id := range ids {
		cutter := seed.NewCutter(set.Shape(id), set.Mismatches, 0)
		width := cutter.Reach()
		for _, piece := range cutter.Cut(width) {
			w := word{id: id, offset: piece.Offset}
			for i := range width {
				w.classes = append(w.classes, set.Class(id, piece.Offset+i))
			}
			w.first, w.last = listOf(w.classes[0]), listOf(w.classes[width-1])
			e.words, e.first, e.last = append(e.words, w), min(e.first, w.offset), max(e.last, w.offset+width-1)
		}
	}
	return e
}

func (e *lists) Search(job *contract.Job) {
	const block = 32 << 10
	occurrences, end := make([][]uint32, len(e.ends)), min(job.To+e.last, job.Text.Len())
	for from := job.From + e.first; from < end && !job.Full(); from += block {
		for i := range occurrences {
			occurrences[i] = occurrences[i][:0]
		}
		for at := from; at < min(end, from+block+seed.MaxWidth); at++ {
			for _, i := range e.listsOf[job.Text.Code(at)] {
				occurrences[i] = append(occurrences[i], uint32(at))
			}
		}
		for i := range e.words {
			w := &e.words[i]
			w.merge(job, occurrences[w.first], occurrences[w.last])
		}
	}
}

func (w *word) merge(job *contract.Job, firsts, lasts []uint32) {
	distance := uint32(len(w.classes) - 1)
	for len(firsts) > 0 && len(lasts) > 0 {
		job.Attempts++
		switch want := firsts[0] + distance; {
		case lasts[0] > want:
			firsts = firsts[1:]
		case lasts[0] < want:
			lasts = lasts[1:]
		default:
			w.compareInner(job, int(firsts[0]))
			firsts, lasts = firsts[1:], lasts[1:]
		}
	}
}

func (w *word) compareInner(job *contract.Job, start int) {
	for i := 1; i < len(w.classes)-1; i++ {
		job.Attempts++
		if !w.classes[i].Has(job.Text.Code(start + i)) {
			return
		}
	}
	job.Verify(w.id, start-w.offset)
}
