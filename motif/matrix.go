package motif

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/internal/textfile"
)

// defaultSites is the number of sites behind a matrix of frequencies that gives none.
const defaultSites = 20

func matrixFields(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t[]|:,", r) })
}

// baseIndex returns the place of a base in a pwm.Column, or -1.
func baseIndex(label string) int {
	return slices.Index([]string{"A", "C", "G", "T"}, strings.ReplaceAll(strings.ToUpper(label), "U", "T"))
}

func isNumber(s string) bool {
	if s == "" || s[0] > '9' { // not Inf or NaN, which spell bases
		return false
	}
	_, err := strconv.ParseFloat(s, 64)
	return err == nil
}

// isMatrixRow reports whether a line starts as a row of numbers does, with or without its base before them.
func isMatrixRow(text string) bool {
	if len(text) < 3 || text[0] > '9' && text[0] != '[' && text[1] >= 'A' && text[1] != '[' && text[1] != '|' {
		return false
	}
	fields := matrixFields(text)
	if len(fields) > 1 && baseIndex(fields[0]) >= 0 {
		return isNumber(fields[1]) && (len(fields) > 3 || strings.Contains(text, "["))
	}
	// One slip leaves it a matrix, to be refused as such. A row of BED starts with numbers too, but has words and a motif.
	words := slices.DeleteFunc(slices.Clone(fields), isNumber)
	return len(fields) > 1 && isNumber(fields[0]) && (len(words) == 0 || len(words) == 1 && len(fields) > 2 && baseCount(words[0]) == 0)
}

func parseCounts(l line, fields []string) ([]float64, error) {
	counts := make([]float64, len(fields))
	for i, field := range fields {
		var err error
		if counts[i], err = strconv.ParseFloat(field, 64); err != nil || !(counts[i] >= 0 && counts[i] < 1e30) {
			return nil, atLine(l.number, fmt.Errorf("%s is no count or frequency, which is a number from 0 up", fault.Quote(field)))
		}
	}
	return counts, nil
}

// parseColumn reads the four numbers of one position.
func parseColumn(l line, fields []string) (column pwm.Column, err error) {
	if len(fields) != len(column) {
		return column, atLine(l.number, fmt.Errorf("a position of a matrix has 4 numbers, for A, C, G and T, but this has %d", len(fields)))
	}
	counts, err := parseCounts(l, fields)
	copy(column[:], counts)
	if err == nil && column.Sum() == 0 {
		err = atLine(l.number, errors.New("its numbers are all zero"))
	}
	return column, err
}

// newMatrix makes a motif of counts, or of frequencies and a number of sites.
func newMatrix(name string, first int, columns []pwm.Column, sites float64) (Motif, error) {
	if len(columns) == 0 || len(columns) > pwm.MaxColumns {
		return Motif{}, atLine(first, fmt.Errorf("the matrix %s has %d positions, but must have from 1 to %d", fault.Quote(name), len(columns), pwm.MaxColumns))
	}
	if i := slices.IndexFunc(columns, func(c pwm.Column) bool { return c.Sum() < 1e-9 }); i >= 0 {
		return Motif{}, atLine(first, fmt.Errorf("position %d of the matrix %s has only zeros", i+1, fault.Quote(name)))
	}
	if sites > 0 || !slices.ContainsFunc(columns, func(c pwm.Column) bool { return !isFrequencies(c) }) {
		for i := range columns {
			columns[i] = columns[i].Scaled(cmp.Or(sites, defaultSites))
		}
	}
	matrix := &pwm.Matrix{Counts: columns}
	consensus := matrix.Consensus()
	return Motif{cmp.Or(name, consensus), consensus, matrix}, nil
}

func isFrequencies(c pwm.Column) bool { return math.Abs(c.Sum()-1) < 0.1 }

// readMatrixRecord reads what follows a '>': a row for each base, or as in HOMER for each position.
func readMatrixRecord(name string, header line, body []line) (Motif, error) {
	var threshold *float64
	words := strings.Split(header.text, "\t")
	if len(words) < 3 {
		words = strings.Fields(header.text)
	}
	first := matrixFields(body[0].text)
	byPosition := len(first) == 4 && isNumber(first[0])
	if byPosition && len(words) >= 3 && isNumber(strings.TrimSpace(words[2])) {
		logOdds, _ := strconv.ParseFloat(strings.TrimSpace(words[2]), 64)
		name, threshold = strings.TrimSpace(words[1]), new(logOdds/math.Ln2)
	}
	read := columnsFromBases
	if threshold != nil || byPosition && len(body) != 4 {
		read = columnsFromPositions
	}
	columns, err := read(body)
	if err != nil {
		return Motif{}, err
	}
	m, err := newMatrix(name, header.number, columns, 0)
	if err == nil {
		m.Matrix.Threshold = threshold
	}
	return m, err
}

// columnsFromPositions takes frequencies only, so that a matrix of counts that lacks a base's row is not read sideways.
func columnsFromPositions(rows []line) ([]pwm.Column, error) {
	columns := make([]pwm.Column, len(rows))
	for i, row := range rows {
		var err error
		if columns[i], err = parseColumn(row, matrixFields(row.text)); err != nil {
			return nil, err
		}
		if !isFrequencies(columns[i]) {
			return nil, atLine(row.number, fmt.Errorf("its frequencies add up to %.4g, not 1; a matrix of counts needs four rows, one for each base", columns[i].Sum()))
		}
	}
	return columns, nil
}

func columnsFromBases(rows []line) (columns []pwm.Column, err error) {
	if len(rows) != 4 {
		return nil, atLine(rows[min(4, len(rows)-1)].number, fmt.Errorf("a matrix has 4 rows, for A, C, G and T, but this has %d", len(rows)))
	}
	var seen [4]bool
	for base, row := range rows {
		fields := matrixFields(row.text)
		if len(fields) > 0 && baseIndex(fields[0]) >= 0 {
			base, fields = baseIndex(fields[0]), fields[1:]
		}
		counts, err := parseCounts(row, fields)
		if columns == nil {
			columns = make([]pwm.Column, len(counts))
		}
		switch {
		case err != nil:
			return nil, err
		case seen[base]:
			return nil, atLine(row.number, fmt.Errorf("this is the second row for %c", "ACGT"[base]))
		case len(counts) != len(columns):
			return nil, atLine(row.number, fmt.Errorf("this row has %d numbers, but the first has %d", len(counts), len(columns)))
		}
		seen[base] = true
		for i, count := range counts {
			columns[i][base] = count
		}
	}
	return columns, nil
}

func contentLines(text string) (lines []line) {
	for number, text := range textfile.Lines(text) {
		text = strings.TrimSpace(text)
		if !isBlankOrComment(text) {
			lines = append(lines, line{number, text})
		}
	}
	return lines
}

func readBareMatrix(text string, o *Options) ([]Motif, error) {
	rows := contentLines(text)
	if i := slices.IndexFunc(rows, func(l line) bool { return baseIndex(l.text[:1]) >= 0 && isMatrixRow(l.text) }); i > 0 && i <= len(rows)-4 {
		o.notef("skipped line %d as a title or header", rows[0].number)
		rows = rows[i:]
	}
	m, err := readMatrixRecord(o.Name, line{number: rows[0].number}, rows)
	return []Motif{m}, err
}
