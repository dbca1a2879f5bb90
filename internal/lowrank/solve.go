package lowrank

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
)

// DefaultTol is every solver's default tolerance.
const DefaultTol = 1e-10

// Solve minimises ‖AX−B‖² over the symmetric A ⪰ 0 of at most that rank. Its
// input, options and errors are those of [psdp.Solve], which it calls first.
//
// The lower bound and the dual are those of that convex problem. The status is
// optimal only if the objective meets the bound, and otherwise stationary. The
// iterations and the progress count the convex method's steps and then Newton's,
// and MaxIter bounds their sum.
func Solve(ctx context.Context, x, b *mat.Dense, rank int, opts *procrustes.Options) (*procrustes.Result, error) {
	if err := fault.Matrix("X", x); err != nil {
		return nil, err
	}
	n, _ := x.Dims()
	o, err := checkRank(rank, n, opts)
	if err != nil {
		return nil, err
	}
	res, err := psdp.Solve(ctx, x, b, &o)
	if res == nil || res.Rank <= rank {
		return res, err
	}
	s := newSearch(ctx, &o, &res.Report, 1)
	if res.Factor, err = s.constrain(x, b, res.Factor, rank); err != nil {
		return nil, err
	}
	s.Gram(res.A, res.Factor, plain)
	return res, s.finish(res.A)
}

// checkRank returns the options, unless they or the order n rule out that rank.
func checkRank(rank, n int, given *procrustes.Options) (o procrustes.Options, err error) {
	if given != nil {
		o = *given
	}
	return o, CheckRank(rank, n, o.MinEig)
}

// CheckRank returns an error unless an n×n matrix whose eigenvalues are at least
// minEig can be held to that rank.
func CheckRank(rank, n int, minEig float64) error {
	switch {
	case rank < 1 || rank > n:
		return fault.New("Rank is "+strconv.Itoa(rank)+" but must be from 1 to "+strconv.Itoa(n), procrustes.ErrOption)
	case rank < n && minEig > 0:
		return fault.New("Rank cannot go with MinEig: a floor on the eigenvalues makes the rank "+strconv.Itoa(n), procrustes.ErrOption)
	}
	return nil
}

// search continues a convex solve whose answer has too high a rank, and turns its
// report into that of the constrained problem.
type search struct {
	Algebra
	run    Run
	opts   *procrustes.Options
	report *procrustes.Report
	copies int // 2 for the real form of a complex problem, where all comes twice
	data   Data
}

func newSearch(ctx context.Context, o *procrustes.Options, report *procrustes.Report, copies int) *search {
	s := &search{opts: o, report: report, copies: copies}
	s.Context, s.run.Tol = ctx, cmp.Or(o.Tol, DefaultTol)
	s.SetThreads(o.Threads)
	s.run.Continue(ctx, o.MaxIter, o.Progress, o.History, report.Iterations)
	s.run.Report = func(value float64) { s.run.Loop.Report(s.unscale(value), report.LowerBound) }
	return s
}

// unscale converts a misfit to the caller's objective.
func (s *search) unscale(value float64) float64 {
	return math.Ldexp(value/float64(s.copies), 2*s.data.TExp)
}

// constrain returns a factor of at most that rank, given that of the convex
// answer. If the context ends before there is a start, the factor is empty.
func (s *search) constrain(x, b, convex *mat.Dense, rank int) (*mat.Dense, error) {
	n, _ := x.Dims()
	in := &Measurements{D: x, T: b, Op: transposed, Ridge: s.opts.Ridge}
	for range s.copies {
		in.Weights = append(in.Weights, s.opts.Weights...)
	}
	fit, err := s.descend(in, convex, rank)
	if err != nil {
		// Of A = 0 the objective is the weighted ‖B‖², which needs no reduction.
		s.data = Data{}
		s.report.Rank, s.report.Objective, s.report.RelativeError = 0, square(in.NormT())/float64(s.copies), 1
		return mat.New(n, 0), s.run.Failure(err)
	}
	factor, _, ok := Factor(fit.Y, fit.Values, s.data.TExp-s.data.DExp)
	if !ok {
		return nil, fault.New("X and B differ so much in size that A is outside the range of float64", procrustes.ErrRange)
	}
	s.report.Status, s.report.Rank, s.report.Attained = fit.Status, len(fit.Values)/s.copies, fit.Capped == 0
	return factor, nil
}

// descend reduces the measurements, and runs a fitter on them.
func (s *search) descend(in *Measurements, convex *mat.Dense, rank int) (fit *Fit, err error) {
	if s.data, err = s.Compress(in); err != nil {
		return nil, err
	}
	data := s.data
	goal := Goal{Bound: math.Ldexp(s.report.LowerBound, -2*data.TExp) * float64(s.copies), Paired: s.copies == 2}
	if !fault.Finite(goal.Bound) || s.report.LowerBound < 0x1p-1022 {
		goal.Bound = 0 // it has lost its digits to overflow or underflow
	}
	_, n := data.D.Dims()
	deficient := s.copies*s.report.RankX < n
	if deficient {
		goal.Slack = cmp.Or(s.opts.Slack, DefaultSlack) * math.Sqrt(float.Epsilon) // a cap that the ridges never reach
		if err = s.makeRoomForRidge(&data, s.copies*s.report.RankX); err != nil {
			return nil, err
		}
	}
	start, shift := convex.Clone(), data.DExp-data.TExp
	dense.Ldexp(start, shift>>1)
	dense.Scale(start, math.Sqrt(float64(1+shift&1)))
	f, err := NewFitter(&s.Algebra, &s.run, &data, goal, start)
	if err != nil {
		return nil, err
	}
	if deficient {
		return f.solveByRidges(rank, cmp.Or(s.opts.Slack, DefaultSlack))
	}
	return f.Solve(rank, nil, nil)
}

// finish measures a as it is stored, completes the report, and returns the error
// of a run that was cut short.
func (s *search) finish(a *mat.Dense) (err error) {
	r, p := s.report, &s.data
	if rows, n := p.D.Dims(); rows > 0 {
		scaled, residual := a.Clone(), p.T.Clone()
		dense.Ldexp(scaled, p.DExp-p.TExp)
		s.Product.Mul(residual, 1, &p.D, plain, scaled, plain, -1)
		if s.opts.Ridge > 0 {
			rows -= n
		}
		measured := residual.View(0, 0, rows, n)
		r.Objective, r.RelativeError = s.unscale(dense.Squares(residual)), measured.Norm()/p.TNorm
		if r.Status == procrustes.Optimal && r.Objective-r.LowerBound > s.run.Tol*max(r.Objective, s.unscale(float.Epsilon*square(p.TNorm))) {
			r.Status = procrustes.Stationary
		}
	}
	r.Method, r.LowerBound = procrustes.Newton, min(r.LowerBound, r.Objective)
	r.Iterations, r.History = s.run.Loop.Iterations, append(r.History, s.run.Loop.History...)
	r.Status, err = s.run.Outcome(r.Status)
	return err
}
