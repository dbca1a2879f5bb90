package engine

import (
	"math"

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
type closedForms struct{ cholesky mat.Cholesky }

func (f *closedForms) plan(p *space.Plan, k int) {
	if p.Add(mat.CholeskyMemory(k)) {
		f.cholesky.Reserve(k)
	}
}

// minShift makes a zero matrix definite, and has a square in range.
const minShift = 0x1p-500

// classify tells the forms apart. A problem of rank 0 or 1 is never general. The
// matrix is the Cholesky factor of c for a positive one, and otherwise scratch,
// with the lower triangle of the splitting's fixed point M: w∘c, or c.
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
		return general, nil
	case f.definite(scratch, w, false, -rounding) && f.definite(scratch, w, false, 0):
		return positive, f.cholesky.L()
	}
	return boundary, fill(scratch, w, false, 0)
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
