package pattern

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/letters"
	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/motif"
)

// A Shape is all of a pattern but its plain letters. A library of a million guides
// has one or two shapes, so what is worked out for a shape costs nothing per pattern.
type Shape struct {
	Len    int
	Sizes  []uint8 // how many codes each position accepts
	Exact  []bool  // whether it takes no mismatch; never set without mismatches to allow
	Matrix *pwm.Scorer

	care, exact []uint64 // masks of the plain letters, and of the exact ones among them
	choices     []choice // the positions that are neither plain nor N
}

type choice struct {
	at    int
	class letters.Class
}

type position struct {
	class letters.Class
	exact bool
}

type compiler struct {
	Set
	known map[string]int32 // shapes by key

	positions []position
	key       []byte

	plainLength int // of the last pattern with plain letters only
	plainShape  int32
}

func (c *compiler) add(m motif.Motif, index int32, scorer *pwm.Scorer) error {
	forward, reverse, err := c.strands(m, scorer)
	if err != nil {
		return err
	}
	palindrome := forward.shape == reverse.shape && slices.Equal(c.words[forward.words:reverse.words], c.words[reverse.words:])
	if scorer != nil {
		palindrome = scorer.IsPalindrome()
		if scorer.Limit < 0 {
			c.Unreachable = append(c.Unreachable, m.Name)
		}
	}
	length := int32(c.shapes[forward.shape].Len)
	forward.Len, reverse.Len = length, length
	forward.Motif, reverse.Motif, reverse.Reverse = index, index, true
	forward.BothStrands = palindrome && !c.BothPalindromes && !c.NoForward && !c.NoReverse
	if !c.NoForward {
		c.Patterns = append(c.Patterns, forward)
	}
	if !c.NoReverse && !forward.BothStrands {
		c.Patterns = append(c.Patterns, reverse)
	}
	return nil
}

// strands stores a motif's two patterns, one after the other.
func (c *compiler) strands(m motif.Motif, scorer *pwm.Scorer) (forward, reverse Pattern, err error) {
	if scorer != nil && c.Alphabet != encode.DNA {
		return forward, reverse, fault.Usage("%s is a matrix, which needs --alphabet dna", fault.Quote(m.Name))
	}
	if scorer != nil {
		forward = Pattern{words: len(c.words), shape: c.addShape(&Shape{Len: scorer.Len(), Matrix: scorer})}
		return forward, forward, nil
	}
	if forward, reverse, ok := c.packPlain(m.Pattern); ok {
		return forward, reverse, nil
	}
	c.parse(m.Pattern)
	if c.matchesEverywhere() {
		return forward, reverse, fault.Usage("with %d mismatches the motif %s would match everywhere; lower -k, or leave it out", c.Mismatches, fault.Quote(m.Name))
	}
	forward = c.pack()
	if c.NoReverse {
		return forward, forward, nil
	}
	c.reverseComplement()
	return forward, c.pack(), nil
}

// packPlain is the quick way for the commonest motif in a large set: plain bases, as many as in the last such one.
func (c *compiler) packPlain(pattern string) (forward, reverse Pattern, ok bool) {
	if len(pattern) != c.plainLength || c.Alphabet != encode.DNA {
		return forward, reverse, false
	}
	const perWord = packed.WordBits / 2
	count := (len(pattern) + perWord - 1) / perWord
	words := slices.Grow(c.words, 2*count)[:len(c.words)+2*count]
	forward, reverse = Pattern{words: len(c.words), shape: c.plainShape}, Pattern{words: len(c.words) + count, shape: c.plainShape}
	var seen uint32
	for w := range count {
		from, to := w*perWord, min(len(pattern), (w+1)*perWord)
		var codes, mirrored uint64
		for i := to - 1; i >= from; i-- {
			codes, seen = codes<<2|uint64(letters.BaseCode(pattern[i])), seen|1<<(pattern[i]&31)
		}
		for _, base := range []byte(pattern[len(pattern)-to : len(pattern)-from]) {
			mirrored = mirrored<<2 | uint64(letters.BaseCode(base)^letters.Complement)
		}
		words[forward.words+w], words[reverse.words+w] = codes, mirrored
	}
	// The low five bits tell the bases from the other letters, and from angle brackets.
	if bases := uint32(1<<('A'&31) | 1<<('C'&31) | 1<<('G'&31) | 1<<('T'&31)); seen&^bases != 0 {
		return forward, reverse, false
	}
	c.words = words
	return forward, reverse, true
}

