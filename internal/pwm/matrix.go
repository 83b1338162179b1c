// Package pwm scores position weight matrices as FIMO does, and gives scores their p-values.
package pwm

import (
	"math"

	"github.com/motifscan/motifscan/internal/letters"
)

// MaxColumns is the width of the widest matrix.
const MaxColumns = 1000

// A Column holds a number for each of A, C, G and T, in that order.
type Column [4]float64

// Sum adds the four numbers.
func (c Column) Sum() float64 { return c[0] + c[1] + c[2] + c[3] }

// Scaled returns c in proportion, with the given sum.
func (c Column) Scaled(sum float64) Column {
	total := c.Sum()
	for i := range c {
		c[i] = c[i] / total * sum
	}
	return c
}

// byCode puts the numbers in the order of packed text's codes.
func (c Column) byCode() Column { return Column{c[0], c[1], c[3], c[2]} }

// A Matrix is what a motif file says of one.
type Matrix struct {
	Counts     []Column
	Background *Column  // the file's, if it gives one
	Threshold  *float64 // a score in bits, if the file gives one
}

// Consensus spells the matrix in IUPAC codes. A column's code holds the bases that
// are more than half as frequent as its most frequent one.
func (m *Matrix) Consensus() string {
	consensus := make([]byte, len(m.Counts))
	for i, column := range m.Counts {
		var class letters.Class
		for code, count := range column.byCode() {
			if 2*count > max(column[0], column[1], column[2], column[3]) {
				class.Mask |= 1 << code
			}
		}
		consensus[i] = letters.IUPAC(class)
	}
	return string(consensus)
}

// Defaults for Options.
const (
	DefaultPValue      = 1e-4
	DefaultPseudocount = 0.1
)

// Options say how matrices are scored.
type Options struct {
	PValue         float64 // zero means the file's own threshold, or else DefaultPValue
	Pseudocount    float64
	Background     *Column // nil means uniform
	FileBackground bool    // use the file's, where it gives one
}

// background returns the frequencies by code.
func (o Options) background(m *Matrix, bothStrands bool) Column {
	given := o.Background
	if o.FileBackground {
		given = m.Background
	}
	if given == nil {
		return Column{0.25, 0.25, 0.25, 0.25}
	}
	b := given.Scaled(1)
	if bothStrands {
		at, cg := (b[0]+b[3])/2, (b[1]+b[2])/2
		b = Column{at, cg, cg, at}
	}
	return b.byCode()
}

// logOdds returns each code's score in bits; a base that never occurs may score minus infinity.
func logOdds(counts, background Column, pseudocount float64) (scores Column) {
	for code, count := range counts.byCode() {
		frequency := (count + pseudocount*background[code]) / (counts.Sum() + pseudocount)
		scores[code] = math.Log2(frequency / background[code])
	}
	return scores
}
