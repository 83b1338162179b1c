package pwm

import (
	"cmp"
	"math"
	"slices"

	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/packed"
)

// A Scorer is a matrix made ready to search.
//
// It decides in whole numbers. A base's penalty is how far it scores below the best
// of its column, finely rounded; a window is a hit if its penalties sum to at most Limit.
type Scorer struct {
	Limit int // negative if no window reaches the threshold

	scores    []Column
	penalties [][4]int32
	tail      []step
	firstStep []int32 // for each stepsPerEntry sums, where in the tail to start looking
}

// A step is a sum of penalties that some window has, and the chance of no higher one.
type step struct {
	penalty int32
	log10P  float32
}

// stepsPerEntry keeps a p-value two cache misses away, where bisection took a dozen.
const stepsPerEntry = 16

// tiniest keeps the chance of a possible sum above zero, in a matrix of hundreds of columns.
const tiniest = 1e-300

// never is the penalty of a base with no chance: above any limit.
const never = 1 << 29

// stepsPerBit is the fineness of rounding. Short matrices have few distinct
// scores, so a false tie would move their p-values most.
func stepsPerBit(columns int) float64 {
	if columns <= 10 {
		return 2048
	}
	return 256 * min(1, 64/float64(columns))
}

// NewScorer prepares m. The background is averaged over complements if both strands are searched.
func NewScorer(m *Matrix, o Options, bothStrands bool) *Scorer {
	s, background, scale := &Scorer{}, o.background(m, bothStrands), stepsPerBit(len(m.Counts))
	var best float64
	for _, counts := range m.Counts {
		scores := logOdds(counts, background, o.Pseudocount)
		top := slices.Max(scores[:])
		var penalties [4]int32
		for code, score := range scores {
			// Below 2^-64 a frequency is as good as none, and would only make the tables huge.
			penalties[code] = never
			if top-score < 64 {
				penalties[code] = int32(math.Round((top - score) * scale))
			}
		}
		s.scores, s.penalties, best = append(s.scores, scores), append(s.penalties, penalties), best+top
	}

	pValue, bound := cmp.Or(o.PValue, DefaultPValue), worstSum(s.penalties)
	if o.PValue == 0 && m.Threshold != nil {
		pValue, bound = 1, int(max(-1, min(float64(bound), math.Floor((best-*m.Threshold)*scale))))
	} else {
		bound = min(bound, s.roughLimit(background, pValue, int32(scale/8)+1))
	}
	s.Limit = -1
	var sum float64
	for penalty, chance := range distribution(s.penalties, background, bound) {
		sum += chance
		if sum > pValue*(1+1e-9) {
			break
		}
		if penalty%stepsPerEntry == 0 {
			s.firstStep = append(s.firstStep, int32(len(s.tail)))
		}
		if chance > 0 {
			s.Limit, s.tail = penalty, append(s.tail, step{int32(penalty), float32(math.Log10(min(sum, 1)))})
		}
	}
	s.tail = slices.Clone(s.tail)
	return s
}

func worstSum(penalties [][4]int32) (sum int) {
	for _, column := range penalties {
		sum += int(max(column[0]%never, column[1]%never, column[2]%never, column[3]%never))
	}
	return sum
}

// roughLimit returns a sum no lower than the limit, found with penalties rounded up
// to a coarse unit. The fine distribution is then needed only that far.
func (s *Scorer) roughLimit(background Column, pValue float64, unit int32) int {
	coarse := slices.Clone(s.penalties)
	for i := range coarse {
		for code, penalty := range coarse[i] {
			if penalty != never {
				coarse[i][code] = (penalty + unit - 1) / unit
			}
		}
	}
	var sum float64
	for penalty, chance := range distribution(coarse, background, worstSum(coarse)) {
		sum += chance
		if sum > pValue*(1+1e-6) {
			return penalty * int(unit)
		}
	}
	return never
}

// distribution returns the chance of each sum of penalties up to bound, in a random window.
func distribution(penalties [][4]int32, background Column, bound int) []float64 {
	if bound < 0 {
		return nil
	}
	chances, next := make([]float64, bound+1), make([]float64, bound+1)
	chances[0] = 1
	for _, column := range penalties {
		clear(next)
		for sum, chance := range chances {
			if chance == 0 {
				continue
			}
			for code, penalty := range column {
				if to := sum + int(penalty); to < len(next) {
					next[to] += max(chance*background[code], tiniest)
				}
			}
		}
		chances, next = next, chances
	}
	return chances
}

// Len returns the number of columns.
func (s *Scorer) Len() int { return len(s.scores) }

// place returns the column and the code that letter i of a window meets on a strand.
func (s *Scorer) place(i int, code byte, reverse bool) (int, byte) {
	if reverse {
		return len(s.scores) - 1 - i, code ^ letters.Complement
	}
	return i, code
}

// Penalty returns what a code costs at position i of a window, read forward.
func (s *Scorer) Penalty(i int, code byte, reverse bool) int {
	i, code = s.place(i, code, reverse)
	return int(s.penalties[i][code&3])
}

// Sum adds the penalties of the window at start.
func (s *Scorer) Sum(t *packed.Text, start int, reverse bool) (sum int) {
	var codes uint64
	for i := range s.penalties {
		if i%16 == 0 {
			codes = t.Word(start + i)
		}
		sum += s.Penalty(i, byte(codes&3), reverse)
		codes >>= 2
	}
	return sum
}

// Score returns the unrounded score of a hit in bits, and the logarithm of its p-value.
func (s *Scorer) Score(t *packed.Text, start int, reverse bool) (score, log10P float32) {
	var bits float64
	var sum int32
	for column := range s.scores {
		// Mirroring is its own inverse, so both strands add in the same order.
		i, flip := s.place(column, 0, reverse)
		code := (t.Code(start+i) ^ flip) & 3
		bits, sum = bits+s.scores[column][code], sum+s.penalties[column][code]
	}
	i := s.firstStep[sum/stepsPerEntry]
	for s.tail[i].penalty < sum {
		i++
	}
	return float32(bits), s.tail[i].log10P
}

// IsPalindrome reports whether both strands score every window alike.
func (s *Scorer) IsPalindrome() bool {
	for i := range s.penalties {
		for code := range byte(4) {
			if s.Penalty(i, code, false) != s.Penalty(i, code, true) {
				return false
			}
		}
	}
	return true
}
