package seqio

import "io"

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
	b.ahead = len(l.head) > 0 || l.ended
	if !b.ahead {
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
