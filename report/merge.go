package report

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/textfile"
)

// A part is the output of one shard, read a line at a time.
type part struct {
	name   string
	r      *bufio.Reader
	line   []byte // nil at the end
	number int

	format  scan.Format
	header  string
	columns int // 0 for empty BED
}

func (p *part) fail(err error) error { return fmt.Errorf("%s: line %d: %w", p.name, p.number, err) }

func (p *part) advance() error {
	p.number++
	for line := p.line[:0]; ; {
		piece, err := p.r.ReadSlice('\n')
		line = append(line, piece...)
		switch {
		case errors.Is(err, bufio.ErrBufferFull) && len(line) < 64<<20:
			continue
		case err == io.EOF && len(line) == 0:
			p.line = nil
			return nil
		case err == io.EOF:
			return p.fail(errors.New("the line has no end, so the part is truncated; run that shard again"))
		case err != nil:
			return fault.In(p.name, err)
		}
		p.line = line
		if columns := bytes.Count(line, []byte("\t")) + 1; p.columns > 0 && columns != p.columns {
			return p.fail(fmt.Errorf("it has %d columns, but the lines before have %d", columns, p.columns))
		}
		return nil
	}
}

// open tells a part's kind from its first line, and moves to its first row.
func (p *part) open() error {
	if err := p.advance(); err != nil || p.line == nil {
		p.format = scan.BED
		return err
	}
	first := string(p.line)
	cells := strings.Split(first, "\t")
	p.columns = len(cells)
	switch {
	case first == countsHeader:
		p.format = scan.Counts
	case first == gffHeader:
		p.format, p.columns = scan.GFF, 9
	case strings.HasPrefix(first, tsvColumns):
		p.format = scan.TSV
	case isBED(cells):
		p.format = scan.BED
		return nil
	default:
		return p.fail(fmt.Errorf("%s is not the start of motifscan's BED, TSV, GFF or counts", fault.Quote(p.line)))
	}
	p.header = first
	return p.advance()
}

func isBED(cells []string) bool {
	if len(cells) != 6 && len(cells) != 7 {
		return false
	}
	return strings.Trim(cells[1]+cells[2], "0123456789") == "" && strings.Trim(cells[5], "+-\n") == ""
}

func (p *part) kind() string {
	if p.columns == 0 {
		return "empty, as only BED can be"
	}
	return fmt.Sprintf("%s with %d columns", p.format, p.columns)
}

// Merge joins the outputs of all shards, given in order, into what one run would have written.
// It calls open once it knows their format, and they have proved to be of one kind.
func Merge(inputs []scan.Input, open func(scan.Format) (io.Writer, error)) error {
	parts := make([]*part, len(inputs))
	var model *part
	for i, in := range inputs {
		p := &part{name: in.Name, r: textfile.Open(in.Reader)}
		if err := p.open(); err != nil {
			return err
		}
		parts[i] = p
		if model == nil || model.columns == 0 && p.format == scan.BED {
			model = p
		}
		if p.format != model.format || p.header != model.header || p.columns != model.columns && p.columns > 0 {
			return fmt.Errorf("%s is %s, but %s is %s; merge only the parts of one job", model.name, model.kind(), p.name, p.kind())
		}
	}
	w, err := open(model.format)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	_, _ = out.WriteString(model.header) // the error comes again with the next write
	if model.format == scan.Counts {
		err = addUp(out, parts)
	} else {
		err = concatenate(out, parts)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

func concatenate(w io.Writer, parts []*part) error {
	for _, p := range parts {
		for p.line != nil {
			if _, err := w.Write(p.line); err != nil {
				return err
			}
			if err := p.advance(); err != nil {
				return err
			}
		}
	}
	return nil
}

// addUp sums tables of counts, which all have the same rows in the same order.
func addUp(w io.Writer, parts []*part) error {
	for parts[0].line != nil {
		var label [3]string
		var sums [4]int64
		for i, p := range parts {
			cells := strings.Split(string(p.line), "\t")
			if p.line == nil || i > 0 && label != [3]string{cells[0], cells[1], cells[6]} {
				return p.fail(fmt.Errorf("it counts other motifs or files than %s; merge only the parts of one job", parts[0].name))
			}
			label = [3]string{cells[0], cells[1], cells[6]}
			for j := range sums {
				n, err := strconv.ParseUint(cells[2+j], 10, 56)
				sums[j] += int64(n)
				if err != nil {
					return p.fail(fmt.Errorf("%s is no count", fault.Quote(cells[2+j])))
				}
			}
			if err := p.advance(); err != nil {
				return err
			}
		}
		if _, err := fmt.Fprintf(w, "%s\t%s\t%d\t%d\t%d\t%d\t%s", label[0], label[1], sums[0], sums[1], sums[2], sums[3], label[2]); err != nil {
			return err
		}
	}
	for _, p := range parts {
		if p.line != nil {
			return p.fail(fmt.Errorf("it has more rows than %s; merge only the parts of one job", parts[0].name))
		}
	}
	return nil
}
