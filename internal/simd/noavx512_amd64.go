//go:build noavx512 && !purego && !tinygo

package simd

const allowAVX512 = false
