package seqio

import (
	"context"
	"time"
)

// A pump reads ahead on a goroutine of its own. The reader of a pipe can then wait with
// a deadline, or give up; and a decompressor need not rest while one worker hands it to the next.
type pump struct {
	ctx        context.Context
	stop       context.CancelFunc
	full, free chan []byte
	err        error // set before full is closed
	held, rest []byte
	ended      bool
}

func newPump(ctx context.Context, read func([]byte) (int, error)) *pump {
	const buffers, size = 8, 2 * defaultBlock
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
				n, p.err = read(buffer[:size])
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
