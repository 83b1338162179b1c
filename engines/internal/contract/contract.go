// Package contract is what every engine promises.
package contract

import (
	"math/bits"
	"unsafe"

	"github.com/motifscan/motifscan/internal/packed"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/internal/simd"
)

// An Engine is a filter. It knows nothing of files, records, strands or threads,
// and does not change once it is built.
type Engine interface {
	// Search passes to job.Verify every occurrence of the engine's patterns that
	// starts in the job's range. It may also pass other places, in any order and
	// more than once, and may give up when job.Full reports true.
	Search(job *Job)
}

// A Job is one range of one text to search, and the memory to do it in.
type Job struct {
	Text     *packed.Text
	From, To int
	Patterns *pattern.Set
	Round    int // differs for each range

	Hits     []pattern.Place
	Limit    int   // the most hits to keep
	Attempts int64 // windows examined
	Compared int64 // entries of match tables
	Verified int64

	// For engines to work in.
	Tile, OtherTile simd.Tile
	Positions       []uint32
	Places          []pattern.Place
	Found           []Finding
	Memos           [1024]Memo
	scratch         []byte
}

// A Memo is all that a bucket of a table had for a stretch of text.
type Memo struct {
	Table       any
	Round, From int
	Found       []Finding
}

// A Finding is a pattern that occurs, some letters before an n-gram.
type Finding struct {
	Pattern pattern.ID
	Offset  int32
}

// Verify reports whether the pattern occurs at start, and keeps the place if so and if it is in range.
func (j *Job) Verify(id pattern.ID, start int) (occurs bool) {
	if start < 0 || j.Full() {
		return false
	}
	j.Verified++
	_, occurs = j.Patterns.Verify(id, j.Text, start)
	if occurs && start >= j.From && start < j.To {
		j.Hits = append(j.Hits, pattern.At(start, id))
	}
	return occurs
}

// VerifyAll is Verify for many places. It is faster where patterns are many.
func (j *Job) VerifyAll(places []pattern.Place) {
	j.Patterns.Touch(places)
	for _, place := range places {
		j.Verify(place.ID(), place.Start())
	}
}

// VerifyTile verifies each position in the filled words of j.Tile, whose first is at start.
func (j *Job) VerifyTile(id pattern.ID, start int, filled uint64) {
	hits := j.Hits
	for ; filled != 0; filled &= filled - 1 {
		i := bits.TrailingZeros64(filled)
		for w := j.Tile[i]; w != 0; w &= w - 1 {
			if at := start + 64*i + bits.TrailingZeros64(w); at >= j.From && at < j.To {
				hits = append(hits, pattern.At(at, id))
			}
		}
	}
	if places := hits[len(j.Hits):]; len(places) > 0 {
		j.Verified += int64(len(places))
		j.Hits = hits[:len(j.Hits)+len(j.Patterns.Keep(id, j.Text, places))]
	}
}

// Full reports whether the hits have outgrown the limit. The range is then searched again in parts.
func (j *Job) Full() bool { return len(j.Hits) > j.Limit }

// Scratch returns n bytes of junk that start at a cache line. They last until the next call.
func (j *Job) Scratch(n int) []byte {
	const line = 64
	if len(j.scratch) < n {
		b := make([]byte, n+line)
		j.scratch = b[-uintptr(unsafe.Pointer(&b[0]))%line:]
	}
	return j.scratch[:n]
}
