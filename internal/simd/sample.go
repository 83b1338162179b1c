package simd

import "math/bits"

// A Filter is a table of bits, indexed by a multiplicative hash of a word of text.
type Filter struct {
	Multiplier uint64
	Shift      uint64 // 64 minus the width of the index
	Bits       []uint64
}

// Slot returns the index of w.
func (f *Filter) Slot(w uint64) uint64 { return w * f.Multiplier >> (f.Shift & 63) }

// Has reports whether w passes the filter.
func (f *Filter) Has(w uint64) bool { return f.bit(w) != 0 }

func (f *Filter) bit(w uint64) uint64 {
	slot := f.Slot(w)
	return f.Bits[slot>>6] >> (slot & 63) & 1
}

// SampleUnit is the number of samples that Sample takes at a time.
const SampleUnit = 64

// SampleSlack is how many bytes Sample may read from the start of its last sample on.
const SampleSlack = 128

// Sample tries words of codes that start at the given bit and lie step bytes apart,
// and sets a bit of passed, which is not empty, for each that passes f.
func Sample(passed []uint64, codes []byte, bit, step int, f *Filter) {
	kernel := active.sample
	if Gathers(bit&7+64-bits.TrailingZeros64(f.Multiplier), step) {
		kernel = active.gather
	}
	kernel(passed, codes[bit>>3:][:step*(SampleUnit*len(passed)-1)+SampleSlack], bit&7, step, f)
}

// Gathers reports whether Sample has a faster way for n-grams that end within
// some bits of their first byte's start, and lie step bytes apart.
func Gathers(lastBit, step int) bool { return active.gather != nil && lastBit <= 32 && step <= 8 }

// sampleGo has no branch on the text, and no load that waits for an earlier sample.
func sampleGo(passed []uint64, codes []byte, bit, step int, f *Filter) {
	local, at := *f, 0
	for i := range passed {
		var w uint64
		for range SampleUnit {
			w = w>>1 | local.bit(word(codes, at)>>(bit&7))<<63
			at += step
		}
		passed[i] = w
	}
}
