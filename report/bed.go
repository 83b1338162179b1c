package report

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/motifscan/motifscan/internal/scan"
)

// formatBED returns the Format function for BED. Where hits are dense, writing them is
// most of a run, so it copies what a row shares with the one before.
func formatBED(layout scan.Layout) func(*scan.Batch) {
	return func(b *scan.Batch) {
		out := slices.Grow(b.Output, 32*len(b.Hits))
		var head, tail snippet
		last := &scan.Hit{Source: -1}
		for hits := range slices.Chunk(b.Hits, touchSize) {
			touchNames(hits, b.Motifs)
			for i := range hits {
				h := &hits[i]
				if start := len(out); h.Source != last.Source || head.length == 0 {
					out = tab(append(out, b.Text(b.Sources[h.Source].Name)...))
					head = snippetOf(out[start:])
				} else {
					out = head.appendTo(out)
				}
				out = appendNumber(tab(appendNumber(out, h.Start)), h.End)
				if start := len(out); h.Source != last.Source || h.Motif != last.Motif {
					out, tail = appendBEDTail(out, b, h, layout), snippet{}
				} else if tail.length == 0 || h.Reverse != last.Reverse || h.Mismatches != last.Mismatches || h.Log10P != last.Log10P {
					out = appendBEDTail(out, b, h, layout)
					tail = snippetOf(out[start:])
				} else {
					out = tail.appendTo(out)
				}
				last = h
			}
		}
		b.Output = out
	}
}

// appendBEDTail writes a row from its name on.
func appendBEDTail(out []byte, b *scan.Batch, h *scan.Hit, layout scan.Layout) []byte {
	m, score := &b.Motifs[h.Motif], int64(h.Mismatches)
	if m.Matrix != nil {
		score = int64(math.Round(-10 * float64(h.Log10P)))
	}
	out = tab(appendWord(tab(out), m.Name))
	if score == 0 {
		out = append(out, '0')
	} else {
		out = appendNumber(out, min(score, 1000))
	}
	out = append(out, '\t', strand(h))
	if layout.Reference {
		out = append(tab(out), b.Text(b.Sources[h.Source].Read)...)
	}
	return append(out, '\n')
}

// A snippet is text that fits in two registers. Longer text gives an empty one.
type snippet struct {
	low, high uint64
	length    int
}

func snippetOf(text []byte) snippet {
	if len(text) > 16 || cap(text) < 16 {
		return snippet{}
	}
	return snippet{binary.LittleEndian.Uint64(text[:8]), binary.LittleEndian.Uint64(text[8:16]), len(text)}
}

func (s snippet) appendTo(out []byte) []byte {
	return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(out, s.low), s.high)[:len(out)+s.length]
}
