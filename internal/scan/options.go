package scan

import (
	"io"
	"math/bits"
	"sync/atomic"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/region"
)

// An Input is a file of sequences.
type Input struct {
	Name   string
	Reader io.Reader // nil to open the path Name
	Size   int64     // of a regular file, and otherwise 0
}

// Options say which parts of the inputs to search, and in what steps.
type Options struct {
	Alphabet   encode.Alphabet
	Circular   bool
	SkipMasked bool
	Reference  bool        // report reads' hits in the coordinates of their reference
	Regions    *region.Set // nil for everything
	Shard      Shard

	Threads   int
	ChunkSize int           // 0 means chosen
	Progress  *atomic.Int64 // counts the inputs' bytes as they are read, unless nil
}

// A Shard is part Index of Count, from 1. The zero Shard is the whole.
type Shard struct {
	Index, Count int
	WholeRecords bool
}

// A Share is the part From/Of to To/Of of one input.
type Share struct{ From, To, Of int64 }

// Scaled returns the share's bounds in something of another size.
func (s Share) Scaled(size int64) (from, to int64) {
	scale := func(n int64) int64 {
		high, low := bits.Mul64(uint64(n), uint64(size))
		quotient, _ := bits.Div64(high, low, uint64(s.Of))
		return int64(quotient)
	}
	return scale(s.From), scale(s.To)
}

// Totals count what a scan has searched and found.
type Totals struct {
	Records, Bases, Hits int64
	Unaligned            int64 // hits left out, for want of reference coordinates
}

// Plus returns the sum of two totals.
func (t Totals) Plus(o Totals) Totals {
	return Totals{t.Records + o.Records, t.Bases + o.Bases, t.Hits + o.Hits, t.Unaligned + o.Unaligned}
}

// A Format is a kind of output.
type Format string

const (
	BED    Format = "bed"
	TSV    Format = "tsv"
	GFF    Format = "gff"
	Counts Format = "counts"
)

// A Layout says which columns the output has.
type Layout struct {
	Format    Format
	Alphabet  encode.Alphabet
	Matrices  bool // whether there are scores and p-values
	Reference bool // whether there is the name of a read
}
