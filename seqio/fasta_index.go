package seqio

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/biogo/hts/fai"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
)

// useFastaIndex seeks by a .fai, if only a part of the file is wanted and the index fits the file.
// Otherwise the file is read whole, with the same result.
func (o *opener) useFastaIndex() {
	if o.plain == nil || o.options.Alphabet == encode.Text || o.options.Regions == nil && o.options.Shard.Count < 2 {
		return
	}
	file := o.index(o.input.Name + ".fai")
	if file == nil {
		return
	}
	index, err := fai.ReadFrom(file)
	if err != nil {
		return
	}
	records := slices.SortedFunc(maps.Values(index), func(a, b fai.Record) int { return cmp.Compare(a.Start, b.Start) })
	if !o.fits(records) {
		return
	}
	o.seek(func(yield func(*entry, error) bool) {
		for _, r := range records {
			read := func(b *Block, from, to int64) error {
				if err := o.gatherIndexed(b, r, from, to); err != nil {
					return err
				}
				b.packLetters(len(b.Records) - 1)
				return nil
			}
			if !yield(&entry{[]byte(r.Name), int64(r.Length), read}, nil) {
				return
			}
		}
	}, 1)
}

// byteRange returns where a range of a record's letters lies in the file.
func byteRange(r fai.Record, from, to int64) (start, end int64) {
	if from == to {
		return r.Start, r.Start
	}
	return r.Position(int(from)), r.Position(int(to-1)) + 1
}

// fits reports whether the records account for the whole file: between their letters
// stands nothing but blank space and the header with the right name.
func (o *opener) fits(records []fai.Record) bool {
	between := func(from, to int64) ([]byte, bool) {
		if from > to || to-from > 1<<20 {
			return nil, false
		}
		gap := make([]byte, to-from)
		return gap, readAt(o.file, gap, from) == nil
	}
	var end int64
	probe := &Block{Chunk: scan.Chunk{Records: make([]scan.Record, 1)}}
	for _, r := range records {
		gap, ok := between(end, r.Start)
		header := bytes.TrimSpace(gap)
		if !ok || !isSane(r, o.info.Size()) || !isHeaderOf(header, r.Name) || !isLineEnd(gap[len(gap)-1]) {
			return false
		}
		_, end = byteRange(r, 0, int64(r.Length))
		// samtools counts digits as bases, and assumes that all lines are like the first.
		if first := min(int64(r.Length), 2*int64(r.BasesPerLine), 1<<10); o.gatherIndexed(probe, r, 0, first) != nil {
			return false
		}
	}
	gap, ok := between(end, o.info.Size())
	return ok && len(bytes.TrimSpace(gap)) == 0
}

func isSane(r fai.Record, fileSize int64) bool {
	lineEnd := r.BytesPerLine - r.BasesPerLine
	return r.Length == 0 || r.Length > 0 && int64(r.Length) <= fileSize && r.BasesPerLine > 0 && lineEnd >= 0 && lineEnd <= 2
}

func isHeaderOf(line []byte, name string) bool {
	title, ok := bytes.CutPrefix(line, []byte(">"))
	return ok && !bytes.ContainsAny(title, "\r\n") && string(scan.Name(title)) == name
}

// gatherIndexed sets b.letters to a range of a record, if the file has just that many letters there.
func (o *opener) gatherIndexed(b *Block, r fai.Record, from, to int64) error {
	start, end := byteRange(r, from, to)
	records := len(b.Records)
	if err := readAt(o.file, b.buffer(int(end-start)), start); err != nil {
		return err
	}
	if err := new(fasta).gather(b, b.data, true); err != nil || len(b.Records) != records || int64(len(b.letters)) != to-from {
		return fmt.Errorf("record %s is not where the .fai beside the file says; delete that index, or make it again", fault.Quote(r.Name))
	}
	return nil
}
