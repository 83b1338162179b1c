// Package spool keeps data in temporary files that leave nothing behind.
package spool

import (
	"fmt"
	"io"
	"os"
)

// A File is a temporary file. Where the system allows it has no name, so even a killed run leaves none.
type File struct {
	*os.File
	Size int64 // of what Copy wrote
}

// New returns an empty file in the directory that TMPDIR names.
func New() (*File, error) {
	file, err := os.CreateTemp("", "motifscan-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file (%w); set TMPDIR to a writable directory", err)
	}
	_ = os.Remove(file.Name()) // Windows refuses while it is open, so Close tries again
	return &File{File: file}, nil
}

// Copy returns a file that holds the rest of r, and is positioned at its start.
func Copy(r io.Reader) (*File, error) {
	f, err := New()
	if err != nil {
		return nil, err
	}
	if f.Size, err = io.Copy(f.File, r); err == nil {
		_, err = f.Seek(0, io.SeekStart)
	}
	if err != nil {
		_ = f.Close()
		return nil, err
	}
	return f, nil
}

// Close closes and removes the file.
func (f *File) Close() error {
	defer os.Remove(f.Name()) //nolint:errcheck // as a rule it is gone already
	return f.File.Close()
}