func (c *compiler) parse(pattern string) {
	table, anything := letters.InMotif(c.Alphabet), letters.Any(c.Alphabet)
	positions, exact := c.positions[:0], false
	for i := 0; i < len(pattern); i++ {
		class := table[pattern[i]]
		if class.Mask == 0 && pattern[i] != '[' {
			exact = pattern[i] == '<' && c.Mismatches > 0
			continue
		}
		if class.Mask == 0 {
			for i++; pattern[i] != ']'; i++ {
				class = class.Union(table[pattern[i]])
			}
		}
		positions = append(positions, position{class, exact && class != anything})
	}
	c.positions = positions
}

func (c *compiler) matchesEverywhere() bool {
	if c.Mismatches == 0 {
		return false
	}
	telling := 0
	for _, p := range c.positions {
		if p.exact {
			return false
		}
		if p.class != letters.Any(c.Alphabet) {
			telling++
		}
	}
	return telling <= c.Mismatches
}

func (c *compiler) reverseComplement() {
	slices.Reverse(c.positions)
	for i := range c.positions {
		c.positions[i].class = c.positions[i].class.Complement()
	}
}

// pack stores the positions' codes, and finds or makes their shape.
func (c *compiler) pack() Pattern {
	p := Pattern{words: len(c.words)}
	key := binary.LittleEndian.AppendUint32(c.key[:0], uint32(len(c.positions)))
	for from := 0; from < len(c.positions); from += c.PerWord {
		var word uint64
		for i := min(from+c.PerWord, len(c.positions)) - 1; i >= from; i-- {
			at := c.positions[i]
			word = word<<(c.Width&63) | uint64(at.class.First())
			plain := at.class.Mask&(at.class.Mask-1) == 0
			if plain && !at.exact {
				continue
			}
			mark := uint64(i) << 32
			if at.exact {
				mark |= 1 << 63
			}
			if !plain {
				mark |= uint64(at.class.Mask)
			}
			key = binary.LittleEndian.AppendUint64(key, mark)
		}
		c.words = append(c.words, word)
	}
	c.key = key
	var ok bool
	if p.shape, ok = c.known[string(key)]; !ok {
		p.shape = c.addShape(c.newShape(len(c.words) - p.words))
		c.known[string(key)] = p.shape
	}
	if len(key) == 4 {
		c.plainLength, c.plainShape = len(c.positions), p.shape
	}
	return p
}

func (c *compiler) newShape(words int) *Shape {
	n := len(c.positions)
	s := &Shape{Len: n, Sizes: make([]uint8, n), Exact: make([]bool, n), care: make([]uint64, words), exact: make([]uint64, words)}
	for i, p := range c.positions {
		s.Sizes[i], s.Exact[i] = uint8(p.class.Size()), p.exact
		if s.Sizes[i] == 1 {
			letter := uint64(1<<c.Width-1) << (i % c.PerWord * c.Width)
			s.care[i/c.PerWord] |= letter
			if p.exact {
				s.exact[i/c.PerWord] |= letter
			}
		} else if p.class != letters.Any(c.Alphabet) {
			s.choices = append(s.choices, choice{i, p.class})
		}
	}
	return s
}

func (c *compiler) addShape(s *Shape) int32 {
	c.shapes, c.Longest = append(c.shapes, s), max(c.Longest, s.Len)
	c.MatchesGaps = c.MatchesGaps || s.Matrix == nil && slices.Min(s.Sizes) == 4
	c.Shortest = min(cmp.Or(c.Shortest, s.Len), s.Len)
	return int32(len(c.shapes) - 1)
}
