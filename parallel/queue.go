package parallel

import (
	"cmp"
	"sync"

	"github.com/motifscan/motifscan/internal/scan"
)

// A queue hands batches to the sink in order. It has no goroutine: whoever adds to
// its head delivers all that is ready. Other workers go on, until too much is waiting.
type queue struct {
	take   func(*scan.Batch) error
	budget int

	mu         sync.Mutex
	drained    sync.Cond
	lanes      []*lane
	backlog    int // bytes
	delivering bool
	free       []*scan.Batch
	freeSize   int
	err        error
	totals     scan.Totals
}

// A lane is the slots of one input.
type lane struct {
	slots      []*slot
	lastRecord int64 // the number of the last one counted
}

// A slot is the batches of one block.
type slot struct {
	batches    []*scan.Batch
	done, last bool
	err        error

	totals                  scan.Totals
	firstRecord, lastRecord int64 // the numbers of those counted, from 1
}

const slotSize = 128

// count adds some bases of a record to the slot's totals.
func (s *slot) count(record int64, bases int) {
	s.totals.Bases += int64(bases)
	if record != s.lastRecord {
		s.totals.Records++
		s.firstRecord, s.lastRecord = cmp.Or(s.firstRecord, record), record
	}
}

func newQueue(take func(*scan.Batch) error, threads int) *queue {
	q := &queue{take: take, budget: (4 + 2*threads) << 20}
	q.drained.L = &q.mu
	return q
}

func (q *queue) newLane() *lane {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.lanes = append(q.lanes, &lane{})
	return q.lanes[len(q.lanes)-1]
}

func (q *queue) newSlot(l *lane, last bool) *slot {
	q.mu.Lock()
	defer q.mu.Unlock()
	l.slots = append(l.slots, &slot{last: last})
	q.backlog += slotSize
	return l.slots[len(l.slots)-1]
}

// head returns the slot whose turn it is, if it has been claimed.
func (q *queue) head() *slot {
	if len(q.lanes) == 0 || len(q.lanes[0].slots) == 0 {
		return nil
	}
	return q.lanes[0].slots[0]
}

// add queues a batch, and returns a used one to fill next.
func (q *queue) add(s *slot, b *scan.Batch) (*scan.Batch, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	s.batches, q.backlog = append(s.batches, b), q.backlog+b.Size()
	q.deliver()
	q.wait(s)
	if len(q.free) == 0 {
		return new(scan.Batch), q.err
	}
	b, q.free = q.free[len(q.free)-1], q.free[:len(q.free)-1]
	q.freeSize -= b.Size()
	return b, q.err
}

// finish closes a slot, with the error that ended it, if any. It returns the error that ends the scan.
func (q *queue) finish(s *slot, err error) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.wait(s)
	s.done, s.err = true, err
	q.deliver()
	return q.err
}

// wait holds a worker back while the backlog is over budget, unless only its own slot can shrink it.
func (q *queue) wait(s *slot) {
	for q.err == nil && q.backlog > q.budget && (s != q.head() || len(s.batches) > 0) {
		q.drained.Wait()
	}
}

func (q *queue) deliver() {
	if q.delivering {
		return
	}
	q.delivering = true
	for s := q.head(); q.err == nil && s != nil && (s.done || len(s.batches) > 0); s = q.head() {
		if len(s.batches) > 0 {
			b := s.batches[0]
			q.mu.Unlock()
			err := q.take(b)
			q.mu.Lock()
			s.batches, q.backlog, q.err = s.batches[1:], q.backlog-b.Size(), cmp.Or(q.err, err)
			if q.freeSize < 2*q.budget {
				q.free, q.freeSize = append(q.free, b), q.freeSize+b.Size()
			}
		} else {
			q.retire(s)
		}
		q.drained.Broadcast()
	}
	q.delivering = false
}

// retire removes the head, which has been delivered.
func (q *queue) retire(s *slot) {
	l := q.lanes[0]
	q.totals = q.totals.Plus(s.totals)
	if s.totals.Records > 0 && s.firstRecord == l.lastRecord {
		q.totals.Records-- // an earlier block has counted it
	}
	l.slots, l.lastRecord = l.slots[1:], cmp.Or(s.lastRecord, l.lastRecord)
	q.backlog, q.err = q.backlog-slotSize, s.err
	if s.last {
		q.lanes = q.lanes[1:]
	}
}

// fail ends the scan, unless an error has done so before.
func (q *queue) fail(err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.err = cmp.Or(q.err, err)
	q.drained.Broadcast()
}

// failure returns the error that ended the scan.
func (q *queue) failure() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.err
}
