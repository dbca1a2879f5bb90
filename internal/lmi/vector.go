package lmi

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/space"
)

// shortVector is the length below which a loop is faster than a call of a kernel.
const shortVector = 10

func dot(x, y []float64) (sum float64) {
	if len(x) >= shortVector {
		return asm.Dot(x, y)
	}
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func axpy(alpha float64, x, y []float64) {
	if len(x) >= shortVector {
		asm.Axpy(alpha, x, y)
		return
	}
	for i, v := range x {
		y[i] += alpha * v
	}
}

func scale(alpha float64, x []float64) {
	if len(x) >= shortVector {
		asm.Scale(alpha, x)
		return
	}
	for i := range x {
		x[i] *= alpha
	}
}

// multiply sets xₖ = xₖ·byₖ.
func multiply(x, by []float64) {
	for k, v := range by {
		x[k] *= v
	}
}

func resize(n int, slices ...*[]float64) { space.Resize(n, slices...) }

// scatter returns the kth of a fixed sequence of numbers, of either sign and of
// magnitude 1 to 2, that obey no relation which a problem might share.
func scatter(k int) float64 {
	const golden = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	x := uint64(k+1) * golden
	for range 3 {
		x = (x ^ x>>29) * golden
	}
	v := 1 + float64(x>>11&(1<<52-1))/(1<<52)
	if x>>63 == 1 {
		return -v
	}
	return v
}
