// Package seqio turns files of sequences into chunks of packed records.
//
// Reading is a large part of a scan, so nearly all of it runs in parallel. Workers
// claim blocks one at a time, which for a plain file takes no I/O. They load and decode
// them side by side, and take turns only to hand on the unfinished record at a block's end.
//
// It is a stage of the scanner. Programs use package motifscan.
package seqio

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/turn"
)

const (
	// defaultBlock keeps a block, its letters and its packed text in the second-level cache.
	defaultBlock = 256 << 10
	// headroom is left before a block's bytes, for the end of the block before.
	headroom = 16 << 10
	// maxRecord bounds a FASTQ, SAM or BAM record, which is held whole. FASTA records have no bound.
	maxRecord = 512 << 20
)

// A Block is one worker's share of an input, and the buffers that it is read with.
type Block struct {
	scan.Chunk
	Number int64 // from 0
	Last   bool
	// Room is how many letters may be put before the first record. It is the caller's to set.
	Room int
	// Halvings makes the block smaller than usual, for dense hits. It is the caller's to set too.
	Halvings int

	raw, joined []byte // what data lies in
	data        []byte
	drained     bool // whether a live stream had no more to give
	ahead       bool // whether data came from a lookahead

	// What a source has claimed but not loaded.
	offset     int64
	size       int
	compressed []byte
	members    []member
	pieces     []piece
	cut        bool // whether the last piece goes on

	inflater inflater
	framed   framing
	letters  []byte
	arena    []byte // for names and CIGARs that are not in data as such
	illegal  *illegalLetter
}

// framing is what a format learns of a block before it is decoded.
type framing struct {
	before  int64 // records or lines in earlier blocks
	midLine bool
	carried int
	fastqIndex
}

// buffer returns room for n bytes of data, which becomes the block's.
func (b *Block) buffer(n int) []byte {
	if len(b.raw) < headroom+n {
		b.raw = make([]byte, headroom+n+n/8)
	}
	b.data = b.raw[headroom : headroom+n]
	return b.data
}

// A source delivers an input's bytes.
type source interface {
	// claim reserves about size more bytes, one call at a time, and sets b.Last.
	claim(b *Block, size int) error
	// load puts them in b.data, beside other calls.
	load(b *Block) error
}

// A format finds the records in bytes.
type format interface {
	// frame splits data, one block at a time and in order, into what can be decoded now and what must wait for more.
	frame(b *Block, data []byte) (whole, rest []byte, err error)
	// decode fills b's chunk from b.data, beside other calls.
	decode(b *Block) error
}

// A Reader delivers one input.
type Reader struct {
	// Reads reports whether the records are sequencing reads.
	Reads bool

	options scan.Options
	closers []io.Closer

	source source
	format format
	seeker *seeker // takes the place of both, for a file with an index
	plain  *plainFile

	claimed int64
	turn    turn.Turn
	carry   []byte
	tried   int // the length at which the carry last held no whole record
	failed  bool
}

// Claim reserves the next block for b. Calls must not overlap, and end with the last block or an error.
// Every block that is claimed without error must be decoded.
func (r *Reader) Claim(b *Block) (err error) {
	b.Number, b.drained, b.data, b.size, b.members = r.claimed, false, nil, 0, b.members[:0]
	size := cmp.Or(r.options.ChunkSize, max(defaultBlock>>b.Halvings, 4*b.Room))
	// Much smaller blocks than the overlap would do little but copy it.
	size = max(size, b.Room/4)
	if r.seeker != nil {
		err = r.seeker.claim(b, size)
	} else {
		err = r.source.claim(b, size)
	}
	r.claimed++
	return err
}

// Decode reads b into its chunk, beside other calls. After an error in an earlier block, the chunk is empty.
func (r *Reader) Decode(b *Block) error {
	b.Text.Reset(r.options.Alphabet, b.Room, r.options.SkipMasked)
	b.Records, b.Alignments, b.Continues, b.Open = b.Records[:0], b.Alignments[:0], false, false
	b.letters, b.arena, b.illegal = b.letters[:0], b.arena[:0], nil
	if r.seeker != nil {
		return r.seeker.decode(b)
	}
	err := r.source.load(b)
	b.framed.reset()
	if f, ok := r.format.(*fastq); ok && err == nil {
		b.framed.guess(f.syntax, b.data)
	}
	var failed bool
	r.turn.Do(b.Number, func() {
		if err == nil && !r.failed {
			err = r.frame(b)
		}
		r.failed = r.failed || err != nil
		failed = r.failed
	})
	if failed {
		return err
	}
	return r.format.decode(b)
}

// Next claims, decodes and checks the next block, for a caller that reads alone, with one Block.
// A continued record gets its name and offset, but no overlap.
func (r *Reader) Next(b *Block) error {
	var open *scan.Record
	if last := len(b.Records) - 1; b.Open && !b.IsPreamble(last) {
		was := b.Records[last]
		open = &scan.Record{Title: bytes.Clone(scan.Name(was.Title)), Offset: was.Offset + int64(was.End-was.Start)}
	}
	if err := r.Claim(b); err != nil {
		return err
	}
	if err := r.Decode(b); err != nil {
		return err
	}
	if b.Continues && open != nil {
		first := &b.Records[0]
		first.Title, first.Offset, first.Resumes = open.Title, open.Offset, true
	}
	return b.Check()
}

// frame puts the carry before b's data, and keeps b's unfinished end as the next carry.
func (r *Reader) frame(b *Block) error {
	data := b.data
	b.framed.carried = len(r.carry)
	if len(r.carry) <= headroom && len(data) > 0 {
		data = b.raw[headroom-len(r.carry) : headroom+len(data)]
		copy(data, r.carry)
	} else {
		// Looking into a long record only when it has doubled keeps the work linear.
		r.carry = append(r.carry, data...)
		if len(r.carry) < min(2*r.tried, maxRecord) && !b.Last && !b.drained {
			b.data = nil
			return nil
		}
		data, r.carry, b.joined = r.carry, b.joined, r.carry
	}
	whole, rest, err := r.format.frame(b, data)
	if err == nil && len(rest) > maxRecord {
		err = fmt.Errorf("a record is larger than the limit of %d MiB; only FASTA and .2bit hold longer ones", maxRecord>>20)
	}
	b.data, r.carry, r.tried = whole, append(r.carry[:0], rest...), len(rest)
	return err
}

// Close releases the input's files.
func (r *Reader) Close() {
	for _, c := range slices.Backward(r.closers) {
		_ = c.Close() // they were only read
	}
}
