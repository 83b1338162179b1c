// Package turn lets numbered goroutines through a short step in their order.
package turn

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Turn admits 0 first, then 1, and so on. Each number must come once.
type Turn struct {
	next    atomic.Int64
	mu      sync.Mutex
	waiting map[int64]chan struct{}
}

// Do runs step when it is n's turn.
func (t *Turn) Do(n int64, step func()) {
	t.wait(n)
	step()
	t.mu.Lock()
	defer t.mu.Unlock()
	t.next.Store(n + 1)
	if wake, ok := t.waiting[n+1]; ok {
		delete(t.waiting, n+1)
		close(wake)
	}
}

// wait spins for some tens of microseconds before it sleeps, since waking a thread takes as long as a chunk does.
func (t *Turn) wait(n int64) {
	for spin := range 1 << 16 {
		if t.next.Load() == n {
			return
		}
		if spin%1024 == 1023 {
			runtime.Gosched()
		}
	}
	t.mu.Lock()
	if t.next.Load() == n {
		t.mu.Unlock()
		return
	}
	if t.waiting == nil {
		t.waiting = map[int64]chan struct{}{}
	}
	wake := make(chan struct{})
	t.waiting[n] = wake
	t.mu.Unlock()
	<-wake
}
