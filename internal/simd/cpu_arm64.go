//go:build !purego && !tinygo

package simd

// detect has nothing to ask: every arm64 processor that Go runs on has NEON.
func detect() Family { return NEON }
