package corr

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// Solve returns the correlation matrix nearest to the n×n matrix c. A c that is
// already valid comes back unchanged, bit for bit. The inputs are not changed.
//
// If MaxIter or the context ends the run, Solve returns the best feasible matrix
// so far and an error that matches [procrustes.ErrIterationLimit] or
// [procrustes.ErrStopped]. Any other error comes with a nil result. It matches
// [procrustes.ErrInfeasible] if the fixed entries are proven impossible, and
// otherwise [ErrUndecided] or another error of package procrustes.
func Solve(ctx context.Context, c *mat.Dense, opts *Options) (*Result, error) {
	if err := fault.Matrix("C", c); err != nil {
		return nil, err
	}
	if err := fault.Square("C", c); err != nil {
		return nil, err
	}
	n, _ := c.Dims()
	o, err := resolve(opts, n)
	if err != nil {
		return nil, err
	}
	solve := solveUnit
	if o.FreeDiagonal {
		solve = solveFree
	}
	res, err := solve(ctx, c, &o)
	if res != nil {
		res.compare(c)
	}
	return res, err
}

// solveUnit solves the problem with a unit diagonal.
func solveUnit(ctx context.Context, c *mat.Dense, o *Options) (*Result, error) {
	n, _ := c.Dims()
	s := new(solver)
	if err := s.set(c, o, make([]bool, n)); err != nil {
		return nil, err
	}
	res, err := s.solve(ctx, o)
	if res != nil {
		for i := range n {
			res.A.Set(i, i, 1)
		}
		res.Covariance = looksLikeCovariance(c)
		if o.Rank > 0 {
			return s.constrainRank(res, err, o)
		}
	}
	return res, err
}

// solve solves the problem that was set. The result's A is Y, without the floor.
func (s *solver) solve(ctx context.Context, o *Options) (res *Result, err error) {
	s.ctx, s.tol, s.opts = ctx, o.Tol, o
	s.setThreads(o.Threads)
	s.loop.Begin(ctx, o.MaxIter, o.Progress)
	if o.History {
		s.loop.Record()
	}
	if err := s.run(); err != nil {
		return nil, err
	}
	res = &Result{
		A: s.best.Clone(), Status: procrustes.Optimal, Method: cmp.Or(s.method, procrustes.ADMM),
		Objective: s.unscale(s.bestExcess), LowerBound: s.unscale(min(s.lower, s.bestExcess)),
		Iterations: s.loop.Iterations, History: slices.Clone(s.loop.History),
	}
	if !s.optimal() {
		res.Status, err = s.loop.Outcome(procrustes.RoundingLimited)
	}
	return res, err
}

// solver holds one problem and the state of its solve.
type solver struct {
	problem
	workspace
	ctx    context.Context
	tol    float64
	opts   *Options
	loop   loop.Loop
	method procrustes.Method // that took over from the splitting, if any did

	deviations []float64 // by which the matrix was standardised, or nil

	groups []*group
	single []int      // the variables in no group
	null   *mat.Dense // of all groups
	spread float64    // the largest of theirs, and at least 1
	// barelyRegular says that the interior-point method would take a regular fixed
	// block for singular, so that its bound is that of another problem.
	barelyRegular bool
	factors       []float64 // of normalize; 1 within a group

	first, best       mat.Dense // feasible
	bestExcess, lower float64
	lowerError        float64 // the rounding in lower

	trial   mat.Dense
	squares [5]mat.Dense
}

// run leaves the answer in s.best.
func (s *solver) run() error {
	// No matrix is nearer than the clipped target, so if that is valid it wins.
	dense.Assign(&s.best, &s.c)
	s.pin(&s.best)
	if s.semidefinite(&s.best) {
		s.loop.Report(s.unscale(0), s.unscale(0))
		return nil
	}
	s.groups, s.single = s.findGroups()
	s.factors = slices.Repeat([]float64{1}, s.n)
	if err := s.firstFeasible(); err != nil {
		return err
	}
	dense.Assign(&s.best, &s.first)
	s.null, s.bestExcess = s.nullSpace(), s.excess(&s.best)
	s.loop.Report(s.unscale(s.bestExcess), s.unscale(0))
	return s.iterate()
}

// allowed returns the gap to aim for. It is relative to the excess alone, so
// that a large base, as from a covariance matrix, does not spoil the answer.
func (s *solver) allowed(excess float64) float64 {
	return s.tol * max(excess, eps*min(s.size, float64(s.n)*float64(s.n)))
}

// gap returns how far s.best may be from optimal. It is PSD only to rounding, so
// it may come nearer the bound than that proves.
func (s *solver) gap() float64 { return max(s.bestExcess-s.lower, s.lowerError) }

// optimal reports whether the gap is within Tol of the whole objective.
func (s *solver) optimal() bool { return s.gap() <= s.tol*max(s.base+s.bestExcess, eps*s.size) }

func (s *solver) converged() bool { return s.gap() <= s.allowed(s.bestExcess) }

// iterate runs the splitting. Its first step projects the clipped target.
func (s *solver) iterate() error {
	if s.converged() || !s.loop.Next() {
		return nil
	}
	s.pose(&s.w, &s.c, s.null)
	s.weighted.Diagonal, s.weighted.Scale = s.diagonalBounds(s.bestExcess), s.deviations
	dense.Assign(&s.trial, &s.c)
	s.pin(&s.trial)
	if err := s.splitter.StartAt(&s.trial, nil, s.firstRho()); err != nil {
		return err
	}
	return s.splitter.Run(&s.loop, &reviewer{judge: newJudge(s)})
}

// firstRho balances Λ against Y. It is a typical weight, times the factor by
// which the target exceeds the bound.
func (s *solver) firstRho() float64 {
	var logs, count, pull, weight float64
	for i := range s.n {
		for j, w := range s.w.Row(i)[:i+1] {
			if w > 0 && !splitting.IsFixed(w) {
				if logs += math.Log(w); s.deviations != nil {
					logs -= 2 * math.Log(s.deviations[i]*s.deviations[j])
				}
				count++
				pull += w * square(s.c.At(i, j))
				weight += w
			}
		}
	}
	return math.Exp(logs/count) * max(1, math.Sqrt(pull/weight)/s.bound)
}
