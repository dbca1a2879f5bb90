package engine

import (
	"math"
	"math/cmplx"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// folder turns a factor of a real form into a complex factor of half the width.
type folder struct {
	g, l  mat.Complex
	sizes []float64
}

// fold sets dst so that dst·dst* is the complex matrix nearest to ffᵀ. That is
// GG* for G = (top − i·bottom)/√2, whose columns come in dependent pairs;
// Gram–Schmidt on the rows of G, largest first, removes them.
func (w *folder) fold(dst *mat.Complex, f *mat.Dense) {
	n, k := f.Dims()
	n /= 2
	unit := math.Ldexp(1, dense.Exponent(f.MaxAbs()))
	w.g.Reset(n, 2*n) // room for any k
	w.g.Reset(n, k)
	w.l.Reset(n, n)
	space.Resize(n, &w.sizes)
	for i := range n {
		for j, v := range f.Row(i) {
			w.g.Set(i, j, complex(v/unit/math.Sqrt2, -f.At(n+i, j)/unit/math.Sqrt2))
		}
		w.sizes[i] = real(inner(w.g.Row(i), w.g.Row(i)))
	}
	rank := 0
	for ; rank < min(n, k); rank++ {
		pivot, largest := w.pivot(2*rank < k)
		if pivot < 0 {
			break
		}
		w.eliminate(rank, pivot, math.Sqrt(largest))
	}
	dst.Reset(n, n)
	dst.Reset(n, rank)
	for i := range n {
		for j, v := range w.l.Row(i)[:rank] {
			dst.Set(i, j, complex(real(v)*unit, imag(v)*unit))
		}
	}
}

// pivot returns the row with the largest remainder, or −1. Unless a column is
// still owed, a remainder that GG* would round away does not count.
func (w *folder) pivot(owed bool) (pivot int, largest float64) {
	pivot = -1
	for i, size := range w.sizes {
		left := real(inner(w.g.Row(i), w.g.Row(i)))
		if left > largest && (owed || left > 4*float.Epsilon*size) {
			pivot, largest = i, left
		}
	}
	return pivot, largest
}

func (w *folder) eliminate(column, pivot int, norm float64) {
	q := w.g.Row(pivot)
	for j, v := range q {
		q[j] = complex(real(v)/norm, imag(v)/norm)
	}
	for i := range w.sizes {
		if i == pivot {
			continue
		}
		row := w.g.Row(i)
		l := inner(row, q)
		w.l.Set(i, column, l)
		for j, v := range q {
			row[j] -= l * v
		}
	}
	w.l.Set(pivot, column, complex(norm, 0))
	clear(q)
}

func inner(x, y []complex128) (sum complex128) {
	for j, v := range x {
		sum += v * cmplx.Conj(y[j])
	}
	return sum
}
