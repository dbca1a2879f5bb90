package psdtls

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// Solve fits an X ⪰ 0 to the m×n matrices d and t. With opts.Rank it minimises E
// at that rank, or the measure opts.By up to that rank. A rank above that of T
// counts as T's, and X = 0 if T is zero.
//
// Without a rank it minimises the distance at each rank from 1 up, with T scaled
// to the norm of D so that units do not matter, and returns the answer of least
// [Fit.Score] with the table of the ranks tried.
//
// If MaxIter or the context ends a run, Solve returns the best answer so far, which
// at first is X = 0, and an error that matches [procrustes.ErrIterationLimit] or
// [procrustes.ErrStopped]. Any other error comes with a nil result, and matches
// [ErrDeficient] or an error of package procrustes. The inputs are not changed.
func Solve(ctx context.Context, d, t *mat.Dense, opts *Options) (*Result, error) {
	if err := fault.Pair("D", d, "T", t); err != nil {
		return nil, err
	}
	return new(solver).solve(ctx, &lowrank.Measurements{D: d, T: t}, noBound, opts)
}

// MinRank returns the answer of least rank, from 1 up, whose distance is at most
// maxError: the paper's algorithm 2. opts.By applies the bound to ‖DX−T‖ or to E
// instead. Each rank's answer minimises the measure that is bounded. That search
// is local, so a lower rank is ruled out only if the status is optimal.
//
// If no rank meets the bound, MinRank returns the closest answer and an error
// that matches [procrustes.ErrInfeasible]. Other errors are those of Solve.
func MinRank(ctx context.Context, d, t *mat.Dense, maxError float64, opts *Options) (*Result, error) {
	if !(maxError >= 0) {
		return nil, fault.New("the error bound is "+fault.Number(maxError)+" but must be at least 0", procrustes.ErrOption)
	}
	if opts != nil && opts.Rank != 0 {
		return nil, fault.New("Rank is "+strconv.Itoa(opts.Rank)+", but an error bound leaves the rank to be found: give one of them", procrustes.ErrOption)
	}
	if err := fault.Pair("D", d, "T", t); err != nil {
		return nil, err
	}
	var s solver
	res, err := s.solve(ctx, &lowrank.Measurements{D: d, T: t}, maxError, opts)
	if by := s.opts.By; err == nil && res.by(by) > maxError {
		err = fault.New("no rank brings the "+string(by)+" down to "+fault.Number(maxError)+": the closest is rank "+
			strconv.Itoa(res.Rank)+", with "+fault.Number(res.by(by)), procrustes.ErrInfeasible)
	}
	return res, err
}

// noBound is a bound on the measure that no answer meets.
const noBound = -1

// task says how the rank is found.
type task int

const (
	givenRank task = iota
	chooseRank
	leastRank
)

// solver holds one problem and the workspace for it.
type solver struct {
	lowrank.Algebra
	problem         // that is solved
	whole   problem // the same, before any confinement to the row space of T
	m, n    int
	rankT   int
	task    task
	opts    Options
	run     lowrank.Run

	// The search for the least E.
	full       *answer   // the solution of full rank
	fullFactor mat.Dense // its Z
	newton     lowrank.Newton[point]
	model      model

	// The search for the least distance or residual.
	fitter *lowrank.Fitter // nil if E is minimised
	floor  float64         // a misfit that no rank goes below

	scratch [3]mat.Dense
}

// begin checks the options, and starts the run.
func (s *solver) begin(ctx context.Context, in *lowrank.Measurements, enough float64, given *Options) (err error) {
	s.m, s.n = in.Dims()
	if s.opts, err = resolve(given, s.n); err != nil {
		return err
	}
	// Few measurements confine the search to their span, and then only X is large.
	if err := fault.Addressable("D", s.m, s.n, float64(s.n)*(2*float64(s.n)+32*float64(min(s.m, s.n)))); err != nil {
		return err
	}
	if s.task = leastRank; s.opts.Rank > 0 {
		s.task = givenRank
	} else if enough == noBound {
		s.task = chooseRank
	}
	s.Context, s.run.Tol, s.run.Method = ctx, s.opts.Tol, s.opts.Method.optimiser()
	s.SetThreads(s.opts.Threads)
	s.run.Begin(ctx, s.opts.MaxIter, s.opts.Progress, s.opts.History)
	s.run.Report = func(e float64) { s.run.Loop.Report(s.unscale(e), 0) }
	return nil
}

