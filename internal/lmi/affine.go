package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
)

// affine is the set of θ that meet the equalities. Some of θ, the pivots, follow
// from the others, φ, so that θ = θ₀ + Tφ.
type affine struct {
	origin       []float64 // θ₀, which is zero where θ is free
	pivots, free []int
	slope        mat.Dense // the rows of T for the pivots; the others are those of I
}

// solve makes a the solution of equalities that are settled. It clears what is
// only their rounding, so that an entry that they fix does not seem to vary.
func (a *affine) solve(e *equalities) {
	a.pivots = e.pivots
	resize(len(e.unit), &a.origin)
	clear(a.origin)
	extent := 0.0
	for i, p := range a.pivots {
		a.origin[p], extent = 1, max(extent, math.Abs(e.sides[i].value))
	}
	a.free = extend(a.free, len(a.origin))[:0]
	for k, eliminated := range a.origin {
		if eliminated == 0 {
			a.free = append(a.free, k)
		}
	}
	dense.Resize(&a.slope, len(a.pivots), len(a.free))
	noise := min(4*e.precision, cancelled)
	clean := func(v, beside float64) float64 {
		if math.Abs(v) <= noise*beside {
			return 0
		}
		return v
	}
	for i, p := range a.pivots {
		from, to := e.row(i), a.slope.Row(i)
		for j, k := range a.free {
			to[j] = -clean(from[k], 1) * e.unit[p] / e.unit[k]
		}
		a.origin[p] = clean(e.sides[i].value, extent) * e.unit[p]
	}
}

// direction sets theta = Tφ.
func (a *affine) direction(theta, phi []float64) {
	for j, k := range a.free {
		theta[k] = phi[j]
	}
	for i, p := range a.pivots {
		theta[p] = dot(a.slope.Row(i), phi)
	}
}

// point sets theta = θ₀ + Tφ.
func (a *affine) point(theta, phi []float64) {
	a.direction(theta, phi)
	for _, p := range a.pivots {
		theta[p] += a.origin[p]
	}
}

// restrict sets dst = Tᵀg.
func (a *affine) restrict(dst, g []float64) {
	for j, k := range a.free {
		dst[j] = g[k]
	}
	for i, p := range a.pivots {
		if g[p] != 0 {
			axpy(g[p], a.slope.Row(i), dst)
		}
	}
}

// restrictSquares sets dstⱼ = Σₖ Tₖⱼ²·squaresₖ: the diagonal of TᵀMT before any
// cancellation, from that of M.
func (a *affine) restrictSquares(dst, squares []float64) {
	for j, k := range a.free {
		dst[j] = squares[k]
	}
	for i, p := range a.pivots {
		for j, v := range a.slope.Row(i) {
			dst[j] += v * v * squares[p]
		}
	}
}

// congruence holds the scratch memory of a change of variables.
type congruence struct {
	pivotRows, pivotBlock, result mat.Dense
	memory                        []float64 // of all three
}

// apply returns the lower triangle of TᵀMT, from that of m. With T = [I; K],
// that is M₁₁ + KᵀY + YᵀK for Y = M₂₁ + M₂₂K/2. Without equalities it is m.
func (c *congruence) apply(m *mat.Dense, a *affine, mul *mat.Multiplier) *mat.Dense {
	p, f := len(a.pivots), len(a.free)
	if p == 0 {
		return m
	}
	resize(p*f+p*p+f*f, &c.memory)
	c.pivotRows, c.pivotBlock = *mat.Wrap(p, f, f, c.memory), *mat.Wrap(p, p, p, c.memory[p*f:])
	c.result = *mat.Wrap(f, f, f, c.memory[p*f+p*p:])
	gather(&c.pivotRows, m, a.pivots, a.free)
	gather(&c.pivotBlock, m, a.pivots, a.pivots)
	for i, k := range a.free {
		from, to := m.Row(k), c.result.Row(i)
		for j, l := range a.free[:i+1] {
			to[j] = from[l]
		}
		clear(to[i+1:])
	}
	mul.Mul(&c.pivotRows, 0.5, &c.pivotBlock, mat.Plain, &a.slope, mat.Plain, 1)
	mul.Mul(&c.result, 1, &a.slope, mat.Transposed, &c.pivotRows, mat.Plain, 1)
	mul.Mul(&c.result, 1, &c.pivotRows, mat.Transposed, &a.slope, mat.Plain, 1)
	return &c.result
}

// gather sets dst to the given rows and columns of a symmetric matrix, of which
// m holds the lower triangle.
func gather(dst, m *mat.Dense, rows, cols []int) {
	n, from := m.Raw()
	for i, k := range rows {
		to := dst.Row(i)
		for j, l := range cols {
			to[j] = from[max(k, l)*n+min(k, l)]
		}
	}
}
