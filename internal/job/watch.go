package job

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/motifscan/motifscan/engines"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/motif"
)

// A watcher adds to a plan the motifs that appear in its files.
type watcher struct {
	query   *Query
	console Console

	mu   sync.Mutex
	plan *engines.Plan
	seen map[string]os.FileInfo // the watched files, as last read
}

// current looks at the files before each chunk, so a motif applies to all input that arrives after it.
func (w *watcher) current() (*engines.Plan, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for i := 0; i < len(w.query.Files) && len(w.seen) > 0; i++ {
		path := w.query.Files[i]
		// An editor may have moved the file away for a moment.
		info, err := os.Stat(path)
		if err != nil || info.Size() == w.seen[path].Size() && info.ModTime().Equal(w.seen[path].ModTime()) {
			continue
		}
		w.seen[path] = info
		if err := w.reread(path); err != nil {
			return nil, err
		}
	}
	return w.plan, nil
}

// reread parses the whole file, since a table's columns are decided by all of it. A line counts once it has its end.
func (w *watcher) reread(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return fault.In(path, err)
	}
	motifs, err := w.query.read(bytes.NewReader(wholeLines(text)), path, nil)
	if err != nil && !errors.Is(err, motif.ErrNone) {
		return err
	}
	known := w.plan.Patterns.Motifs
	added := slices.Clone(motif.Distinct(slices.Concat(known, motifs))[len(known):])
	if len(added) == 0 {
		return nil
	}
	plan, err := w.plan.With(added)
	if err != nil {
		return err
	}
	if plan.Patterns.HasMatrix && !w.plan.Patterns.HasMatrix {
		return fault.In(path, errors.New("a matrix cannot join a run that began with none, whose output has no scores"))
	}
	w.plan = plan
	w.console.notef("%s: added %s", path, plural(len(added), "motif", "motifs"))
	return nil
}

// wholeLines drops a last line that is still being written, and a FASTA header that still lacks its letters.
func wholeLines(text []byte) []byte {
	if !utf8.Valid(text[:min(len(text), 2)]) {
		return text // compressed, or UTF-16
	}
	text = text[:bytes.LastIndexAny(text, "\r\n")+1]
	last := bytes.LastIndexAny(bytes.TrimSpace(text), "\r\n") + 1
	if bytes.HasPrefix(bytes.TrimSpace(text)[last:], []byte(">")) {
		return text[:bytes.LastIndexByte(text, '>')]
	}
	return text
}
