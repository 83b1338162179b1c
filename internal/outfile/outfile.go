// Package outfile writes files that appear whole or not at all.
package outfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/motifscan/motifscan/internal/fault"
)

// A File is written beside its destination, and takes its place on Commit.
type File struct {
	name   string // for messages
	w      io.Writer
	finish func() error // of a compressor
	file   *os.File
	target string // empty if it is written directly
	temp   string // its name so far, if it has one
}

// pending is the files that a signal must not leave behind.
var pending struct {
	sync.Mutex
	files map[*File]bool
}

// Create starts a file; an empty path or "-" stands for stdout. Devices and named pipes are
// written directly. A path that ends in .gz or .bgz is compressed as BGZF, on some threads.
func Create(path string, stdout io.Writer, threads int) (*File, error) {
	if path == "" || path == "-" {
		return &File{name: "standard output", w: stdout}, nil
	}
	f := &File{name: path}
	if err := f.open(path); err != nil {
		f.Discard()
		return nil, f.explain(err)
	}
	f.w = f.file
	if Uncompressed(path) != path {
		f.w, f.finish = newBGZF(f.file, threads)
	}
	return f, nil
}

// Uncompressed returns a path without the suffix that asks for BGZF.
func Uncompressed(path string) string {
	if suffix := filepath.Ext(path); strings.EqualFold(suffix, ".gz") || strings.EqualFold(suffix, ".bgz") {
		return strings.TrimSuffix(path, suffix)
	}
	return path
}

func (f *File) open(path string) (err error) {
	older, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if older != nil {
		// Opening it also shows whether it may be replaced. /dev/stdout can be a regular file.
		f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil || !older.Mode().IsRegular() || isDescriptor(path) {
			return err
		}
		_ = f.file.Close() // nothing was written
	}
	f.target = followLinks(path)

	pending.Lock()
	defer pending.Unlock()
	if f.file, err = createUnnamed(filepath.Dir(f.target)); err != nil {
		f.temp = tempName(f.target)
		if f.file, err = os.OpenFile(f.temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			f.temp = ""
			return err
		}
	}
	if pending.files == nil {
		pending.files = map[*File]bool{}
	}
	pending.files[f] = true
	if older != nil {
		_ = f.file.Chmod(older.Mode().Perm()) // some file systems have no modes
	}
	return nil
}

func isDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/")
}

// followLinks returns the path that a symbolic link leads to, whether or not a file is there yet.
func followLinks(path string) string {
	for range 40 {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(target) {
			target = filepath.Join(dir, target)
		}
		path = target
	}
	return path
}

func tempName(target string) string {
	return filepath.Join(filepath.Dir(target), fmt.Sprintf(".motifscan-%016x.tmp", rand.Uint64()))
}

func (f *File) explain(err error) error {
	if err != nil {
		err = fmt.Errorf("cannot write %w", fault.In(f.name, err))
	}
	return err
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.w.Write(p)
	return n, f.explain(err)
}

// Commit puts the file in its place.
func (f *File) Commit() (err error) {
	defer f.Discard()
	if finish := f.finish; finish != nil {
		f.finish, err = nil, finish()
	}
	if err != nil || f.file == nil {
		return f.explain(err)
	}
	pending.Lock()
	defer pending.Unlock()
	if f.target != "" && f.temp == "" {
		f.temp = tempName(f.target)
		err = giveName(f.file, f.temp)
	}
	if err = cmp.Or(err, f.file.Close()); err == nil && f.target != "" {
		err = os.Rename(f.temp, f.target)
	}
	return f.explain(err)
}

// Discard leaves an older file as it was. After Commit it does nothing.
func (f *File) Discard() {
	if f.file != nil {
		_ = f.file.Close() // first, so that a stream which failed gets no end block
	}
	if f.finish != nil {
		_, f.finish = f.finish(), nil // to stop its goroutines
	}
	pending.Lock()
	defer pending.Unlock()
	f.remove()
}

func (f *File) remove() {
	if f.temp != "" {
		_ = os.Remove(f.temp) // it is gone if it was renamed
	}
	delete(pending.files, f)
}

// Abandon removes every unfinished file, and blocks all later work on them. The program is to exit next.
func Abandon() {
	pending.Lock()
	for f := range pending.files {
		f.remove()
	}
}
