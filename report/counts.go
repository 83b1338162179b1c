package report

import (
	"io"

	"github.com/motifscan/motifscan/internal/scan"
)

const countsHeader = "motif\tpattern\thits\tforward\treverse\trecords\tfile\n"

type count struct {
	forward, reverse, records int64
	lastRecord                int64
}

// counts has an entry for each motif.
type counts []count

func (c *counts) add(b *scan.Batch) {
	*c = append(*c, make(counts, max(0, len(b.Motifs)-len(*c)))...) // motifs may have joined
	for i := range b.Hits {
		hit := &b.Hits[i]
		n := &(*c)[hit.Motif]
		if hit.Reverse {
			n.reverse++
		} else {
			n.forward++
		}
		if record := b.Sources[hit.Source].Number; record != n.lastRecord {
			n.records, n.lastRecord = n.records+1, record
		}
	}
}

// A counter writes a row for each motif when an input ends.
type counter struct {
	w      io.Writer
	counts counts
	out    []byte
}

func (c *counter) take(b *scan.Batch) error {
	c.counts.add(b)
	if !b.Last {
		return nil
	}
	for i, m := range b.Motifs {
		n := c.counts[i]
		c.out = appendCell(tab(appendCell(c.out, m.Name)), m.Pattern)
		for _, number := range [...]int64{n.forward + n.reverse, n.forward, n.reverse, n.records} {
			c.out = appendNumber(tab(c.out), number)
		}
		c.out = append(appendCell(tab(c.out), b.File), '\n')
		if len(c.out) > 64<<10 || i == len(b.Motifs)-1 {
			if err := writeAny(c.w, c.out); err != nil {
				return err
			}
			c.out = c.out[:0]
		}
	}
	clear(c.counts)
	return nil
}
