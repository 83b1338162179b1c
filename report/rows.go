package report

import (
	"math"
	"runtime"
	"slices"
	"strconv"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/motif"
)

// A row is one hit, with all that it refers to.
type row struct {
	*scan.Hit
	layout scan.Layout
	batch  *scan.Batch
	motif  *motif.Motif
	source *scan.Source
}

// eachHit returns a Format function that writes a line for each hit.
func eachHit(layout scan.Layout, appendRow func([]byte, *row) []byte) func(*scan.Batch) {
	return func(b *scan.Batch) {
		r, out := &row{layout: layout, batch: b}, slices.Grow(b.Output, 32*len(b.Hits))
		for hits := range slices.Chunk(b.Hits, touchSize) {
			touchNames(hits, b.Motifs)
			for i := range hits {
				r.Hit, r.motif, r.source = &hits[i], &b.Motifs[hits[i].Motif], &b.Sources[hits[i].Source]
				out = append(appendRow(out, r), '\n')
			}
		}
		b.Output = out
	}
}

// touchSize is how many hits are touched at a time, so that their motifs stay in the nearest cache.
const touchSize = 64

// touchNames loads the hits' motifs in tight loops, where the cache misses overlap.
func touchNames(hits []scan.Hit, motifs []motif.Motif) {
	if len(motifs) < 1<<12 {
		return
	}
	sum := 0
	for i := range hits {
		if m := &motifs[hits[i].Motif]; m.Matrix == nil {
			sum += len(m.Name)
		}
	}
	for i := range hits {
		sum += int(motifs[hits[i].Motif].Name[0])
	}
	runtime.KeepAlive(sum)
}

func (r *row) record() []byte  { return r.batch.Text(r.source.Name) }
func (r *row) read() []byte    { return r.batch.Text(r.source.Read) }
func (r *row) matched() []byte { return r.batch.Text(r.Matched) }

func strand(h *scan.Hit) byte {
	if h.Reverse {
		return '-'
	}
	return '+'
}

func (r *row) appendScore(out []byte) []byte {
	return strconv.AppendFloat(out, float64(r.Score), 'f', 3, 32)
}

// appendPValue works from the logarithm, since a p-value can be too small for a float.
func (r *row) appendPValue(out []byte) []byte {
	log := float64(r.Log10P)
	exponent := math.Floor(log)
	digits := int64(math.Round(1000 * math.Pow(10, log-exponent)))
	if digits == 10000 {
		digits, exponent = 1000, exponent+1
	}
	at := len(out)
	out = appendNumber(append(out, 0), digits)
	out[at], out[at+1] = out[at+1], '.'
	out = append(out, "e-"...)
	if exponent > -10 {
		out = append(out, '0')
	}
	return appendNumber(out, -int64(exponent))
}

func tab(out []byte) []byte { return append(out, '\t') }

const tsvColumns = "seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\tmismatches\tfile"

func tsvHeader(layout scan.Layout) string {
	header := tsvColumns
	if layout.Matrices {
		header += "\tscore\tpvalue"
	}
	if layout.Reference {
		header += "\tread"
	}
	return header + "\n"
}

func appendTSV(out []byte, r *row) []byte {
	out = append(out, r.record()...)
	out = appendCell(tab(out), r.motif.Name)
	out = appendCell(tab(out), r.motif.Pattern)
	out = appendNumber(append(out, '\t', strand(r.Hit), '\t'), r.Start+1)
	out = appendNumber(tab(out), r.End)
	out = tab(appendCell(tab(out), r.matched()))
	if r.motif.Matrix != nil {
		out = appendCell(append(out, ".\t"...), r.batch.File)
		out = r.appendPValue(tab(r.appendScore(tab(out))))
	} else if out = appendCell(tab(appendNumber(out, int64(r.Mismatches))), r.batch.File); r.layout.Matrices {
		out = append(out, "\t.\t."...)
	}
	if r.layout.Reference {
		out = append(tab(out), r.read()...)
	}
	return out
}

const gffHeader = "##gff-version 3\n"

// gffTypes are terms of the Sequence Ontology.
var gffTypes = [...]string{encode.DNA: "nucleotide_motif", encode.Protein: "polypeptide_motif", encode.Text: "region"}

func appendGFF(out []byte, r *row) []byte {
	out = appendEscaped(out, r.record(), isSeqIDByte)
	out = append(append(out, "\tmotifscan\t"...), gffTypes[r.layout.Alphabet]...)
	out = appendNumber(tab(out), r.Start+1)
	out = tab(appendNumber(tab(out), r.End))
	if r.motif.Matrix != nil {
		out = r.appendScore(out)
	} else {
		out = appendNumber(out, int64(r.Mismatches))
	}
	out = appendEscaped(append(append(out, '\t', strand(r.Hit)), "\t.\tName="...), r.motif.Name, isValueByte)
	out = appendEscaped(append(out, ";pattern="...), r.motif.Pattern, isValueByte)
	out = appendEscaped(append(out, ";matched="...), r.matched(), isValueByte)
	if r.motif.Matrix != nil {
		out = r.appendPValue(append(r.appendScore(append(out, ";score="...)), ";pvalue="...))
	} else {
		out = appendNumber(append(out, ";mismatches="...), int64(r.Mismatches))
	}
	if r.layout.Reference {
		out = appendEscaped(append(out, ";read="...), r.read(), isValueByte)
	}
	return out
}
