// Package engines plans a search: it groups the motifs, gives each group the engine,
// n and stride that a cost model finds cheapest, and runs those engines on packed text.
//
// It is a stage of the scanner. Programs use package motifscan.
package engines

import (
	"slices"
	"strings"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/conpair"
	"github.com/motifscan/motifscan/engines/internal/contract"
	"github.com/motifscan/motifscan/engines/internal/devakipaul"
	"github.com/motifscan/motifscan/engines/internal/matrix"
	"github.com/motifscan/motifscan/engines/internal/ngram"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/engines/internal/shifttable"
	"github.com/motifscan/motifscan/engines/internal/wumanber"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/pattern"
)

const auto = "auto"

// A method is an engine as the planner sees it. It is built either from seeds or from whole patterns.
type method struct {
	name         string
	fromSeeds    func(s seed.Seeds, n int) contract.Engine
	fromPatterns func(set *pattern.Set, ids []pattern.ID) contract.Engine
	cost         func(load) estimate

	hasN     bool // or else n is 1
	clusters bool // by length; or else one table takes every motif
	samples  bool // at a stride, with seeds that may have errors; or else it slides a window over exact seeds
}

var (
	sampling = &method{name: "conpair", fromSeeds: conpair.New, cost: samplingCost, hasN: true, clusters: true, samples: true}
	bitmaps  = &method{name: "devaki-paul", fromPatterns: devakipaul.NewBitmaps}
	anchored = &method{name: sampling.name, fromSeeds: conpair.NewAnchored, samples: true}
	matrices = &method{name: "matrix", fromPatterns: matrix.New}

	methods = []*method{
		sampling,
		bitmaps,
		{name: "devaki-paul:lists", fromPatterns: devakipaul.NewLists, cost: listsCost},
		{name: "wu-manber", fromSeeds: wumanber.Basic, cost: jumpingCost(cursorStep, 0), hasN: true},
		{name: "wu-manber:quick", fromSeeds: wumanber.Quick, cost: jumpingCost(15, 0), hasN: true},
		{name: "wu-manber:improved", fromSeeds: wumanber.Improved, cost: jumpingCost(cursorStep, 0), hasN: true},
		{name: "wu-manber:qmm", fromSeeds: wumanber.QMM, cost: jumpingCost(17, 0), hasN: true},
		{name: "wu-manber:concurrent", fromSeeds: wumanber.Basic, cost: jumpingCost(cursorStep, 0), hasN: true, clusters: true},
		{name: "wu-manber:address", fromSeeds: wumanber.Address, cost: jumpingCost(cursorStep, 0), hasN: true},
		{name: "wu-manber:blast", fromSeeds: wumanber.Blast, cost: layeredCost, hasN: true},
		{name: "ngram", fromSeeds: ngram.New, cost: signatureCost, hasN: true},
		{name: "shift-table", fromSeeds: shifttable.Suffix, cost: layeredCost},
		{name: "shift-table:suffix-prefix", fromSeeds: shifttable.SuffixPrefix, cost: layeredCost},
		{name: "shift-table:suffix-middle-prefix", fromSeeds: shifttable.SuffixMiddlePrefix, cost: layeredCost},
	}
)

// Names lists the engines that can be asked for, "auto" first.
func Names() []string {
	names := []string{auto}
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

// methodNamed returns nil for "auto".
func methodNamed(name string) (*method, error) {
	if i := slices.IndexFunc(methods, func(m *method) bool { return m.name == name }); i >= 0 {
		return methods[i], nil
	}
	if name != "" && name != auto {
		return nil, fault.Usage("there is no engine %s; choose from %s", fault.Quote(name), strings.Join(Names(), ", "))
	}
	return nil, nil
}

// cutter returns how m cuts a shape into seeds. Larger alphabets have too many neighbours to index.
func (m *method) cutter(set *pattern.Set, shape *pattern.Shape) seed.Cutter {
	if !m.samples || set.Alphabet != encode.DNA {
		return seed.NewCutter(shape, set.Mismatches, 0)
	}
	cutter := seed.NewCutter(shape, set.Mismatches, seed.MaxErrors)
	if m == anchored {
		return cutter.WithoutExact()
	}
	return cutter
}
