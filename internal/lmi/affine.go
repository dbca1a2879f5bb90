package lmi

import (
	"math"
	"slices"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/mat"
)

const (
	// cancelled is the part of its terms below which a sum counts as zero. It
	// leaves room for the errors that a chain of eliminations gathers.
	cancelled = 1e-12
	// negligible is the same, for a sum of terms that have only their own
	// rounding, and for a number beside the largest of its row.
	negligible = 1e-14
)

// affine is the set of θ that meet the equalities. Gauss–Jordan elimination
// expresses some of θ by the others, φ, so that θ = θ₀ + Tφ.
type affine struct {
	size   int
	origin []float64 // θ₀, which is zero where θ is free
	pivots []int     // the parameters that were eliminated
	free   []int     // those that make up φ

	// Equality i reads θ[pivotsᵢ] + rowᵢ·θ = θ₀[pivotsᵢ]. A row is zero at all
	// the pivots.
	rows  []float64
	slope mat.Dense // −rows, without the pivots' columns: the dense part of T

	next Equation
}

// Equation is a linear equality c·θ + constant = 0 in the making. It keeps the
// magnitudes of its terms, to tell a sum that is small from one that cancels.
type Equation struct {
	c, terms                []float64
	constant, constantTerms float64
}

// Add adds v·θₖ to the left side.
func (e *Equation) Add(k int, v float64) {
	e.c[k] += v
	e.terms[k] += math.Abs(v)
}

// AddConstant adds v to the left side.
func (e *Equation) AddConstant(v float64) {
	e.constant += v
	e.constantTerms += math.Abs(v)
}

func (e *Equation) reset() {
	clear(e.c)
	clear(e.terms)
	e.constant, e.constantTerms = 0, 0
}

// reset makes a the whole space of that many parameters.
func (a *affine) reset(size int) {
	a.size, a.pivots, a.rows = size, a.pivots[:0], a.rows[:0]
	resize(size, &a.origin, &a.next.c, &a.next.terms)
	clear(a.origin)
}

func (a *affine) row(i int) []float64 { return a.rows[i*a.size:][:a.size] }

// equate adds the equality a.next, and reports whether the earlier ones allow it.
// It eliminates the θₖ that takes the largest part in it when each has the size
// unitₖ.
func (a *affine) equate(unit []float64) bool {
	c, terms, value, valueTerms := a.next.c, a.next.terms, -a.next.constant, a.next.constantTerms
	largest, largestInUnits := 0.0, 0.0
	for k, v := range terms {
		if v != 0 {
			largest, largestInUnits = max(largest, v), max(largestInUnits, v*unit[k])
		}
	}
	for i, p := range a.pivots {
		if factor := c[p]; factor != 0 {
			for k, v := range a.row(i) {
				c[k] -= factor * v
				terms[k] += math.Abs(factor * v)
			}
			c[p] = 0
			value -= factor * a.origin[p]
			valueTerms += math.Abs(factor * a.origin[p])
		}
	}
	pivot, best := -1, 0.0
	for k, v := range c {
		v = math.Abs(v)
		switch {
		case v <= cancelled*terms[k], v <= negligible*largest && v*unit[k] <= negligible*largestInUnits:
			c[k] = 0
		case v*unit[k] > best:
			pivot, best = k, v*unit[k]
		}
	}
	if pivot < 0 {
		return math.Abs(value) <= cancelled*valueTerms+negligible*largest*asm.MaxAbs(a.origin)
	}
	if math.Abs(value) <= negligible*valueTerms {
		value = 0
	}
	divisor := c[pivot]
	for k := range c {
		c[k] /= divisor
	}
	c[pivot], a.origin[pivot] = 0, value/divisor
	for i, p := range a.pivots {
		row := a.row(i)
		if factor := row[pivot]; factor != 0 {
			for k, v := range c {
				row[k] = difference(row[k], factor*v)
			}
			row[pivot], a.origin[p] = 0, difference(a.origin[p], factor*a.origin[pivot])
		}
	}
	a.pivots, a.rows = append(a.pivots, pivot), append(a.rows, c...)
	return true
}

// difference returns x − y, or 0 if only rounding tells them apart.
func difference(x, y float64) float64 {
	if d := x - y; math.Abs(d) > negligible*math.Abs(x) {
		return d
	}
	return 0
}

// close forms T from the equalities so far.
func (a *affine) close() {
	marks := a.next.terms
	clear(marks)
	for _, p := range a.pivots {
		marks[p] = 1
	}
	a.free = slices.Grow(a.free[:0], a.size)
	for k, eliminated := range marks {
		if eliminated == 0 {
			a.free = append(a.free, k)
		}
	}
	dense.Resize(&a.slope, len(a.pivots), len(a.free))
	for i := range a.pivots {
		from, to := a.row(i), a.slope.Row(i)
		for j, k := range a.free {
			to[j] = -from[k]
		}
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
type congruence struct{ pivotRows, pivotBlock, result mat.Dense }

// apply returns the lower triangle of TᵀMT, from that of m. With T = [I; K],
// that is M₁₁ + KᵀY + YᵀK for Y = M₂₁ + M₂₂K/2. Without equalities it is m.
func (c *congruence) apply(m *mat.Dense, a *affine, mul *mat.Multiplier) *mat.Dense {
	p, f := len(a.pivots), len(a.free)
	if p == 0 {
		return m
	}
	dense.Resize(&c.pivotRows, p, f)
	dense.Resize(&c.pivotBlock, p, p)
	dense.Resize(&c.result, f, f)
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
