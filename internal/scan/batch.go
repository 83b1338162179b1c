package scan

import (
	"unsafe"

	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/motif"
)

// A Batch is a run of hits in one input, in order. It refers to no chunk, so it can wait for its turn.
type Batch struct {
	File   string
	Reads  bool // whether the records are sequencing reads
	Motifs []motif.Motif

	Hits    []Hit
	Sources []Source
	Letters []byte // the names and matches that hits and sources point into

	Output []byte // for the Sink's Format to fill
	Last   bool   // whether the input has no more
}

// A Hit is an occurrence of a motif, in 0-based, half-open coordinates of the forward strand.
type Hit struct {
	Start, End    int64
	Source, Motif int32
	Mismatches    int32
	Score, Log10P float32 // of a matrix
	Matched       Range   // if the Sink asks for letters
	Reverse       bool
}

// Place makes h an occurrence of a pattern, at a position of its record.
func (h *Hit) Place(p *pattern.Pattern, start int64) {
	h.Start, h.End, h.Motif, h.Reverse = start, start+int64(p.Len), p.Motif, p.Reverse
}

// Rate adds the mismatches or the score of the hit, which is at a position of a text.
func (h *Hit) Rate(set *pattern.Set, id pattern.ID, text *packed.Text, at int) {
	if m := set.Shape(id).Matrix; m != nil {
		h.Score, h.Log10P = m.Score(text, at, set.Patterns[id].Reverse)
	} else if set.Mismatches > 0 {
		mismatches, _ := set.Verify(id, text, at)
		h.Mismatches = int32(mismatches)
	}
}

// A Source is a record that hits lie in.
type Source struct {
	Name    Range // of the reference, in reference coordinates
	Read    Range // in reference coordinates only
	Number  int64 // rises with each record of the input
	Reached int64 // the record is at least this long
}

// A Range is a part of a batch's letters.
type Range struct{ From, To int32 }

// Text returns a range of the letters.
func (b *Batch) Text(r Range) []byte { return b.Letters[r.From:r.To] }

// Keep copies text into the letters.
func (b *Batch) Keep(text []byte) Range {
	b.Letters = append(b.Letters, text...)
	return Range{int32(len(b.Letters) - len(text)), int32(len(b.Letters))}
}

// Size returns the bytes of memory that b holds.
func (b *Batch) Size() int {
	const batch, hit, source = int(unsafe.Sizeof(Batch{})), int(unsafe.Sizeof(Hit{})), int(unsafe.Sizeof(Source{}))
	return batch + cap(b.Hits)*hit + cap(b.Sources)*source + cap(b.Letters) + cap(b.Output)
}

// A Sink receives the hits. It may keep no part of a batch.
type Sink struct {
	// Format, unless nil, is called on many batches at once.
	Format func(*Batch)
	// Take is called on one batch at a time, in order.
	Take func(*Batch) error

	Letters bool // whether to fill Hit.Matched
	// AllSources asks for the records without hits too, unless they are reads.
	AllSources bool
}
