// Package job carries out the commands: it opens their files and joins the stages together.
package job

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/outfile"
	"github.com/motifscan/motifscan/internal/scan"
)

// A Console is a job's standard streams.
type Console struct {
	In   *os.File
	Out  io.Writer
	Note func(message string) // for what was skipped or assumed
}

func (c Console) notef(format string, args ...any) { c.Note(fmt.Sprintf(format, args...)) }

// files keeps track of what a job reads and writes, so that no file is both, and none is written twice.
type files struct {
	Console
	read      map[string]fs.FileInfo
	written   map[string]bool
	stdinUsed bool
	outputs   []*outfile.File
}

func newFiles(c Console) *files {
	return &files{Console: c, read: map[string]fs.FileInfo{}, written: map[string]bool{}}
}

// input checks that a path, or "-", can be read.
func (f *files) input(path string) (scan.Input, error) {
	in := scan.Input{Name: path}
	info, err := os.Stat(path)
	if path == "-" {
		if f.stdinUsed {
			return in, fault.Usage("standard input can be read only once; name a file in place of one -")
		}
		in.Reader, f.stdinUsed = f.In, true
		info, err = f.In.Stat()
	}
	switch {
	case err != nil:
		return in, fault.In(path, err)
	case info.IsDir():
		return in, fmt.Errorf("%s is a directory; name the files in it, as in %s", path, filepath.Join(path, "*"))
	case !info.Mode().IsRegular():
		return in, nil
	case path == "-":
		if at, err := f.In.Seek(0, io.SeekCurrent); err != nil || at != 0 {
			return in, nil
		}
	default:
		file, err := os.Open(path)
		if err != nil {
			return in, fault.In(path, err)
		}
		_ = file.Close() // it was only tried
	}
	in.Size, f.read[path] = info.Size(), info
	return in, nil
}

// inputs checks all paths before any is read. No path stands for standard input.
func (f *files) inputs(paths []string) (inputs []scan.Input, err error) {
	if len(paths) == 0 {
		paths = []string{"-"}
	}
	for _, path := range paths {
		in, err := f.input(path)
		if err != nil {
			return nil, err
		}
		if suffix := filepath.Ext(path); f.read[path] != nil && in.Size == 0 && (suffix == ".bam" || suffix == ".2bit") {
			return nil, fmt.Errorf("%s has no bytes, but even an empty %s file has a header; the step that wrote it must have failed", path, suffix)
		}
		inputs = append(inputs, in)
	}
	return inputs, nil
}

// open returns a reader of a path, or "-", and the function that closes it.
func (f *files) open(path string) (io.Reader, func(), error) {
	in, err := f.input(path)
	if err != nil || in.Reader != nil {
		return in.Reader, func() {}, err
	}
	file, err := os.Open(path)
	return file, func() { _ = file.Close() }, fault.In(path, err)
}

// output starts a file, which commit or discard ends. An empty path stands for standard output.
func (f *files) output(path string, threads int) (*outfile.File, error) {
	key := "-"
	if path != "" && path != "-" {
		key, _ = filepath.Abs(path) // at worst empty
		info, err := os.Stat(path)
		for name, input := range f.read {
			if err == nil && os.SameFile(info, input) {
				return nil, fault.Usage("the output %s would overwrite the input %s; choose another name", path, name)
			}
		}
		if err == nil && !info.Mode().IsRegular() {
			delete(f.written, key)
		}
	}
	if f.written[key] {
		return nil, fault.Usage("two outputs would go to %s; give each its own file", key)
	}
	file, err := outfile.Create(path, f.Out, threads)
	if err == nil {
		f.written[key], f.outputs = true, append(f.outputs, file)
	}
	return file, err
}

// commit puts the outputs in place, the first one last: a pipeline that sees it has them all.
func (f *files) commit() error {
	for _, file := range slices.Backward(f.outputs) {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (f *files) discard() {
	for _, file := range f.outputs {
		file.Discard()
	}
}

// formatOf returns the format that a file's suffix asks for, if any.
func formatOf(path string) (scan.Format, error) {
	switch suffix := strings.ToLower(filepath.Ext(outfile.Uncompressed(path))); suffix {
	case ".bed":
		return scan.BED, nil
	case ".tsv", ".tab":
		return scan.TSV, nil
	case ".gff", ".gff3":
		return scan.GFF, nil
	case ".csv", ".xlsx", ".zst", ".xz", ".bz2", ".zip":
		return "", fault.Usage("cannot write %s files; end the name of the output in .bed, .tsv or .gff, and add .gz to compress it", suffix)
	}
	return "", nil
}

func isMissing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENAMETOOLONG)
}
