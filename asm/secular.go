package asm

import "github.com/procrustes/procrustes/internal/simd"

// The kernels for the secular equation 1 + Σ weights[j]/(poles[j] − λ) = 0 take
// each point as λ = origin + offset, and form pole − λ as
// (pole − origin) − offset. That is accurate when the origin is the nearest pole.

// SecularSums evaluates the terms weights[j]/(poles[j] − λ) at the eight points
// λ = origins[i] + offsets[i]. It sets sums[0][i] to the sum of the negative
// terms, sums[1][i] to that of the positive ones, and sums[2][i] and sums[3][i]
// to the derivatives of those two sums. No point may be a pole. It panics if
// the lengths differ.
func SecularSums(sums *[4][8]float64, poles, weights []float64, origins, offsets *[8]float64) {
	if len(poles) != len(weights) {
		panic(simd.PanicLength)
	}
	secularSums(sums, poles, weights, origins, offsets)
}

// SecularProducts sets products[i], for each of the eight points x = at[i], to
// the product over k of
//
//	(x − λₖ) / max(x − poles[k], poles[k+1] − x),   λₖ = origins[k] + offsets[k].
//
// It panics unless origins and offsets are both one shorter than poles.
func SecularProducts(products, at *[8]float64, poles, origins, offsets []float64) {
	if len(origins) != len(poles)-1 || len(offsets) != len(origins) {
		panic(simd.PanicLength)
	}
	secularProducts(products, at, poles, origins, offsets)
}

// SecularVectors sets the eight columns dst[j*stride+i] to z[j]/(poles[j] − λ)
// for λ = origins[i] + offsets[i], each scaled to unit length. It panics if the
// lengths differ or dst is too short.
func SecularVectors(dst []float64, stride int, poles, z []float64, origins, offsets *[8]float64) {
	if len(poles) != len(z) {
		panic(simd.PanicLength)
	}
	if len(z) > 0 {
		simd.CheckBlock(len(dst), len(z), stride, line, 1)
		secularVectors(dst, stride, poles, z, origins, offsets)
	}
}
