// Package fault tells mistakes in a request from bad data, and words errors for users.
package fault

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"unicode/utf8"
)

type usage struct{ error }

func (u usage) Unwrap() error { return u.error }

// Usage returns an error in the flags or options, formatted as by fmt.Errorf.
func Usage(format string, args ...any) error {
	return usage{fmt.Errorf(format, args...)}
}

// IsUsage reports whether err is or wraps an error from Usage.
func IsUsage(err error) bool {
	return errors.As(err, new(usage))
}

// In puts a file's name before err, in place of the operation and path that os adds.
func In(name string, err error) error {
	switch cause := err.(type) { //nolint:errorlint // a wrapped error has words of its own to keep
	case nil:
		return nil
	case *fs.PathError:
		err = cause.Err
	case *os.LinkError:
		err = cause.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Quote shows a piece of input in a message: escaped, and short.
func Quote[S string | []byte](s S) string {
	const most = 60
	if len(s) > most {
		return strconv.Quote(string(s[:most])) + "..."
	}
	return strconv.Quote(string(s))
}

// Byte shows one byte of input in a message.
func Byte(c byte) string {
	if c >= utf8.RuneSelf {
		return fmt.Sprintf("byte 0x%02X", c)
	}
	return strconv.QuoteRune(rune(c))
}
