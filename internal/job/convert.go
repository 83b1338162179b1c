package job

import (
	"context"
	"io"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/report"
	"github.com/motifscan/motifscan/seqio"
)

// Pack writes the inputs' records as one .2bit file.
func Pack(ctx context.Context, c Console, paths []string, output string) error {
	f := newFiles(c)
	defer f.discard()
	inputs, err := f.inputs(paths)
	if err != nil {
		return err
	}
	w, err := f.output(output, 1)
	if err != nil {
		return err
	}
	lossy, err := seqio.Pack(ctx, w, inputs, scan.Options{})
	if err != nil {
		return err
	}
	if lossy {
		c.notef("ambiguity codes and gaps are stored as N, the only unknown base in .2bit; the hits are the same")
	}
	return f.commit()
}

// Merge joins the outputs of shards.
func Merge(c Console, paths []string, output string, threads int) error {
	f := newFiles(c)
	defer f.discard()
	wanted, err := formatOf(output)
	if err != nil {
		return err
	}
	parts := make([]scan.Input, len(paths))
	for i, path := range paths {
		r, done, err := f.open(path)
		if err != nil {
			return err
		}
		defer done()
		parts[i] = scan.Input{Name: path, Reader: r}
	}
	err = report.Merge(parts, func(format scan.Format) (io.Writer, error) {
		if wanted != "" && format != wanted && format != scan.Counts {
			return nil, fault.Usage("the parts are %s, and merge does not convert them; end the name of the output in .%s", format, format)
		}
		return f.output(output, threads)
	})
	if err != nil {
		return err
	}
	return f.commit()
}
