package lmi

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// triangle is a lower triangular L, which stands for the matrix LLᵀ.
type triangle struct{ l mat.Dense }

// forward sets x = L⁻¹x, and returns its squared norm.
func (t *triangle) forward(x []float64) (squares float64) {
	n, l := t.l.Raw()
	for i := range x {
		row := l[i*n:][:i+1]
		inverse := 1 / row[i] // a division here does not wait for the rows above
		x[i] = (x[i] - dot(row[:i], x[:i])) * inverse
		squares += x[i] * x[i]
	}
	return squares
}

// backward sets x = L⁻ᵀx.
func (t *triangle) backward(x []float64) {
	n, l := t.l.Raw()
	for i := len(x) - 1; i >= 0; i-- {
		row := l[i*n:][:i+1]
		x[i] *= 1 / row[i]
		axpy(-x[i], row[:i], x[:i])
	}
}

// solve sets x = (LLᵀ)⁻¹x, and returns xᵀ(LLᵀ)⁻¹x for the x given.
func (t *triangle) solve(x []float64) float64 {
	squares := t.forward(x)
	t.backward(x)
	return squares
}

// subtractProduct sets y −= LLᵀx. u is scratch.
func (t *triangle) subtractProduct(y, x, u []float64) {
	n, l := t.l.Raw()
	clear(u)
	for i, v := range x {
		axpy(v, l[i*n:][:i+1], u[:i+1])
	}
	for i := range y {
		y[i] -= dot(l[i*n:][:i+1], u[:i+1])
	}
}

// inverseColumn returns column k of L⁻ᵀ. The outer products of these columns add
// up to (LLᵀ)⁻¹. Call it for k = 0, 1, … in turn: it computes chunkRows of them at
// a time, as the rows of panel, mostly by matrix products.
func (t *triangle) inverseColumn(k int, panel []float64, mul *mat.Multiplier) []float64 {
	n, l := t.l.Raw()
	if k%chunkRows == 0 {
		count := min(chunkRows, n-k)
		x := mat.Wrap(count, n, n, panel)
		clear(panel)
		for i := range count {
			x.Set(i, k+i, 1)
		}
		for hi := k + count; hi > 0; hi -= substitutionRows {
			lo := max(0, hi-substitutionRows)
			for i := range count {
				row := x.Row(i)
				for j := hi - 1; j >= lo; j-- {
					row[j] /= l[j*n+j]
					axpy(-row[j], l[j*n+lo:j*n+j], row[lo:j])
				}
			}
			if lo > 0 {
				open, solved, below := x.View(0, 0, count, lo), x.View(0, lo, count, hi-lo), t.l.View(lo, 0, hi-lo, lo)
				mul.Mul(&open, -1, &solved, mat.Plain, &below, mat.Plain, 1)
			}
		}
	}
	return panel[k%chunkRows*n:][:n]
}

// leastEigenvalue estimates, from above, that of LLᵀ with row and column k
// divided by normsₖ, by two steps of inverse iteration. x is scratch.
func (t *triangle) leastEigenvalue(norms, x []float64) (least float64) {
	for k := range x {
		x[k] = scatter(k)
	}
	for range 2 {
		before := asm.Dot(x, x)
		multiply(x, norms)
		t.solve(x)
		multiply(x, norms)
		least = math.Sqrt(before / asm.Dot(x, x))
	}
	return least
}

const (
	// chunkRows is the number of rows that one sweep of reflectors takes in.
	chunkRows = 96
	// substitutionRows is the order of the triangles that are solved without products.
	substitutionRows = 48
)

// Rows takes the rows of a matrix Φ one at a time, and keeps the triangular
// factor of ΦᵀΦ by Householder reflections. That is slower than a Cholesky
// factorisation, but does not square the condition number.
type Rows struct {
	// Row is where the caller puts the next row. It has an entry for each of θ.
	Row []float64

	set     *affine
	into    *triangle
	loop    *loop.Loop
	reduced []float64
	chunk   []float64 // the rows that wait, by columns
	count   int
}

// begin starts adding rows to the factor into, in the free parameters of set.
func (r *Rows) begin(into *triangle, set *affine, l *loop.Loop) {
	r.into, r.set, r.loop, r.count = into, set, l, 0
	resize(len(set.origin), &r.Row)
	resize(len(set.free), &r.reduced)
	resize(len(set.free)*chunkRows, &r.chunk)
	clear(r.Row)
}

// Stopped reports whether the run was cancelled, so that no more rows are wanted.
func (r *Rows) Stopped() bool { return r.count == 0 && r.loop.Cancelled() }

// Add takes Row, and clears it.
func (r *Rows) Add() {
	r.set.restrict(r.reduced, r.Row)
	clear(r.Row)
	for k, v := range r.reduced {
		r.chunk[k*chunkRows+r.count] = v
	}
	if r.count++; r.count == chunkRows {
		r.flush()
	}
}

// flush reflects the waiting rows into the factor, one column after another.
func (r *Rows) flush() {
	n, l := r.into.l.Raw()
	for k := range r.reduced {
		v := r.chunk[k*chunkRows:][:r.count]
		squares := dot(v, v)
		if squares == 0 {
			continue
		}
		pivot := l[k*n+k]
		norm := -math.Copysign(math.Sqrt(pivot*pivot+squares), pivot)
		l[k*n+k] = norm
		tau := (norm - pivot) / norm
		asm.Scale(1/(pivot-norm), v)
		for j := k + 1; j < len(r.reduced); j++ {
			column := r.chunk[j*chunkRows:][:r.count]
			if s := tau * (l[j*n+k] + dot(v, column)); s != 0 {
				l[j*n+k] -= s
				axpy(-s, v, column)
			}
		}
	}
	r.count = 0
}

// cholesky makes t the factor of the lower triangle of a, which may be t's own
// matrix, and reports whether there is one.
func (t *triangle) cholesky(a *mat.Dense, c *mat.Cholesky) bool {
	if c.Factorize(a) != nil {
		return false
	}
	dense.Assign(&t.l, c.L())
	return true
}
