package asm

import "github.com/procrustes/procrustes/internal/simd"

const (
	// dotBlock is the length above which Dot sums by halves.
	dotBlock = 1024
	// shortDot is the length up to which a plain loop is done before a kernel
	// would have added up its lanes.
	shortDot = 6
)

// Dot returns Σ xᵢyᵢ. Long sums are taken pairwise, so the rounding error hardly
// grows with the length. It panics if the lengths differ.
func Dot(x, y []float64) float64 {
	if len(x) != len(y) {
		panic(simd.PanicLength)
	}
	if len(x) <= shortDot {
		sum := 0.0
		for i, v := range x {
			sum += v * y[i]
		}
		return sum
	}
	if len(x) > dotBlock {
		half := len(x) / 2 &^ 31
		return Dot(x[:half], y[:half]) + Dot(x[half:], y[half:])
	}
	return dot(x, y)
}

// Axpy sets y += αx. It panics if the lengths differ.
func Axpy(alpha float64, x, y []float64) {
	if len(x) != len(y) {
		panic(simd.PanicLength)
	}
	axpy(alpha, x, y)
}

// Scale sets x = αx.
func Scale(alpha float64, x []float64) { scale(alpha, x) }

// Rotate sets x, y = cx+sy, cy−sx. It panics if the lengths differ.
func Rotate(x, y []float64, c, s float64) {
	if len(x) != len(y) {
		panic(simd.PanicLength)
	}
	rotate(x, y, c, s)
}

// MaxAbs returns the largest |xᵢ|: NaN if any entry is NaN, and 0 if x is
// empty.
func MaxAbs(x []float64) float64 { return maxAbs(x) }
