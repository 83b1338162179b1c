// Package unzip tells compressed data by its first bytes, and decompresses it.
package unzip

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// A Kind is a format of compression.
type Kind string

const (
	None  Kind = ""
	Gzip  Kind = "gzip"
	BGZF  Kind = "BGZF"
	Zstd  Kind = "zstd"
	XZ    Kind = "xz"
	Bzip2 Kind = "bzip2"
)

// MaxLayers is how many times a file may have been compressed: BAM, gzipped once more, has two.
const MaxLayers = 3

// maxWindow bounds the memory that a header can ask for. It is that of zstd --long=31.
const maxWindow = 2 << 30

// Sniff returns the kind of the data that r holds, and consumes none.
func Sniff(r *bufio.Reader) Kind {
	head, _ := r.Peek(6) // a failed read fails again, where it can be reported
	has := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case has("\x1f\x8b"):
		if _, size := PeekBGZF(r); size > 0 {
			return BGZF
		}
		return Gzip
	case has("\x28\xb5\x2f\xfd"), len(head) >= 4 && binary.LittleEndian.Uint32(head)&^15 == 0x184d2a50: // or a skippable frame
		return Zstd
	case has("\xfd7zXZ\x00"):
		return XZ
	case has("BZh") && len(head) == 6 && (string(head[4:]) == "1A" || string(head[4:]) == "\x17\x72"):
		return Bzip2
	}
	return None
}

// PeekBGZF returns the sizes of the next BGZF block's header and of all of it, or zeros if none comes next.
func PeekBGZF(r *bufio.Reader) (header, size int) {
	const fixed = 12
	head, err := r.Peek(fixed)
	if err != nil || string(head[:4]) != "\x1f\x8b\x08\x04" {
		return 0, 0
	}
	header = fixed + int(binary.LittleEndian.Uint16(head[10:]))
	if head, err = r.Peek(header); err != nil {
		return 0, 0
	}
	for extra := head[fixed:]; len(extra) >= 6; {
		if string(extra[:4]) == "BC\x02\x00" {
			return header, 1 + int(binary.LittleEndian.Uint16(extra[4:]))
		}
		extra = extra[min(len(extra), 4+int(binary.LittleEndian.Uint16(extra[2:]))):]
	}
	return 0, 0
}

// NewReader decompresses r on the goroutine that reads. Its errors say what is wrong with the file.
func NewReader(kind Kind, r *bufio.Reader) io.Reader {
	return &reader{kind: kind, compressed: r}
}

type reader struct {
	kind       Kind
	compressed *bufio.Reader
	plain      io.Reader
	err        error // kept, since bufio tells of an error only once, and that may be to a Peek
}

func (r *reader) open() (io.Reader, error) {
	switch r.kind {
	case Zstd:
		return zstd.NewReader(r.compressed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	case XZ:
		// ulikunitz/xz takes a file cut between blocks for whole, and allocates any dictionary that a header asks for.
		return xz.NewReader(r.compressed, maxWindow)
	case Bzip2:
		return bzip2.NewReader(r.compressed), nil
	}
	return &members{compressed: r.compressed}, nil
}

func (r *reader) Read(p []byte) (n int, err error) {
	if r.err != nil {
		return 0, r.err
	}
	if r.plain == nil {
		r.plain, err = r.open()
	}
	if err == nil {
		if n, err = r.plain.Read(p); err == nil || errors.Is(err, io.EOF) {
			return n, err
		}
	}
	r.err = Explain(r.kind, err)
	return n, r.err
}

// Explain words an error met while decompressing.
func Explain(kind Kind, err error) error {
	switch {
	case errors.As(err, new(*fs.PathError)):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF), errors.Is(err, xz.ErrBuf):
		return fmt.Errorf("the %s data ends early, so the file is truncated; copy or download it again", kind)
	}
	return fmt.Errorf("the %s data is corrupt (%w); copy or download the file again", kind, err)
}

// members reads gzip members one by one. Unlike the library's own chaining, it hands
// over the end of a member before the next arrives, and accepts padding with zeros.
type members struct {
	compressed *bufio.Reader
	member     gzip.Reader
	open       bool
}

func (m *members) Read(p []byte) (int, error) {
	for !m.open {
		next, err := m.compressed.Peek(1)
		if err != nil {
			return 0, err
		}
		if next[0] == 0 {
			_, _ = m.compressed.Discard(1) // it has just been seen
			continue
		}
		if err := m.member.Reset(m.compressed); errors.Is(err, io.EOF) {
			return 0, io.ErrUnexpectedEOF
		} else if err != nil {
			return 0, err
		}
		m.member.Multistream(false)
		m.open = true
	}
	n, err := m.member.Read(p)
	if errors.Is(err, io.EOF) {
		m.open, err = false, nil
	}
	return n, err
}
