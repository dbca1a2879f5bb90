package kernel

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/simd"
)

// ScaleColumns sets dst[i*dstStride+j] = src[i*srcStride+j]·factors[j] for
// i < rows. The two blocks are the same or apart. It panics if a slice is too short.
func ScaleColumns(dst []float64, dstStride int, src []float64, srcStride, rows int, factors []float64) {
	if rows == 0 || len(factors) == 0 {
		return
	}
	simd.CheckBlock(len(dst), rows, dstStride, len(factors), 1)
	simd.CheckBlock(len(src), rows, srcStride, len(factors), 1)
	scaleColumns(dst, dstStride, src, srcStride, rows, factors)
}

func scaleColumnsGo(dst []float64, dstStride int, src []float64, srcStride, rows int, factors []float64) {
	for i := range rows {
		to, from := dst[i*dstStride:][:len(factors)], src[i*srcStride:][:len(factors)]
		for j, f := range factors {
			to[j] = from[j] * f
		}
	}
}

// SplitStep sets step = length·((y−m) − share∘((y−c) + (y−m))), the step of the
// Douglas–Rachford splitting, and returns the sum of its squares. It panics if
// the lengths differ.
func SplitStep(step, y, m, c, share []float64, length float64) float64 {
	if n := len(step); len(y) != n || len(m) != n || len(c) != n || len(share) != n {
		panic(simd.PanicLength)
	}
	return splitStep(step, y, m, c, share, length)
}

func splitStepGo(step, y, m, c, share []float64, length float64) (sum float64) {
	y, m, c, share = y[:len(step)], m[:len(step)], c[:len(step)], share[:len(step)]
	for k := range step {
		dual := y[k] - m[k]
		g := length * (dual - share[k]*(y[k]-c[k]+dual))
		step[k] = g
		sum += g * g
	}
	return sum
}

// ReflectRows applies the reflector I − τ(1,u)(1,u)ᵀ to the vectors
// (heads[i], rows[i*stride:][:len(u)]). It panics if rows is too short, or u
// is empty.
func ReflectRows(heads, rows []float64, stride int, u []float64, tau float64) {
	if len(heads) > 0 {
		simd.CheckBlock(len(rows), len(heads), stride, len(u), 1)
		reflectRows(heads, rows, stride, u, tau)
	}
}

func reflectRowsGo(heads, rows []float64, stride int, u []float64, tau float64) {
	for i := range heads {
		row := rows[i*stride:][:len(u)]
		along := tau * (heads[i] + asm.Dot(u, row))
		heads[i] -= along
		asm.Axpy(-along, u, row)
	}
}
