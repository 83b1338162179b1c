package seqio

import (
	"bufio"
	"errors"
	"io"
	"sync/atomic"
	"time"
)

// A plainFile is read by many workers at once, each at its own offset.
type plainFile struct {
	file        io.ReaderAt
	offset, end int64
	progress    *atomic.Int64
}

func (f *plainFile) claim(b *Block, size int) error {
	b.offset, b.size = f.offset, int(min(int64(size), f.end-f.offset))
	f.offset += int64(b.size)
	f.progress.Add(int64(b.size))
	b.Last = f.offset == f.end
	return nil
}

func (f *plainFile) load(b *Block) error {
	return readAt(f.file, b.buffer(b.size), b.offset)
}

func readAt(file io.ReaderAt, p []byte, offset int64) error {
	if n, err := file.ReadAt(p, offset); n == len(p) {
		return nil
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	return errors.New("the file ends early: it is truncated, or was changed while it was read")
}

// patience is how long a block from a pipe waits to be filled, before its hits are wanted more than its size.
const patience = 10 * time.Millisecond

// A stream is read by one worker at a time.
type stream struct {
	io.Reader
	// ready reports whether more bytes arrive before the deadline. It is nil for a file.
	ready func(deadline time.Time) bool
}

// buffered returns a reader that can peek at s, and s as read through it.
func (s stream) buffered(size int) (*bufio.Reader, stream) {
	r := bufio.NewReaderSize(s.Reader, size)
	if s.ready == nil {
		return r, stream{Reader: r}
	}
	return r, stream{r, func(deadline time.Time) bool { return r.Buffered() > 0 || s.ready(deadline) }}
}

// waiter returns a function that reports whether more arrives in time, counted from its first call.
func (s stream) waiter() func() bool {
	var deadline time.Time
	return func() bool {
		if s.ready == nil {
			return true
		}
		if deadline.IsZero() {
			deadline = time.Now().Add(patience)
		}
		return s.ready(deadline)
	}
}

// drained reports whether a pipe has paused.
func (s stream) drained() bool { return s.ready != nil && !s.ready(time.Now().Add(patience)) }

// fill reads until p is full, the stream ends, or a pipe has given something and then paused.
func (s stream) fill(p []byte) (filled int, err error) {
	for goOn := s.waiter(); err == nil && filled < len(p) && (filled == 0 || goOn()); {
		var n int
		n, err = s.Read(p[filled:])
		filled += n
	}
	return filled, err
}

func (s stream) claim(b *Block, size int) error {
	n, err := s.fill(b.buffer(size))
	b.data, b.drained, b.Last = b.data[:n], s.drained(), errors.Is(err, io.EOF)
	if b.Last {
		return nil
	}
	return err
}

func (stream) load(*Block) error { return nil }

// counted adds what is read to a total.
type counted struct {
	io.Reader
	total *atomic.Int64
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.total.Add(int64(n))
	return n, err
}
