package psdtls

import (
	"context"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// Correlation fits a correlation matrix to X ≈ C and PX ≈ Q, where c is n×n,
// and p and q are m×n or both nil. As in the paper's section 4, it calls
// [Solve] with D = [I; P] and T = [C; Q]. Nothing makes the diagonal of that fit
// 1, so Correlation then scales its rows and columns.
//
// The result describes the scaled matrix, whose diagonal is exactly 1, and its
// Unscaled field describes the fit. Status, Gradient and Table are those of the
// fit, except that the status is never optimal: the scaled matrix minimises
// nothing, and may fit far worse than the best correlation matrix. That is a convex
// problem: least squares on the same D and T with a known unit diagonal, which
// package lmils solves. The errors are those of Solve.
func Correlation(ctx context.Context, c, p, q *mat.Dense, opts *Options) (*Result, error) {
	in, err := stack(c, p, q)
	if err != nil {
		return nil, err
	}
	var s solver
	fit, halt := s.solve(ctx, in, noBound, opts)
	if fit == nil {
		return nil, halt
	}
	res := *fit
	if halt != nil {
		s.Context = nil // what was reached is the result
	}
	if fit.Rank > 0 {
		err = s.rescale(&res)
	}
	if fit.Rank == 0 || err != nil {
		if err = s.run.Failure(err); err != nil {
			return nil, err
		}
		res.uncorrelated(in)
	}
	if math.IsNaN(res.Objective + res.Distance + res.Residual) {
		return nil, fault.New("C, P and Q differ so much in size that the error is outside the range of float64", procrustes.ErrRange)
	}
	res.Score, res.Iterations, res.LowerBound, res.Unscaled = fit.Score, fit.Iterations, 0, fit
	if res.Status, err = s.run.Outcome(fit.Status); res.Status == procrustes.Optimal {
		res.Status = procrustes.Stationary
	}
	return &res, err
}

// rescale scales the rows and columns of res.A to a unit diagonal, and replaces
// its factors and its figures.
func (s *solver) rescale(res *Result) error {
	factor := unitRows(res.Factor)
	f, err := s.SVD(factor)
	if err != nil {
		return err
	}
	roots := f.Values()
	values := make([]float64, countAbove(roots, float.Epsilon*roots[0]))
	res.Values = slices.Clone(values)
	for j := range values {
		res.Values[j] = square(roots[j])
		values[j] = math.Ldexp(res.Values[j], s.DExp-s.TExp)
	}
	kept := f.U().View(0, 0, s.n, len(values))
	res.Vectors, res.Factor, res.A = kept.Clone(), kept.Clone(), new(mat.Dense)
	dense.ScaleColumns(res.Factor, roots[:len(values)])
	s.Correlations(res.A, factor)
	s.problem = s.whole
	res.Fit = s.measure(res.Vectors, values).fit
	return nil
}

// uncorrelated makes res the identity matrix, whose figures need no reduction.
func (r *Result) uncorrelated(in *lowrank.Measurements) {
	_, n := in.Dims()
	r.A, r.Factor, r.Vectors, r.Values = identity(n), identity(n), identity(n), slices.Repeat([]float64{1}, n)
	residual, change := 0.0, mat.New(1, n)
	for ; in != nil; in = in.Below {
		rows, _ := in.D.Dims()
		for i := range rows {
			copy(change.Row(0), in.D.Row(i))
			asm.Axpy(-1, in.T.Row(i), change.Row(0))
			residual = math.Hypot(residual, change.Norm())
		}
	}
	r.Fit = Fit{Rank: n, Objective: square(residual), Distance: residual / math.Sqrt2, Residual: residual}
}

// stack checks the input, and returns D = [I; P] and T = [C; Q].
func stack(c, p, q *mat.Dense) (*lowrank.Measurements, error) {
	if err := fault.Matrix("C", c); err != nil {
		return nil, err
	}
	if err := fault.Square("C", c); err != nil {
		return nil, err
	}
	n, _ := c.Dims()
	in := &lowrank.Measurements{D: identity(n), T: c}
	if p == nil && q == nil {
		return in, nil
	}
	if err := fault.Pair("P", p, "Q", q); err != nil {
		return nil, err
	}
	m, _ := p.Dims()
	in.Below = &lowrank.Measurements{D: p, T: q}
	return in, fault.Sized("P", p, m, n)
}

// unitRows returns f with each row scaled to length 1. A row that is zero to
// rounding has no direction, and gets a new one: its variable is uncorrelated.
func unitRows(f *mat.Dense) *mat.Dense {
	n, r := f.Dims()
	negligible := float64(n) * float.Epsilon * f.Norm()
	out := mat.New(n, r+n)
	width := r
	for i := range n {
		row := f.View(i, 0, 1, r)
		if length := row.Norm(); length > negligible {
			asm.Axpy(1/length, f.Row(i), out.Row(i)[:r])
		} else {
			out.Set(i, width, 1)
			width++
		}
	}
	used := out.View(0, 0, n, width)
	return &used
}
