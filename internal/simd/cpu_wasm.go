//go:build go1.27 && !purego && !tinygo

package simd

// detect has nothing to ask: an engine without SIMD refuses the whole module.
func detect() Family { return SIMD128 }
