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

// A Trial is one way to search, timed on a sample.
type Trial struct {
	Clusters []Cluster // those that Engine took, or all of them for auto
	Engine   string
	N        int // 0 if the engine has none

	Shift      float64 // letters for each window examined
	Candidates float64 // places looked at more closely, for each 1,000 letters
	// Speeds, in letters a second on one thread, with the tables' share. Measured is 0 if there was no time.
	Predicted, Measured float64
}

// A Tuning compares the engines.
type Tuning struct {
	Auto   Trial
	Trials []Trial
	// Gain, unless nil, is how many times faster ConPair is for clustering by length.
	Gain *Gain
}

// A Gain is a speed-up by two models, and as measured.
type Gain struct{ Thesis, Planner, Measured float64 }
