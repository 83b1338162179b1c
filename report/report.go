// Package report writes hits as BED, TSV, GFF3, a table of counts or a page of HTML.
//
// It is a stage of the scanner. Programs use package motifscan.
package report

import (
	"io"

	"github.com/motifscan/motifscan/internal/scan"
)

// NewSink writes the layout's header to w, and returns a sink that writes the rest.
func NewSink(w io.Writer, layout scan.Layout) (scan.Sink, error) {
	write := func(b *scan.Batch) error { return writeAny(w, b.Output) }
	var header string
	var sink scan.Sink
	switch layout.Format {
	case scan.BED:
		sink = scan.Sink{Format: formatBED(layout), Take: write}
	case scan.TSV:
		header, sink = tsvHeader(layout), scan.Sink{Format: eachHit(layout, appendTSV), Take: write, Letters: true}
	case scan.GFF:
		header, sink = gffHeader, scan.Sink{Format: eachHit(layout, appendGFF), Take: write, Letters: true}
	case scan.Counts:
		header, sink = countsHeader, scan.Sink{Take: (&counter{w: w}).take}
	}
	return sink, writeAny(w, []byte(header))
}

func writeAny(w io.Writer, p []byte) (err error) {
	if len(p) > 0 {
		_, err = w.Write(p)
	}
	return err
}