// minimised returns the measure that each rank's answer minimises.
func (s *solver) minimised() Measure { return cmp.Or(s.opts.By, ByError) }

// prepare reduces the measurements, and finds the answers from which each rank
// starts.
func (s *solver) prepare(in *lowrank.Measurements) (err error) {
	if s.whole.Data, err = s.Compress(in); err != nil {
		return err
	}
	s.whole.order = s.n
	noise := float64(max(s.m, s.n)) * float.Epsilon
	basis, err := s.whole.rowSpace(&s.Algebra, noise)
	if err != nil {
		return err
	}
	s.problem = s.whole.confined(&s.Algebra, basis)
	if s.rankT = s.order; s.rankT == 0 {
		return nil
	}
	// The least distance or residual may need directions in which T vanishes. They
	// are open to it, unless D vanishes somewhere too.
	if basis != nil && s.minimised() != ByError && s.task != chooseRank && s.whole.checkD(&s.Algebra, noise) == nil {
		s.problem = s.whole
		return s.prepareMisfit()
	}
	if err := s.checkD(&s.Algebra, noise); err != nil {
		return err
	}
	if s.minimised() == ByError || s.task != givenRank {
		err = s.solveFullRank()
	}
	if err != nil || s.minimised() == ByError {
		return err
	}
	return s.prepareMisfit()
}

func (s *solver) solve(ctx context.Context, in *lowrank.Measurements, enough float64, opts *Options) (*Result, error) {
	if err := s.begin(ctx, in, enough, opts); err != nil {
		return nil, err
	}
	var (
		best  *answer
		table []Fit
	)
	err := s.prepare(in)
	switch {
	case err != nil:
		if best, err = s.full, s.run.Failure(err); best != nil {
			s.qualify(best)
		}
	case s.rankT == 0:
	case s.task == givenRank:
		best, err = s.solveRank(min(s.opts.Rank, s.rankT), nil, nil)
	default:
		best, table, err = s.sweep(enough)
	}
	if err != nil {
		return nil, err
	}
	if best == nil {
		norm := in.NormT()
		best, s.basis = &answer{y: mat.New(s.n, 0), fit: Fit{Distance: norm, Residual: norm, Status: procrustes.Optimal}}, nil
	}
	s.run.Start(best.Value)
	res, err := s.result(best)
	if err != nil {
		return nil, err
	}
	res.Table = table
	res.Status, err = s.run.Outcome(res.Status)
	return res, err
}

// result converts an answer to the caller's units and coordinates.
func (s *solver) result(a *answer) (*Result, error) {
	res := &Result{
		A: new(mat.Dense), Vectors: a.y, Minimised: s.minimised(), Unbounded: a.misfit != nil && a.misfit.Capped > 0,
		Fit: a.fit, LowerBound: s.unscale(a.bound), Gradient: a.gradient,
		RankT: s.rankT, Method: s.opts.Method, History: slices.Clone(s.run.Loop.History),
	}
	if a == s.full {
		res.Minimised = ByError
	}
	res.Iterations = s.run.Loop.Iterations
	if s.basis != nil {
		res.Vectors = new(mat.Dense)
		s.Mul(res.Vectors, s.basis, plain, a.y, plain)
	}
	var ok bool
	if res.Factor, res.Values, ok = lowrank.Factor(res.Vectors, a.values, s.TExp-s.DExp); !ok {
		return nil, fault.New("D and T differ so much in size that X is outside the range of float64", procrustes.ErrRange)
	}
	s.Gram(res.A, res.Factor, plain)
	return res, nil
}
