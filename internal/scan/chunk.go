package scan

import (
	"github.com/motifscan/motifscan/internal/packed"
)

// A Chunk is a run of records, or of parts of them, in one packed text.
type Chunk struct {
	Text    packed.Text
	Records []Record
	// Alignments has an entry for each record of a BAM or SAM file, if they were asked for.
	Alignments []Alignment

	// Continues says that the first record directly follows the previous chunk's last,
	// from which it is yet to get its title and offset.
	Continues bool
	// Open says that the last record may go on in the next chunk.
	Open bool
}

// IsPreamble reports whether record i, once stitched, is only what precedes a FASTA file's first header.
func (c *Chunk) IsPreamble(i int) bool { return i == 0 && c.Continues && !c.Records[0].Resumes }

// A Record is a sequence, or a part of one.
type Record struct {
	Title      []byte // the name, and perhaps a description
	Start, End int    // in the chunk's text
	Offset     int64  // of Start in the whole sequence
	Resumes    bool   // whether an earlier Record was a part of the same sequence
}

// MaxName is the length of the longest record name.
const MaxName = 1 << 16

// Name returns the first word of a title, or "." if there is none.
func Name(title []byte) []byte {
	if from, to := FirstWord(title); from < to {
		return title[from:to]
	}
	return unnamed
}

var unnamed = []byte(".")

// FirstWord returns the bounds of the first run of bytes that are neither blank nor control codes.
func FirstWord(title []byte) (from, to int) {
	for from < len(title) && title[from] <= ' ' {
		from++
	}
	for to = from; to < len(title) && title[to] > ' '; to++ {
	}
	return from, to
}
