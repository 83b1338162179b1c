package outfile

import (
	"cmp"
	"io"
	"sync/atomic"

	"github.com/biogo/hts/bgzf"
)

// newBGZF returns a compressing writer, and the function that ends its stream.
func newBGZF(w io.Writer, threads int) (io.Writer, func() error) {
	c := &compressor{sink: recorder{w: w}}
	c.bgzf = bgzf.NewWriter(&c.sink, threads)
	return c, func() error { return cmp.Or(c.bgzf.Close(), c.sink.failure()) }
}

type compressor struct {
	bgzf *bgzf.Writer
	sink recorder
}

func (c *compressor) Write(p []byte) (int, error) {
	n, err := c.bgzf.Write(p)
	return n, cmp.Or(err, c.sink.failure())
}

// A recorder keeps its first error and reports success, because bgzf.Writer.Close hangs after a failed write.
type recorder struct {
	w   io.Writer
	err atomic.Pointer[error]
}

func (r *recorder) Write(p []byte) (int, error) {
	if r.failure() == nil {
		if _, err := r.w.Write(p); err != nil {
			r.err.Store(&err)
		}
	}
	return len(p), nil
}

func (r *recorder) failure() error {
	if err := r.err.Load(); err != nil {
		return *err
	}
	return nil
}
