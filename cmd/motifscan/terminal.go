package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/motifscan/motifscan/internal/job"
)

// A terminal keeps the progress bar out of the way of all else that is written.
type terminal struct {
	quiet       bool
	moreOutputs bool // whether files are written beside the hits

	mu    sync.Mutex
	drawn atomic.Bool
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func (t *terminal) interactive() bool { return !t.quiet && isTerminal(os.Stderr) }

func (t *terminal) console() job.Console {
	c := job.Console{In: os.Stdin, Out: os.Stdout, Note: func(message string) {
		if !t.quiet {
			t.say(message)
		}
	}}
	if isTerminal(os.Stdout) {
		c.Out = t
	}
	return c
}

// Write writes to standard output, where that is the screen too.
func (t *terminal) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.erase()
	return os.Stdout.Write(p)
}

// say writes one line to standard error, whatever the message holds.
func (t *terminal) say(message string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.erase()
	fmt.Fprintln(os.Stderr, "motifscan:", strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, message))
}

// erase removes the bar from the screen, until it is next drawn.
func (t *terminal) erase() {
	if t.drawn.Swap(false) {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}

// showProgress draws a count of bytes against their total, or 0, until stop is called.
// Workers only add to the count, since the bar takes a lock for each update.
func (t *terminal) showProgress(done *atomic.Int64, total int64) (stop func()) {
	if total == 0 {
		total = -1
	}
	bar := progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription("scanning"), progressbar.OptionShowBytes(true),
		progressbar.OptionSetWidth(25), progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetRenderBlankState(false))
	ticker, stopping := time.NewTicker(150*time.Millisecond), make(chan struct{})
	var wait sync.WaitGroup
	wait.Go(func() {
		for {
			select {
			case <-stopping:
				return
			case <-ticker.C:
				t.mu.Lock()
				t.drawn.Store(true)
				if total > 0 {
					_ = bar.Set64(min(done.Load(), total-1)) // a bar is not worth failing for
				} else {
					_ = bar.Set64(done.Load())
				}
				t.mu.Unlock()
			}
		}
	})
	return func() {
		close(stopping)
		wait.Wait()
		ticker.Stop()
		t.erase()
	}
}
