package engine

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// form is what a few Cholesky factorisations show of the weighted problem.
type form int

const (
	general  form = iota
	negative      // −w∘c ⪰ 0, so that Y = 0
	positive      // c ≻ 0, so that Y = c
	boundary      // c is PSD and singular, to rounding
)

// closedForms recognises the problems that need no iteration.
type closedForms struct {
	cholesky mat.Cholesky
	column   []float64
}

func (f *closedForms) plan(p *space.Plan, k int) {
	p.Floats(k, 1, &f.column)
	if p.Add(mat.CholeskyMemory(k)) {
		f.cholesky.Reserve(k)
	}
}

// minShift makes a zero matrix definite, and has a square in range.
const minShift = 0x1p-500

// classify tells the forms apart. A problem of rank 0 or 1 is never general. The
// matrix is the Cholesky factor of c for a positive one, and otherwise scratch,
// with the lower triangle of the splitting's fixed point M: w∘c, or c to rounding.
func (f *closedForms) classify(p *Problem, scratch *mat.Dense, threads int) (form, *mat.Dense) {
	w := &p.Weighted
	if p.R == 0 {
		return positive, fill(scratch, w, false, 0)
	}
	f.cholesky.Threads = threads
	rounding := max(8*float.Epsilon*math.Sqrt(max(p.NormB2, dense.Squares(&p.Core))), minShift)
	switch {
	case f.definite(scratch, w, true, rounding):
		dense.Scale(fill(scratch, w, true, 0), -1)
		return negative, scratch
	case !f.definite(scratch, w, false, rounding):
		if f.roundToCone(scratch, p, rounding) {
			return boundary, scratch
		}
		return general, nil
	case f.definite(scratch, w, false, -rounding) && f.definite(scratch, w, false, 0):
		return positive, f.cholesky.L()
	}
	return boundary, fill(scratch, w, false, 0)
}

// roundToCone looks for a PSD matrix that differs from c only by rounding, and
// makes dst its lower triangle.
//
// An entry of c has the error rounding/√w. Where weights are small, as for exact
// data and an ill-conditioned X in the non-symmetric problem, c is therefore far
// more indefinite than rounding suggests. The splitting would crawl there, since
// Y and Λ both vanish on most of the space. A Cholesky factorisation with
// pivoting, which skips every entry within its own error, finds the rank at once.
func (f *closedForms) roundToCone(dst *mat.Dense, p *Problem, rounding float64) bool {
	weighted, r := &p.Weighted, p.R
	corner, _ := weighted.Row(r - 1)
	if least := corner[0]; least >= 1 || !f.definite(dst, weighted, false, rounding/math.Sqrt(least)) {
		return false
	}
	rest := fill(dst, weighted, false, 0) // the Schur complement
	space.Resize(r, &f.column)
	for range r {
		pivot := 0
		for i := range r {
			if rest.At(i, i) > rest.At(pivot, pivot) {
				pivot = i
			}
		}
		if rest.At(pivot, pivot) <= rounding {
			break
		}
		root := math.Sqrt(rest.At(pivot, pivot))
		for j := range r {
			w, _ := weighted.Row(max(j, pivot))
			v := rest.At(max(j, pivot), min(j, pivot))
			if f.column[j] = v / root; w[min(j, pivot)]*v*v <= rounding*rounding {
				f.column[j] = 0
			}
		}
		for i, v := range f.column {
			asm.Axpy(-v, f.column[:i+1], rest.Row(i)[:i+1])
		}
	}
	var objective float64
	for i := range r {
		w, c := weighted.Row(i)
		for j, v := range rest.Row(i)[:i+1] {
			objective += 2 * w[j] * v * v
			rest.Set(i, j, c[j]-v)
		}
	}
	return objective <= p.GapTarget(p.Constant)
}

// definite reports whether c + shift·I is positive definite, or −w∘c + shift·I if
// dual is set.
func (f *closedForms) definite(scratch *mat.Dense, p *splitting.Problem, dual bool, shift float64) bool {
	for i := range p.Order() { // the diagonal nearly always settles it
		w, c := p.Row(i)
		if entry(dual, w[i], c[i])+shift <= 0 {
			return false
		}
	}
	return f.cholesky.Factorize(fill(scratch, p, dual, shift)) == nil
}

func entry(dual bool, w, c float64) float64 {
	if dual {
		return -w * c
	}
	return c
}

// fill makes dst the lower triangle of the matrix that definite tests.
func fill(dst *mat.Dense, p *splitting.Problem, dual bool, shift float64) *mat.Dense {
	r := p.Order()
	dst.Reset(r, r)
	for i := range r {
		w, c := p.Row(i)
		out := dst.Row(i)
		for j := range c {
			out[j] = entry(dual, w[j], c[j])
		}
		out[i] += shift
	}
	return dst
}
