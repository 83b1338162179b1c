package seqio

import (
	"bufio"
	"context"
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

// waiter returns a function that reports whether to go on filling b, from the first time that it has data.
func (s stream) waiter(b *Block) func() bool {
	var deadline time.Time
	return func() bool {
		if s.ready != nil {
			if deadline.IsZero() {
				deadline = time.Now().Add(patience)
			}
			b.drained = !s.ready(deadline)
		}
		return !b.drained
	}
}

func (s stream) claim(b *Block, size int) (err error) {
	data, filled, goOn := b.buffer(size), 0, s.waiter(b)
	for err == nil && filled < size && (filled == 0 || goOn()) {
		var n int
		n, err = s.Read(data[filled:])
		filled += n
	}
	if b.data, b.Last = data[:filled], err == io.EOF; b.Last {
		return nil
	}
	return err
}

func (stream) load(*Block) error { return nil }

// A pump reads a pipe on a goroutine of its own, so that its reader can wait with a deadline, or give up.
type pump struct {
	ctx        context.Context
	stop       context.CancelFunc
	full, free chan []byte
	err        error // set before full is closed
	held, rest []byte
	ended      bool
}

func newPump(ctx context.Context, r io.Reader) *pump {
	const buffers, size = 8, 128 << 10
	p := &pump{full: make(chan []byte, buffers), free: make(chan []byte, buffers)}
	p.ctx, p.stop = context.WithCancel(ctx)
	for range buffers {
		p.free <- nil
	}
	go func() {
		defer close(p.full)
		for p.err == nil {
			select {
			case <-p.ctx.Done():
				p.err = p.ctx.Err()
			case buffer := <-p.free:
				if buffer == nil {
					buffer = make([]byte, size)
				}
				var n int
				n, p.err = r.Read(buffer[:size])
				p.full <- buffer[:n]
			}
		}
	}()
	return p
}

// wait reports whether there is data or an end to read, before the timeout.
func (p *pump) wait(timeout <-chan time.Time) bool {
	for len(p.rest) == 0 && !p.ended {
		if p.held != nil {
			p.free <- p.held
			p.held = nil
		}
		select {
		case buffer, ok := <-p.full:
			p.held, p.rest, p.ended = buffer, buffer, !ok
		case <-timeout:
			return false
		case <-p.ctx.Done():
			return false
		}
	}
	return true
}

func (p *pump) ready(deadline time.Time) bool {
	return len(p.rest) > 0 || len(p.full) > 0 || p.wait(time.After(time.Until(deadline)))
}

func (p *pump) Read(b []byte) (int, error) {
	if !p.wait(nil) {
		return 0, p.ctx.Err()
	}
	if p.ended {
		return 0, p.err
	}
	n := copy(b, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}

func (p *pump) Close() error {
	p.stop()
	return nil
}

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

// A lookahead is a source whose first bytes can be examined, or read as a header.
type lookahead struct {
	source
	head  []byte
	ended bool
	block Block
}

// more adds to the head, and reports whether the source had not ended before.
func (l *lookahead) more() (bool, error) {
	if l.ended {
		return false, nil
	}
	b := &l.block
	b.drained, b.size, b.members = false, 0, b.members[:0]
	err := l.source.claim(b, 16<<10)
	if err == nil {
		err = l.source.load(b)
	}
	if err != nil {
		return false, err
	}
	l.head, l.ended = append(l.head, b.data...), b.Last
	return true, nil
}

// fill makes the head hold at least n bytes, or all that there are.
func (l *lookahead) fill(n int) (err error) {
	for more := true; more && len(l.head) < n; {
		more, err = l.more()
	}
	return err
}

func (l *lookahead) Read(p []byte) (int, error) {
	if err := l.fill(1); err != nil {
		return 0, err
	}
	if len(l.head) == 0 {
		return 0, io.EOF
	}
	n := copy(p, l.head)
	l.head = l.head[n:]
	return n, nil
}

func (l *lookahead) claim(b *Block, size int) error {
	if b.ahead = len(l.head) > 0 || l.ended; !b.ahead {
		return l.source.claim(b, size)
	}
	l.head = l.head[copy(b.buffer(min(size, len(l.head))), l.head):]
	b.Last, b.drained = l.ended && len(l.head) == 0, l.block.drained
	return nil
}

func (l *lookahead) load(b *Block) error {
	if b.ahead {
		return nil
	}
	return l.source.load(b)
}
