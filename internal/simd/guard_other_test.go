//go:build !unix

package simd

import "testing"

func guarded(_ *testing.T, n int, _ bool) []byte { return make([]byte, n) }
