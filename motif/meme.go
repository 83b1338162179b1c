package motif

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/pwm"
)

const memeMatrix = "letter-probability matrix"

// readMEME reads MEME's minimal format and its full text output. Only the matrices of probabilities count.
func readMEME(text string, _ *Options) (motifs []Motif, err error) {
	var background *pwm.Column
	var heading line // of the motif that still lacks its matrix
	lines := contentLines(text)
	for i := 0; i < len(lines) && err == nil; i++ {
		switch l := lines[i]; {
		case strings.HasPrefix(l.text, "ALPHABET"):
			letters := strings.Trim(l.text[len("ALPHABET"):], "= ")
			if letters != "ACGT" && letters != "ACGU" && !strings.Contains(letters, "NA") {
				err = atLine(l.number, fmt.Errorf("the alphabet is %s, but matrices must be of DNA or RNA", fault.Quote(letters)))
			}
		case strings.HasPrefix(l.text, "Background letter frequencies") && i+1 < len(lines):
			background, err = memeBackground(lines[i+1:])
		case strings.Fields(l.text)[0] == "MOTIF":
			err, heading = lacksMatrix(heading), l
		case strings.HasPrefix(l.text, memeMatrix):
			var m Motif
			if m, err = memeMotif(heading, l, lines[i+1:]); err == nil {
				m.Matrix.Background = background
				motifs, heading = append(motifs, m), line{}
			}
		}
	}
	if err != nil {
		return nil, err
	}
	return motifs, lacksMatrix(heading)
}

func lacksMatrix(heading line) error {
	if heading.number == 0 {
		return nil
	}
	return atLine(heading.number, errors.New("this motif has no "+memeMatrix))
}

// memeBackground reads "A 0.3 C 0.2 G 0.2 T 0.3", which may be wrapped.
func memeBackground(lines []line) (*pwm.Column, error) {
	var fields []string
	for i := 0; i < len(lines) && len(fields) < 8; i++ {
		fields = append(fields, strings.Fields(lines[i].text)...)
	}
	var background pwm.Column
	for ; len(fields) >= 2 && baseIndex(fields[0]) >= 0; fields = fields[2:] {
		background[baseIndex(fields[0])], _ = strconv.ParseFloat(fields[1], 64) // a bad one is zero
	}
	for _, frequency := range background {
		if !(frequency > 1e-9 && frequency < 1) {
			return nil, atLine(lines[0].number, errors.New("the background needs a frequency above 0 for each of A, C, G and T"))
		}
	}
	return &background, nil
}

func memeMotif(heading, matrix line, rest []line) (Motif, error) {
	words := strings.Fields(heading.text)
	if len(words) < 2 {
		return Motif{}, atLine(matrix.number, errors.New("this matrix has no line MOTIF with a name before it"))
	}
	setting := func(key string) float64 {
		_, after, _ := strings.Cut(matrix.text, key+"=")
		value, _, _ := strings.Cut(strings.TrimSpace(after), " ")
		if n, err := strconv.ParseFloat(value, 64); err == nil && n > 0 && n < 1e30 {
			return n
		}
		return 0
	}
	rows := 0
	for rows < len(rest) && isNumber(strings.Fields(rest[rows].text)[0]) {
		rows++
	}
	columns, err := columnsFromPositions(rest[:rows])
	if width := setting(" w"); err == nil && width > 0 && width != float64(rows) {
		err = atLine(matrix.number, fmt.Errorf("the matrix %s should have %g rows of numbers, but has %d", fault.Quote(words[1]), width, rows))
	}
	if err != nil {
		return Motif{}, err
	}
	return newMatrix(words[1], matrix.number, columns, setting("nsites"))
}
