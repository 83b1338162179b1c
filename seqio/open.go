package seqio

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"golang.org/x/text/transform"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/scan"
	"github.com/motifscan/motifscan/internal/textfile"
	"github.com/motifscan/motifscan/internal/unzip"
)

// Open tells an input's compression and format from its first bytes. A pipe is given up when ctx ends.
func Open(ctx context.Context, in scan.Input, options scan.Options) (*Reader, error) {
	if options.Progress == nil {
		options.Progress = new(atomic.Int64)
	}
	o := opener{Reader: &Reader{options: options}, input: in}
	raw, err := o.openRaw(ctx)
	if err == nil {
		err = o.openFormat(o.decompress(ctx, raw))
	}
	if err != nil {
		o.Close()
		return nil, err
	}
	return o.Reader, nil
}

type opener struct {
	*Reader
	input scan.Input
	file  *os.File // if it is regular
	info  os.FileInfo
	bgzf  *bgzf // if that is the file's only compression
	live  bool
}

func (o *opener) openRaw(ctx context.Context) (stream, error) {
	r := o.input.Reader
	if r == nil {
		file, err := os.Open(o.input.Name)
		if err != nil {
			return stream{}, err
		}
		r, o.closers = file, append(o.closers, file)
	}
	if file, ok := r.(*os.File); ok {
		info, err := file.Stat()
		if err != nil {
			return stream{}, err
		}
		if at, err := file.Seek(0, io.SeekCurrent); err == nil && at == 0 && info.Mode().IsRegular() && info.Size() > 0 {
			o.file, o.info = file, info
			return stream{Reader: o.from(0)}, nil
		}
	}
	if _, inMemory := r.(interface{ Len() int }); inMemory {
		return stream{Reader: counted{r, o.options.Progress}}, nil
	}
	o.live = true
	return o.pumped(ctx, counted{r, o.options.Progress}.Read), nil
}

func (o *opener) pumped(ctx context.Context, read func([]byte) (int, error)) stream {
	p := newPump(ctx, read)
	o.closers = append(o.closers, p)
	if o.live {
		return stream{p, p.ready}
	}
	return stream{Reader: p}
}

// from reads the file from an offset on.
func (o *opener) from(offset int64) io.Reader {
	return counted{io.NewSectionReader(o.file, offset, max(0, o.info.Size()-offset)), o.options.Progress}
}

func (o *opener) decompress(ctx context.Context, s stream) source {
	const small = 4 << 10
	large := 128 << 10
	if o.file != nil {
		large = int(min(int64(large), o.info.Size()+small))
	}
	for layer := 0; ; layer++ {
		peeker, plain := s.buffered(small)
		kind := unzip.Sniff(peeker)
		if kind == unzip.None && layer == 0 && o.file != nil {
			o.options.Progress.Add(-int64(peeker.Buffered()))
			o.plain = &plainFile{o.file, 0, o.info.Size(), o.options.Progress}
			return o.plain
		}
		if kind == unzip.None || layer == unzip.MaxLayers {
			return plain
		}
		compressed, buffered := plain.buffered(large)
		if kind == unzip.BGZF {
			z := &bgzf{stream: buffered, r: compressed}
			if layer == 0 && o.file != nil {
				o.bgzf = z
			}
			return z
		}
		s = stream{unzip.NewReader(kind, compressed), buffered.ready}
		if o.live || o.file != nil && o.info.Size() > defaultBlock {
			s = o.pumped(ctx, s.fill)
		}
	}
}

