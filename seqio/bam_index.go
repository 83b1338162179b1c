package seqio

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/motifscan/motifscan/internal/region"
)

// useBAMIndex narrows the reading to the parts that may hold reads in the regions.
// Whatever makes the index doubtful leaves the file to be read whole, with the same result.
func (o *opener) useBAMIndex(f *bamFormat) {
	regions := o.options.Regions
	if regions == nil {
		return
	}
	wanted := make([][]region.Interval, len(f.names))
	for i, name := range f.names {
		wanted[i] = regions.Overlapping(name, 0, math.MaxInt64)
	}
	// Other names may be those of unaligned reads, which no index finds.
	if o.bgzf == nil || !regions.Within(f.names) {
		return
	}
	name := o.input.Name
	stem := strings.TrimSuffix(name, ".bam")
	index := o.index(name+".bai", name+".csi", stem+".bai", stem+".csi")
	end := make([]byte, len(endBlock))
	if index == nil || readAt(o.file, end, max(0, o.info.Size()-int64(len(end)))) != nil || string(end) != endBlock {
		return
	}
	ranges, reach, ok := readBAMIndex(index, wanted)
	if ok && o.placedReadsEndAt(reach) {
		o.source = o.readRanges(region.Join(ranges))
	}
}

func (o *opener) readRanges(ranges []region.Interval) source {
	return &bgzf{r: bufio.NewReader(nil), indexed: &indexedRanges{open: o.from, ranges: ranges}}
}

// placedReadsEndAt reports whether a virtual offset is followed by nothing, or by a read that has
// no reference. The index of another file as good as never ends at such a place.
func (o *opener) placedReadsEndAt(offset int64) bool {
	if offset>>16 >= o.info.Size() {
		return offset == o.info.Size()<<16
	}
	rest := lookahead{source: o.readRanges([]region.Interval{{Start: offset, End: o.info.Size() << 16}})}
	if rest.fill(8) != nil {
		return false
	}
	return len(rest.head) == 0 || len(rest.head) >= 8 && string(rest.head[4:8]) == "\xff\xff\xff\xff"
}

// An indexReader reads the little-endian fields of an index, and remembers whether all were there.
type indexReader struct {
	*bufio.Reader
	ok bool
}

func (r *indexReader) int(size int) int64 {
	var field [8]byte
	if _, err := io.ReadFull(r, field[:size]); err != nil || field[size-1] >= 0x80 {
		r.ok = false
		return 0
	}
	return int64(binary.LittleEndian.Uint64(field[:]))
}

// readBAMIndex returns the ranges of virtual offsets in the bins that overlap the wanted intervals
// of each reference, and the highest offset of all. It reads BAI and CSI as they stream by:
// hts's readers allocate whatever a count in the file claims.
func readBAMIndex(index *bufio.Reader, wanted [][]region.Interval) (ranges []region.Interval, reach int64, ok bool) {
	r := &indexReader{index, true}
	const baiMagic, csiMagic = 0x01494142, 0x01495343
	magic, minShift, depth := r.int(4), int64(14), int64(5)
	if magic == csiMagic {
		minShift, depth = r.int(4), r.int(4)
		_, _ = r.Discard(int(r.int(4))) // a failure shows at the next field
	}
	if magic != baiMagic && magic != csiMagic || depth > 10 || minShift+3*depth > 60 || r.int(4) != int64(len(wanted)) {
		return nil, 0, false
	}
	for _, intervals := range wanted {
		first := len(ranges)
		for bins := r.int(4); bins > 0 && r.ok; bins-- {
			span, isBin := binSpan(r.int(4), minShift, depth)
			if magic == csiMagic {
				r.int(8)
			}
			overlaps := isBin && len(region.Overlapping(intervals, span.Start, span.End)) > 0
			for chunks := r.int(4); chunks > 0 && r.ok; chunks-- {
				chunk := region.Interval{Start: r.int(8), End: r.int(8)}
				if isBin {
					reach = max(reach, chunk.End)
				}
				if overlaps && chunk.Start < chunk.End {
					ranges = append(ranges, chunk)
				}
			}
		}
		if magic == baiMagic {
			ranges = append(ranges[:first], r.afterLinearIndex(ranges[first:], intervals)...)
		}
	}
	return ranges, reach, r.ok
}

// afterLinearIndex drops the ranges that end before the first read that reaches the first interval.
func (r *indexReader) afterLinearIndex(ranges, intervals []region.Interval) []region.Interval {
	var earliest int64
	for window, windows := int64(0), r.int(4); window < windows && r.ok; window++ {
		if offset := r.int(8); len(intervals) > 0 && window == intervals[0].Start>>14 {
			earliest = offset
		}
	}
	return slices.DeleteFunc(ranges, func(chunk region.Interval) bool { return chunk.End <= earliest })
}

// binSpan returns the positions that a bin covers, unless it is the one that holds statistics.
func binSpan(bin, minShift, depth int64) (span region.Interval, isBin bool) {
	for level := range depth + 1 {
		if shift := minShift + 3*(depth-level); bin < 1<<(3*level) {
			return region.Interval{Start: bin << shift, End: (bin + 1) << shift}, true
		}
		bin -= 1 << (3 * level)
	}
	return span, false
}
