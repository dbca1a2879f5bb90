// Package testutil holds the independent checks that tests share: linear
// algebra in plain loops, and access to the reference data.
package testutil

import (
	"math"
	"math/bits"

	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/mat"
)

// Eps is the spacing of float64 at 1.
const Eps = float.Epsilon

// Rows returns the matrix with the given rows.
func Rows(rows ...[]float64) *mat.Dense {
	return problems.Fill(len(rows), len(rows[0]), func(i, j int) float64 { return rows[i][j] })
}

// Diag returns the diagonal matrix with entries d.
func Diag(d ...float64) *mat.Dense {
	m := mat.New(len(d), len(d))
	for i, v := range d {
		m.Set(i, i, v)
	}
	return m
}

// Eye returns the n×n identity.
func Eye(n int) *mat.Dense {
	m := mat.New(n, n)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// T returns aᵀ.
func T(a *mat.Dense) *mat.Dense {
	rows, cols := a.Dims()
	return problems.Fill(cols, rows, func(i, j int) float64 { return a.At(j, i) })
}

// Mul returns the product of its arguments.
func Mul(a *mat.Dense, more ...*mat.Dense) *mat.Dense {
	for _, b := range more {
		rows, _ := a.Dims()
		_, cols := b.Dims()
		c := mat.New(rows, cols)
		for i := range rows {
			out := c.Row(i)
			for k, v := range a.Row(i) {
				for j, w := range b.Row(k) {
					out[j] += v * w
				}
			}
		}
		a = c
	}
	return a
}

// Add returns a + beta·b.
func Add(a *mat.Dense, beta float64, b *mat.Dense) *mat.Dense {
	rows, cols := a.Dims()
	return problems.Fill(rows, cols, func(i, j int) float64 { return a.At(i, j) + beta*b.At(i, j) })
}

// Scale returns alpha·a.
func Scale(alpha float64, a *mat.Dense) *mat.Dense {
	rows, cols := a.Dims()
	return problems.Fill(rows, cols, func(i, j int) float64 { return alpha * a.At(i, j) })
}

// Sym returns (a+aᵀ)/2.
func Sym(a *mat.Dense) *mat.Dense { return Scale(0.5, Add(a, 1, T(a))) }

// Inner returns the sum of the entrywise products of a and b.
func Inner(a, b *mat.Dense) (sum float64) {
	rows, _ := a.Dims()
	for i := range rows {
		for j, v := range a.Row(i) {
			sum += v * b.At(i, j)
		}
	}
	return sum
}

// Norm returns the Frobenius norm.
func Norm(a *mat.Dense) (norm float64) {
	rows, _ := a.Dims()
	for i := range rows {
		for _, v := range a.Row(i) {
			norm = math.Hypot(norm, v)
		}
	}
	return norm
}

// Dist returns ‖a−b‖.
func Dist(a, b *mat.Dense) float64 { return Norm(Add(a, -1, b)) }

// Equal reports whether a and b have the same shape and the same bits.
func Equal(a, b *mat.Dense) bool {
	rows, cols := a.Dims()
	if r, c := b.Dims(); r != rows || c != cols {
		return false
	}
	for i := range rows {
		for j, v := range a.Row(i) {
			if math.Float64bits(v) != math.Float64bits(b.At(i, j)) {
				return false
			}
		}
	}
	return true
}

// Objective returns ‖ax−b‖², each entry of ax−b summed in twice the working
// precision.
func Objective(a, x, b *mat.Dense) (total float64) {
	n, m := b.Dims()
	for i := range n {
		for j := range m {
			sum, low := -b.At(i, j), 0.0
			for k, v := range a.Row(i) {
				p := float64(v * x.At(k, j))
				next := sum + p
				part := next - sum
				low += math.FMA(v, x.At(k, j), -p) + (sum - (next - part)) + (p - part)
				sum = next
			}
			total += (sum + low) * (sum + low)
		}
	}
	return total
}

// EigAbove reports whether every eigenvalue of (a+aᵀ)/2 exceeds floor, by
// Gaussian elimination.
func EigAbove(a *mat.Dense, floor float64) bool {
	n, _ := a.Dims()
	s := Add(Sym(a), -floor, Eye(n))
	for k := range n {
		pivot := s.Row(k)
		if !(pivot[k] > 0) {
			return false
		}
		for i := k + 1; i < n; i++ {
			row := s.Row(i)
			f := row[k] / pivot[k]
			for j := k; j < n; j++ {
				row[j] -= f * pivot[j]
			}
		}
	}
	return true
}

// PSD reports whether the least eigenvalue of (a+aᵀ)/2 is at least −1e-13‖a‖.
func PSD(a *mat.Dense) bool {
	norm := Norm(a)
	return norm == 0 || EigAbove(a, -1e-13*norm)
}

// RealForm returns [Re Im; −Im Re]. It turns complex products into real ones, and
// the conjugate transpose into the transpose.
func RealForm(c *mat.Complex) *mat.Dense {
	rows, cols := c.Dims()
	return problems.Fill(2*rows, 2*cols, func(i, j int) float64 {
		v := c.At(i%rows, j%cols)
		return [2][2]float64{{real(v), imag(v)}, {0 - imag(v), real(v)}}[i/rows][j/cols]
	})
}

// Hadamard returns entry (i, j) of Sylvester's matrices, whose columns are exactly
// orthogonal at any order that is a power of two.
func Hadamard(i, j int) float64 { return float64(1 - 2*(bits.OnesCount(uint(i&j))&1)) }
