//go:build !amd64 && !arm64

package simd

import "github.com/motifscan/motifscan/internal/cpu"

func kernelsFor(cpu.Level) kernels { return plain }
