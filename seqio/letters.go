package seqio

import (
	"errors"
	"fmt"
	"sort"
	"strings"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
)

// An illegalLetter is placed from its record's end, which stays put when the overlap is added.
type illegalLetter struct {
	letter          byte
	record, fromEnd int
}

// addRecord fills a record in place, which is several times as fast as appending a finished one.
func (b *Block) addRecord(title []byte, start, end int) {
	b.Records = append(b.Records, scan.Record{})
	r := &b.Records[len(b.Records)-1]
	r.Title, r.Start, r.End = title, start, end
}

// packLetters packs b.letters, in which the records from first on have their bounds so far.
func (b *Block) packLetters(first int) {
	at, illegal := b.Text.AppendLetters(b.letters)
	records := b.Records[first:]
	if illegal >= 0 && b.illegal == nil {
		i := sort.Search(len(records), func(i int) bool { return records[i].End > illegal })
		b.illegal = &illegalLetter{b.letters[illegal], first + i, records[i].End - illegal}
	}
	for i := range records {
		records[i].Start += at
		records[i].End += at
	}
}

// Check reports the first byte in b's records that is no letter.
// It is called once a continued record has its title and offset.
func (b *Block) Check() error {
	if b.IsPreamble(0) && b.Records[0].Start < b.Records[0].End {
		return errors.New("there are letters before the first header; add a line such as >name above them")
	}
	bad := b.illegal
	if bad == nil {
		return nil
	}
	r, alphabet := &b.Records[bad.record], b.Text.Alphabet()
	what, cause := "base", "the file may be corrupt; for plain text, use --alphabet text"
	switch {
	case bad.letter == '>':
		cause = "were two files joined with no newline between them?"
	case alphabet == encode.DNA && strings.IndexByte("EFIJLOPQZefijlopqz", bad.letter) >= 0:
		cause = "if this is protein, use --alphabet protein"
	case bad.letter == 0xef:
		cause = "were two files joined, the second with a byte-order mark?"
	}
	if alphabet == encode.Protein {
		what = "amino acid"
	}
	position := r.Offset + int64(r.End-bad.fromEnd-r.Start) + 1
	return fmt.Errorf("record %s, position %d: %s is no %s; %s", fault.Quote(scan.Name(r.Title)), position, fault.Byte(bad.letter), what, cause)
}

// checkName refuses a title whose first word is too long.
func checkName(title []byte) error {
	if len(title) > scan.MaxName {
		if from, to := scan.FirstWord(title); to-from > scan.MaxName {
			return fmt.Errorf("the record name %s is longer than the limit of %d bytes; is a line end missing?", fault.Quote(title[from:to]), scan.MaxName)
		}
	}
	return nil
}
