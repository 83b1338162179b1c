// Package scan holds the data that passes between the stages of a scan:
// the request, chunks of packed records, and batches of hits.
package scan

import "github.com/motifscan/motifscan/internal/pattern"

// A Request says what to find and how.
type Request struct {
	pattern.Rules
	Engine  string // empty means auto
	N       int    // 0 means chosen
	Letters int64  // about how many each thread will search, which is what a table may cost to build
}

// A Cluster is a set of motifs and the engine that took them.
type Cluster struct {
	Engine   string `json:"engine"`
	Motifs   int    `json:"motifs"`
	N        int    `json:"n"`
	Stride   int    `json:"stride"`
	Attempts int64  `json:"attempts"`
}
