package parallel

import (
	"slices"

	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/scan"
)

const (
	// nearby is the widest gap between spans that is cheaper to search than to skip.
	nearby = 2048
	// batchWeight bounds the output of one batch, roughly, in bytes.
	batchWeight = 256 << 10
)

// A finder searches a chunk's spans, gives the hits their coordinates, and queues them in batches.
type finder struct {
	worker   *worker
	input    *input
	slot     *slot
	plan     *engines.Plan
	searcher engines.Searcher

	batch      *scan.Batch
	weight     int
	source     int // the record of the batch's last source, or -1
	projected  int // the record that projection serves, or -1
	projection scan.Projection
}

func (f *finder) begin(w *worker, in *input, s *slot, plan *engines.Plan) {
	f.worker, f.input, f.slot, f.plan, f.projected = w, in, s, plan, -1
	if f.batch == nil {
		f.batch = new(scan.Batch)
	}
	f.reset()
}

func (f *finder) reset() {
	b := f.batch
	*b = scan.Batch{
		File: f.input.Name, Reads: f.input.reader != nil && f.input.reader.Reads, Motifs: f.plan.Patterns.Motifs,
		Hits: b.Hits[:0], Sources: b.Sources[:0], Letters: b.Letters[:0], Output: b.Output[:0],
	}
	f.weight, f.source = 0, -1
}

// flush queues the batch, unless it is empty and not the input's last.
func (f *finder) flush(last bool) (err error) {
	if len(f.batch.Sources) == 0 && !last {
		return nil
	}
	f.batch.Last = last
	if format := f.worker.sink.Format; format != nil {
		format(f.batch)
	}
	f.batch, err = f.worker.queue.add(f.slot, f.batch)
	f.reset()
	return err
}

func (f *finder) search(c *scan.Chunk, spans []span) error {
	for len(spans) > 0 {
		n := 1
		for n < len(spans) && spans[n].from-spans[n-1].to < nearby {
			n++
		}
		if err := f.searchRun(c, spans[:n]); err != nil {
			return err
		}
		spans = spans[n:]
	}
	return nil
}

// searchRun searches neighbouring spans as one text, and drops the hits that lie in none.
func (f *finder) searchRun(c *scan.Chunk, spans []span) error {
	for places := range f.searcher.Search(f.plan, &c.Text, spans[0].from, spans[len(spans)-1].to) {
		for len(places) > 0 {
			for ; places[0].Start() >= spans[0].to; spans = spans[1:] {
				f.pass(c, &spans[0])
			}
			places = f.add(c, &spans[0], places)
			if f.weight > batchWeight {
				if err := f.flush(false); err != nil {
					return err
				}
			}
		}
	}
	for i := range spans {
		f.pass(c, &spans[i])
	}
	return nil
}

// pass accounts for a span that has no more hits.
func (f *finder) pass(c *scan.Chunk, sp *span) {
	f.slot.count(sp.number, sp.to-sp.from)
	if f.worker.sink.AllSources && !f.batch.Reads && f.source != sp.record {
		f.addSource(c, sp)
	}
}

func (f *finder) addSource(c *scan.Chunk, sp *span) {
	b, r := f.batch, &c.Records[sp.record]
	source := scan.Source{Name: b.Keep(scan.Name(r.Title)), Number: sp.number, Reached: r.Offset + int64(r.End-r.Start)}
	if f.worker.options.Reference {
		source.Name, source.Read = b.Keep(scan.Name(c.Alignments[sp.record].Reference)), source.Name
	}
	b.Sources, f.source = append(b.Sources, source), sp.record
}

// add makes hits of the places in a span, as far as the batch has room, and returns the others.
func (f *finder) add(c *scan.Chunk, sp *span, places []pattern.Place) (rest []pattern.Place) {
	set, r, b := f.plan.Patterns, &c.Records[sp.record], f.batch
	if f.source != sp.record {
		f.addSource(c, sp)
	}
	source, weight := int32(len(b.Sources)-1), 48+min(len(r.Title), scan.MaxName)+set.LongestName
	if f.worker.sink.Letters {
		weight += 2 * set.Longest
	}
	options := &f.worker.options
	detailed := set.Mismatches > 0 || set.HasMatrix || f.worker.sink.Letters || options.SkipMasked || options.Reference
	zero, length := r.Offset-int64(r.Start), r.Offset+int64(r.End-r.Start)
	room := min(len(places), 1+(batchWeight-f.weight)/weight)
	hits := slices.Grow(b.Hits, room)
	for rest = places; room > 0 && rest[0].Start() < sp.to; rest, room = rest[1:], room-1 {
		at, id := rest[0].Start(), rest[0].ID()
		// A hit goes round a circle at most once.
		if p := &set.Patterns[id]; at >= sp.from && at+int(p.Len) <= sp.limit && int64(p.Len) <= length {
			hits = append(hits, scan.Hit{})
			hit := &hits[len(hits)-1]
			hit.Place(p, zero+int64(at))
			hit.Source = source
			if detailed && !f.detail(hit, c, sp, at, id) {
				hits = hits[:len(hits)-1]
			}
		}
	}
	f.slot.totals.Hits += int64(len(hits) - len(b.Hits))
	b.Hits, f.weight = hits, f.weight+weight*(len(hits)-len(b.Hits))
	return rest
}

// detail does for a hit what only some options need, and reports whether to keep it.
func (f *finder) detail(hit *scan.Hit, c *scan.Chunk, sp *span, at int, id pattern.ID) bool {
	set, b := f.plan.Patterns, f.batch
	p := &set.Patterns[id]
	if c.Text.HasMasked(at, at+int(p.Len)) {
		return false
	}
	if f.worker.options.Reference && !f.project(hit, c, sp, p) {
		f.slot.totals.Unaligned++
		return false
	}
	hit.Rate(set, id, &c.Text, at)
	if f.worker.sink.Letters {
		hit.Matched.From, b.Letters = int32(len(b.Letters)), c.Text.Spell(b.Letters, at, at+int(p.Len), p.Reverse)
		hit.Matched.To = int32(len(b.Letters))
	}
	return true
}

// project moves a hit from its read to the reference, and reports whether it has an aligned base.
func (f *finder) project(hit *scan.Hit, c *scan.Chunk, sp *span, p *pattern.Pattern) (ok bool) {
	a, r := &c.Alignments[sp.record], &c.Records[sp.record]
	if f.projected != sp.record {
		f.projection.Reset(a, r.End-r.Start)
		f.projected = sp.record
	}
	hit.Start, hit.End, ok = f.projection.Span(hit.Start, hit.End)
	hit.Reverse = hit.Reverse != a.Reverse && !p.BothStrands
	return ok
}