func (o *opener) openFormat(s source) error {
	ahead := &lookahead{source: s}
	o.source = ahead
	if err := ahead.fill(4); err != nil {
		return err
	}
	if isTwoBit(ahead.head) {
		return o.checked(".2bit", false, func() error { return o.openTwoBit(ahead) })
	}
	if bytes.HasPrefix(ahead.head, []byte(bamMagic)) {
		return o.checked("BAM", true, func() error { return o.openBAM(ahead) })
	}
	if utf16 := textfile.UTF16(ahead.head); utf16 != nil {
		ahead = o.transformed(ahead, utf16.NewDecoder())
	}
	line, err := firstLine(ahead)
	if err != nil {
		return err
	}
	switch {
	case o.options.Alphabet != encode.Text && isSAM(line):
		return o.checked("SAM", true, func() error {
			o.format = &samFormat{o.options, 0}
			return nil
		})
	case o.options.Reference && len(line) > 0:
		return errNotAligned
	case len(line) == 0, line[0] == '>', line[0] == ';' && o.options.Alphabet != encode.Text:
		o.format = &fasta{literal: o.options.Alphabet == encode.Text}
		o.useFastaIndex()
	case line[0] == '@':
		if bytes.HasSuffix(line, []byte("\r")) {
			o.transformed(ahead, lineFeeds{})
		}
		o.format, o.Reads = &fastq{syntax: syntax{o.options.Alphabet == encode.Text}}, true
	default:
		if err := textfile.Foreign(ahead.head[:min(len(ahead.head), 512)]); err != nil {
			return err
		}
		if o.options.Alphabet != encode.Text {
			return fmt.Errorf("it starts with %s, which is not FASTA, FASTQ, SAM, BAM or .2bit; a bare sequence needs a line such as >name above it", fault.Quote(bytes.TrimSpace(line)))
		}
		o.format = plainText{[]byte(filepath.Base(o.input.Name))}
	}
	return nil
}

// checked opens a format that holds only DNA, if the options suit it.
func (o *opener) checked(name string, reads bool, open func() error) error {
	if o.options.Alphabet != encode.DNA {
		return fault.Usage("%s holds DNA; leave out --alphabet %s", name, o.options.Alphabet)
	}
	if o.options.Reference && !reads {
		return errNotAligned
	}
	o.Reads = reads
	return open()
}

var errNotAligned = fault.Usage("--coordinates reference needs aligned reads in BAM or SAM; leave it out for this file")

// transformed makes the input pass through t, which leaves no offset in the file valid.
func (o *opener) transformed(ahead *lookahead, t transform.Transformer) *lookahead {
	s := stream{Reader: transform.NewReader(ahead, t)}
	if o.live {
		s.ready = func(time.Time) bool { return len(ahead.head) > 0 }
	}
	outer := &lookahead{source: s}
	o.source, o.plain = outer, nil
	return outer
}

// firstLine drops a byte-order mark, and returns the first line that is not blank, with its end.
// A long line is cut short. Blank space before a FASTA or FASTQ header is dropped too.
func firstLine(ahead *lookahead) ([]byte, error) {
	const enough = 4 << 10
	for {
		ahead.head = bytes.TrimPrefix(ahead.head, []byte(textfile.BOM))
		text := bytes.TrimLeft(ahead.head, " \t\r\n")
		end := bytes.IndexAny(text, "\r\n")
		if end >= 0 && (text[end] == '\n' || end+1 < len(text)) || len(text) >= enough || len(ahead.head) > 1<<20 || ahead.ended {
			if len(text) > 0 && (text[0] == '>' || text[0] == '@') {
				ahead.head = text
			}
			if end < 0 {
				return text[:min(len(text), enough)], nil
			}
			if bytes.HasPrefix(text[end:], []byte("\r\n")) {
				end++
			}
			return text[:end+1], nil
		}
		if _, err := ahead.more(); err != nil {
			return nil, err
		}
	}
}

// lineFeeds turns the line ends of classic Mac OS into Unix ones.
type lineFeeds struct{ transform.NopResetter }

func (lineFeeds) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	n := copy(dst, src)
	for i, c := range dst[:n] {
		if c == '\r' {
			dst[i] = '\n'
		}
	}
	if n < len(src) {
		err = transform.ErrShortDst
	}
	return n, n, err
}

// index opens the first index beside the file that is no older than it, or returns nil.
func (o *opener) index(paths ...string) *bufio.Reader {
	if o.input.Reader != nil {
		return nil // its name is no path
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.ModTime().Before(o.info.ModTime()) {
			continue
		}
		if file, err := os.Open(path); err == nil {
			o.closers = append(o.closers, file)
			return textfile.Open(file)
		}
	}
	return nil
}
