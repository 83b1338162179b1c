// Package parallel runs a scan on many cores, and delivers its hits in order.
//
// Each worker takes a block from the earliest input that can give one, and carries
// it through every stage while it is in that core's cache: read, pack, search, format.
// Only a small baton passes from block to block: the open record's name, its offset
// and the overlap. While one worker inflates a gzip file, the others start on the next files.
//
// It is a stage of the scanner. Programs use package motifscan.
package parallel

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/turn"
	"github.com/motifscan/motifscan/seqio"
)

// Run searches the inputs. It calls plan before each chunk, so motifs may join as it goes.
// An error ends it, after the sink has taken the hits of all earlier chunks.
func Run(
	ctx context.Context, inputs []scan.Input, plan func() (*engines.Plan, error), options scan.Options, sink scan.Sink,
) (scan.Totals, error) {
	first, err := plan()
	if err != nil {
		return scan.Totals{}, err
	}
	options.Alphabet = first.Patterns.Alphabet
	options.Shard.WholeRecords = options.Shard.WholeRecords || options.Circular
	shares, release, err := divide(inputs, options.Shard)
	if err != nil {
		return scan.Totals{}, err
	}
	defer release()

	group, ctx := errgroup.WithContext(ctx)
	r := &run{ctx: ctx, options: options, sink: sink, plan: plan, waiting: shares, queue: newQueue(sink.Take, options.Threads)}
	r.changed.L = &r.mu
	defer context.AfterFunc(ctx, func() { r.queue.fail(ctx.Err()) })()
	for range options.Threads {
		w := &worker{run: r}
		w.block.Room = overlap(first)
		group.Go(w.work)
	}
	err = group.Wait()
	for _, in := range r.open {
		in.close()
	}
	return r.queue.totals, err
}

// overlap is how many letters a hit can reach past the one it starts at.
func overlap(p *engines.Plan) int { return max(0, p.Patterns.Longest-1) }

type run struct {
	ctx      context.Context
	options  scan.Options
	sink     scan.Sink
	plan     func() (*engines.Plan, error)
	queue    *queue
	halvings atomic.Int32 // of the size of blocks

	mu      sync.Mutex
	changed sync.Cond
	open    []*input // with blocks still to claim or to finish, in order
	waiting []share
}

// An input is a share of a file, as it is being read.
type input struct {
	share
	lane *lane

	// Guarded by run.mu.
	claiming, exhausted bool
	working             int

	// Set by whoever is claiming.
	reader *seqio.Reader
	owned  ownership

	turn     turn.Turn
	stitcher stitcher
}

func (in *input) close() {
	if in.reader != nil {
		in.reader.Close()
	}
}

// next returns the input to claim a block from, or nil if none is left.
func (r *run) next() *input {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.ctx.Err() == nil {
		unexhausted := 0
		for _, in := range r.open {
			if !in.claiming && !in.exhausted {
				in.claiming, in.working = true, in.working+1
				return in
			} else if !in.exhausted {
				unexhausted++
			}
		}
		if unexhausted == 0 && len(r.waiting) == 0 {
			break
		}
		// Opening a named pipe can wait for ever, so that is not done ahead of its time.
		if len(r.waiting) > 0 && (len(r.open) == 0 || r.waiting[0].Size > 0) {
			r.open, r.waiting = append(r.open, &input{share: r.waiting[0], lane: r.queue.newLane()}), r.waiting[1:]
			continue
		}
		r.changed.Wait()
	}
	return nil
}

// update changes an input's state, and closes it when its last block is finished.
func (r *run) update(in *input, change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
	if in.exhausted && in.working == 0 {
		in.close()
		r.open = slices.DeleteFunc(r.open, func(other *input) bool { return other == in })
	}
	r.changed.Broadcast()
}

// A worker owns the buffers that one block passes through.
type worker struct {
	*run
	block  seqio.Block
	seam   seam
	finder finder
}

func (w *worker) work() error {
	for in := w.next(); in != nil; in = w.next() {
		claimed, err := w.claim(in)
		last := !claimed || w.block.Last
		slot := w.queue.newSlot(in.lane, last)
		w.update(in, func() { in.claiming, in.exhausted = false, last })
		if claimed {
			err = w.process(in, slot)
		} else if err = fault.In(in.Name, err); err == nil {
			err = w.skip(in, slot)
		}
		// The queue holds an error back until its turn, so the same one comes first with any number of threads.
		err = w.queue.finish(slot, err)
		w.update(in, func() { in.working-- })
		if err != nil {
			return err
		}
	}
	return cmp.Or(w.queue.failure(), w.ctx.Err())
}

// claim opens the input if need be, and reports whether it has reserved a block.
func (w *worker) claim(in *input) (claimed bool, err error) {
	if in.From == in.To {
		return false, nil
	}
	if in.reader == nil {
		if in.reader, in.owned, err = w.openShare(in.share, w.block.Room); err != nil {
			return false, err
		}
	}
	w.block.Halvings = int(w.halvings.Load())
	err = in.reader.Claim(&w.block)
	return err == nil, err
}

// skip reports an input that belongs to other shards, so that it has its rows of counts.
func (w *worker) skip(in *input, slot *slot) error {
	plan, err := w.plan()
	if err != nil {
		return err
	}
	w.finder.begin(w, in, slot, plan)
	return w.finder.flush(true)
}

func (w *worker) process(in *input, slot *slot) error {
	b := &w.block
	err := fault.In(in.Name, in.reader.Decode(b))
	var plan *engines.Plan
	w.seam.measure(&b.Chunk)
	in.turn.Do(b.Number, func() {
		if err == nil {
			plan, err = w.plan()
		}
		if err == nil {
			b.Room = overlap(plan)
			in.stitcher.stitch(&b.Chunk, &w.seam, b.Room, w.options.Circular)
		}
	})
	if err == nil {
		err = fault.In(in.Name, b.Check())
	}
	if err != nil {
		return err
	}
	w.finder.begin(w, in, slot, plan)
	if err := w.finder.search(&b.Chunk, w.seam.spans(&b.Chunk, in.owned, &w.options)); err != nil {
		return err
	}
	w.adapt(slot.totals.Hits)
	return w.finder.flush(b.Last)
}

// adapt shrinks the blocks while hits are dense. A block's hits must fit in the queue, or its worker would wait for the one ahead.
func (w *worker) adapt(hits int64) {
	const hitsPerBlock, mostHalvings = 16 << 10, 7
	change := bits.Len64(uint64(hits / hitsPerBlock))
	if hits < hitsPerBlock/3 {
		change = -1
	}
	w.halvings.Store(int32(min(max(w.block.Halvings+change, 0), mostHalvings)))
}
