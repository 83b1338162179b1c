// Package cpu tells which vector instructions and how many cores a run may use.
package cpu

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"
)

// A Level is a set of vector instructions, named as in MOTIFSCAN_CPU.
type Level string

const (
	Generic Level = "generic"
	AVX2    Level = "avx2"
	AVX512  Level = "avx512"
	NEON    Level = "neon"
)

// allows lists the levels that each value of MOTIFSCAN_CPU permits.
var allows = map[Level][]Level{
	"":      {Generic, AVX2, AVX512, NEON},
	Generic: {Generic},
	AVX2:    {Generic, AVX2},
	AVX512:  {Generic, AVX2, AVX512},
	NEON:    {Generic, NEON},
}

// Supported lists the levels that this processor has, weakest first.
func Supported() []Level {
	levels := []Level{Generic}
	if x := &cpu.X86; x.HasAVX2 && x.HasBMI1 && x.HasBMI2 && x.HasPOPCNT {
		levels = append(levels, AVX2)
		if x.HasAVX512F && x.HasAVX512BW && x.HasAVX512VBMI && x.HasAVX512VBMI2 {
			levels = append(levels, AVX512)
		}
	}
	if runtime.GOARCH == "arm64" {
		levels = append(levels, NEON)
	}
	return levels
}

// Chosen returns the best supported level that MOTIFSCAN_CPU permits.
// A value that names no level gives Generic and an error.
func Chosen() (Level, error) {
	limit := os.Getenv("MOTIFSCAN_CPU")
	allowed, ok := allows[Level(strings.ToLower(limit))]
	if !ok {
		return Generic, fmt.Errorf("MOTIFSCAN_CPU is %q; use generic, avx2, avx512 or neon", limit)
	}
	best := Generic
	for _, level := range Supported() {
		if slices.Contains(allowed, level) {
			best = level
		}
	}
	return best, nil
}

// Granted returns the number of cores that affinity, the cgroup and Slurm allow.
func Granted() int {
	cores := runtime.GOMAXPROCS(0)
	if slurm, err := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")); err == nil && slurm > 0 {
		return min(cores, slurm)
	}
	return cores
}
