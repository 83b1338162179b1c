package scan

import (
	"encoding/binary"
	"sort"

	"github.com/biogo/hts/sam"
)

// An Alignment places a read on a reference.
type Alignment struct {
	Reference []byte // nil if the read is not aligned
	Start     int64
	Reverse   bool   // whether the reference spells the read's reverse complement
	CIGAR     []byte // in BAM's form, with no operation past sam.CigarMismatch
}

// walk calls visit at each operation, with what it consumes and where, and returns the totals.
func (a *Alignment) walk(visit func(read, reference, length int64, uses sam.Consume)) (read, reference int64) {
	for cigar := a.CIGAR; len(cigar) >= 4; cigar = cigar[4:] {
		op := sam.CigarOp(binary.LittleEndian.Uint32(cigar))
		length, uses := int64(op.Len()), op.Type().Consumes()
		if visit != nil {
			visit(read, a.Start+reference, length, uses)
		}
		read, reference = read+length*int64(uses.Query), reference+length*int64(uses.Reference)
	}
	return read, reference
}

// Lengths returns how many bases of the read and of the reference the CIGAR accounts for.
func (a *Alignment) Lengths() (read, reference int64) { return a.walk(nil) }

// A Projection maps ranges of one read onto its reference.
type Projection struct {
	runs    []alignedRun
	length  int64
	reverse bool
}

type alignedRun struct{ read, reference, length int64 }

// Reset makes p serve another read, of some length.
func (p *Projection) Reset(a *Alignment, length int) {
	p.runs, p.length, p.reverse = p.runs[:0], int64(length), a.Reverse
	if a.Reference == nil {
		return
	}
	a.walk(func(read, reference, length int64, uses sam.Consume) {
		if uses.Query > 0 && uses.Reference > 0 && length > 0 {
			p.runs = append(p.runs, alignedRun{read, reference, length})
		}
	})
}

// Span returns the range of the reference from the first to the last aligned
// base in a range of the read as it was sequenced, if it has any.
func (p *Projection) Span(from, to int64) (start, end int64, ok bool) {
	if p.reverse {
		from, to = p.length-to, p.length-from
	}
	i := sort.Search(len(p.runs), func(i int) bool { return p.runs[i].read+p.runs[i].length > from })
	j := sort.Search(len(p.runs), func(j int) bool { return p.runs[j].read >= to })
	if i >= j {
		return 0, 0, false
	}
	first, last := p.runs[i], p.runs[j-1]
	return first.reference + max(0, from-first.read), last.reference + min(last.length, to-last.read), true
}
