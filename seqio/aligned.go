package seqio

import (
	"fmt"

	"github.com/biogo/hts/sam"

	"github.com/motifscan/motifscan/internal/scan"
)

// isPrimary reports whether a record is the one of its read that holds all of it.
func isPrimary(flags sam.Flags) bool { return flags&(sam.Secondary|sam.Supplementary) == 0 }

// readTitle returns a read's name, with /1 or /2 for a mate.
func (b *Block) readTitle(name []byte, flags sam.Flags) []byte {
	var suffix string
	switch flags & (sam.Paired | sam.Read1 | sam.Read2) {
	case sam.Paired | sam.Read1:
		suffix = "/1"
	case sam.Paired | sam.Read2:
		suffix = "/2"
	default:
		return name
	}
	start := len(b.arena)
	b.arena = append(append(b.arena, name...), suffix...)
	return b.arena[start:]
}

// addAlignment checks an alignment against its read's length, and keeps it if the options need it.
func (b *Block) addAlignment(a scan.Alignment, flags sam.Flags, length int, options *scan.Options) error {
	if flags&sam.Unmapped != 0 || a.Start < 0 || a.Reference == nil {
		a = scan.Alignment{}
	}
	for i := 0; i < len(a.CIGAR); i += 4 {
		if op := sam.CigarOpType(a.CIGAR[i] & 15); op > sam.CigarMismatch {
			return fmt.Errorf("its CIGAR has the unknown operation %d", op)
		}
	}
	if read, _ := a.Lengths(); len(a.CIGAR) > 0 && length > 0 && read != int64(length) {
		return fmt.Errorf("its CIGAR is for %d bases, but it has %d", read, length)
	}
	if options.Reference || options.Regions != nil {
		a.Reverse = flags&sam.Reverse != 0
		b.Alignments = append(b.Alignments, a)
	}
	return nil
}
