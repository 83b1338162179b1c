package motif

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/internal/pwm"
)

// isTRANSFACHeading reports whether a line is "P0 A C G T", with a zero or the letter O.
func isTRANSFACHeading(text string) bool {
	if !strings.HasPrefix(text, "P0") && !strings.HasPrefix(text, "PO") {
		return false
	}
	fields := strings.Fields(text)
	return len(fields[0]) == 2 && len(fields) >= 5 && !slices.ContainsFunc(fields[1:5], func(f string) bool { return baseIndex(f) < 0 })
}

// readTRANSFAC reads entries that end in "//". A matrix is named by its AC, or else its ID or NA.
func readTRANSFAC(text string, _ *Options) (motifs []Motif, err error) {
	lines := contentLines(text)
	for len(lines) > 0 {
		end := slices.IndexFunc(lines, func(l line) bool { return l.text == "//" })
		if end < 0 {
			end = len(lines)
		}
		if motifs, err = appendTRANSFAC(motifs, lines[:end]); err != nil {
			return nil, err
		}
		lines = lines[min(end+1, len(lines)):]
	}
	return motifs, nil
}

func appendTRANSFAC(motifs []Motif, entry []line) ([]Motif, error) {
	tags := map[string]string{}
	var bases []string
	var columns []pwm.Column
	for _, l := range entry {
		fields := strings.Fields(l.text)
		position, err := strconv.Atoi(fields[0])
		switch {
		case isTRANSFACHeading(l.text) && bases == nil:
			bases = fields[1:5]
		case isTRANSFACHeading(l.text):
			return nil, atLine(l.number, errors.New("a second matrix starts before the // that ends the first"))
		case err != nil:
			if len(fields) > 1 {
				tags[fields[0]] = fields[1]
			}
		case bases == nil || position != len(columns)+1 && position != len(columns):
			return nil, atLine(l.number, errors.New("the rows of a matrix must follow its line P0, numbered in order"))
		default:
			if last := len(fields) - 1; last == 5 && !isNumber(fields[last]) {
				fields = fields[:last] // the consensus
			}
			given, err := parseColumn(l, fields[1:])
			if err != nil {
				return nil, err
			}
			var column pwm.Column
			for i, base := range bases {
				column[baseIndex(base)] = given[i]
			}
			columns = append(columns, column)
		}
	}
	name := cmp.Or(tags["AC"], tags["ID"], tags["NA"])
	if bases == nil && name == "" {
		return motifs, nil // the file's own header
	}
	m, err := newMatrix(name, entry[0].number, columns, 0)
	return append(motifs, m), err
}
