// Package ngram is the search of Litwin, Mokadem, Rigaux and Schwarz, "Pattern
// Matching Using n-gram Sampling of Cumulative Algebraic Signatures", for many patterns.
//
// It reads only the text's signatures, from which any n-gram's comes in constant time.
// The n-gram that ends the window gives the shift; where it also ends a seed, the
// signature of the whole window is compared, and the verifier rules out a collision.
//
// The paper keys an n-gram by one signature of a byte, which a few dozen seeds
// would saturate. Here the key is the signatures of its two halves.
package ngram

import (
	"slices"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/engines/internal/skip"
	"github.com/motifscan/motifscan/internal/packed"
)

// KeyBits is the size of a key.
const KeyBits = 16

func key(s encode.Signatures, at, n int) uint16 {
	return uint16(s.Substring(at, at+n/2))<<8 | uint16(s.Substring(at+n/2, at+n))
}

// An ending is a seed, listed under the key of its last n-gram.
type ending struct {
	seed.Seed
	plain     bool // whether it has one spelling, and so one signature
	signature byte
}

// New returns an engine that samples n-grams.
func New(s seed.Seeds, n int) contract.Engine {
	set, block := s.Set, s.Width-n
	var symbols []byte
	var encoded encode.Signatures
	encodeCodes := func(count int, code func(i int) uint64) encode.Signatures {
		symbols = symbols[:0]
		for i := range count {
			symbols = append(symbols, packed.Symbol(set.Alphabet, byte(code(i)&(1<<set.Width-1))))
		}
		encoded = encoded[:0].Append(symbols)
		return encoded
	}

	steps := new([1 << KeyBits]struct {
		shorter uint8 // than the longest shift
		ends    bool
	})
	endings := map[uint16][]ending{}
	s.EachGram(0, block+1, n, func(i, at int, gram uint64) {
		k := key(encodeCodes(n, func(i int) uint64 { return gram >> (i * set.Width) }), 0, n)
		if at < block {
			steps[k].shorter = max(steps[k].shorter, uint8(at+1))
			return
		}
		id, offset := s.List[i].Pattern, int(s.List[i].Offset)
		whole := encodeCodes(s.Width, func(i int) uint64 { return set.Codes(id, offset+i) })
		plain := slices.Max(set.Shape(id).Sizes[offset:offset+s.Width]) == 1
		steps[k].ends, endings[k] = true, append(endings[k], ending{s.List[i], plain, whole.Substring(0, s.Width)})
	})

	return skip.New(s, nil, func(job *contract.Job, start int) int {
		text := job.Text.Signatures()
		k := key(text, start+block, n)
		if steps[k].ends {
			signature := text.Substring(start, start+s.Width)
			for _, e := range endings[k] {
				if !e.plain || e.signature == signature {
					job.Verify(e.Pattern, start-int(e.Offset))
				}
			}
		}
		return block + 1 - int(steps[k].shorter)
	})
}
