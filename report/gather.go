package report

import (
	"cmp"
	"slices"

	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
)

// The page's bounds, whatever the size of the scan.
const (
	maxBins       = 256
	maxTracks     = 30
	maxMotifRows  = 50
	maxReferences = 1000
)

// A histogram has a fixed number of bins, whose width doubles to take in what is added.
type histogram struct {
	bins   [maxBins]int64
	shift  int
	length int64
	total  int64
}

// cover widens the bins until they span a length.
func (h *histogram) cover(length int64) {
	for h.length = max(h.length, length); h.length > maxBins<<h.shift; h.shift++ {
		for i := range maxBins / 2 {
			h.bins[i] = h.bins[2*i] + h.bins[2*i+1]
		}
		clear(h.bins[maxBins/2:])
	}
}

func (h *histogram) add(position int64) {
	if position >= h.length {
		h.cover(position + 1)
	}
	h.bins[position>>h.shift]++
	h.total++
}

// A track is the density of hits along one record.
type track struct {
	histogram
	name, file string
	order      int64
}

// A Page gathers a summary of a scan in bounded memory, and writes it as one self-contained HTML file.
type Page struct {
	layout scan.Layout
	motifs []motif.Motif
	counts counts

	mismatches [17]int64 // the last counts all higher numbers too
	positions  histogram // of hits' starts, over all records
	reads      bool

	tracks      []*track // the longest so far
	trackCount  int64
	current     *track
	record      int64 // the number of the current one
	byReference map[string]*track
}

// NewPage returns a page that also sees all that a sink takes, and the sink to use in its place.
func NewPage(layout scan.Layout, sink scan.Sink) (*Page, scan.Sink) {
	p, take := &Page{layout: layout, byReference: map[string]*track{}}, sink.Take
	sink.AllSources = true
	sink.Take = func(b *scan.Batch) error {
		p.gather(b)
		return take(b)
	}
	return p, sink
}

func (p *Page) gather(b *scan.Batch) {
	p.counts.add(b)
	p.reads = p.reads || b.Reads
	if len(b.Motifs) > len(p.motifs) {
		p.motifs = b.Motifs
	}
	hits := b.Hits
	for i := range b.Sources {
		if b.Reads && (len(hits) == 0 || int(hits[0].Source) != i) {
			continue
		}
		t := p.trackOf(b, &b.Sources[i])
		for ; len(hits) > 0 && int(hits[0].Source) == i; hits = hits[1:] {
			if t != nil {
				t.add(hits[0].Start)
			}
			if b.Motifs[hits[0].Motif].Matrix == nil {
				p.mismatches[min(int(hits[0].Mismatches), len(p.mismatches)-1)]++
			}
			if !p.layout.Reference {
				p.positions.add(hits[0].Start)
				p.positions.cover(b.Sources[i].Reached)
			}
		}
	}
	if b.Last {
		p.finishTrack()
	}
}

// trackOf returns the track that a source's hits go in, if any.
func (p *Page) trackOf(b *scan.Batch, s *scan.Source) *track {
	name := b.Text(s.Name)
	switch {
	case p.layout.Reference:
		if p.byReference[string(name)] == nil && len(p.byReference) < maxReferences {
			p.trackCount++
			p.byReference[string(name)] = &track{name: string(name), order: p.trackCount}
		}
		return p.byReference[string(name)]
	case b.Reads:
		return nil
	case s.Number != p.record:
		p.finishTrack()
		p.record, p.trackCount = s.Number, p.trackCount+1
		if p.current == nil {
			p.current = new(track)
		}
		*p.current = track{name: string(name), file: b.File, order: p.trackCount}
	}
	p.current.cover(s.Reached)
	return p.current
}

func (p *Page) finishTrack() {
	if p.record != 0 {
		p.current, p.record = p.keep(p.current), 0
	}
}

// keep adds t to the longest tracks, and returns the one that falls out, if any.
func (p *Page) keep(t *track) (dropped *track) {
	at, _ := slices.BinarySearchFunc(p.tracks, t, func(a, b *track) int {
		return cmp.Or(cmp.Compare(b.length, a.length), cmp.Compare(a.order, b.order))
	})
	p.tracks = slices.Insert(p.tracks, at, t)
	if len(p.tracks) > maxTracks {
		p.tracks, dropped = p.tracks[:maxTracks], p.tracks[maxTracks]
	}
	return dropped
}
