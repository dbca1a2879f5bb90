package lmils

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// Solve returns the matrix A that has the problem's structure and fits its data
// best. opts may be nil.
//
// Constraints that contradict each other give an [*InfeasibleError], and data
// that do not determine A give an [*UndeterminedError]. X and B with no structure
// but a floor go to psdp or nspsdp, which have answers for such data too.
func Solve[M Matrix](ctx context.Context, p *Problem[M], opts *Options) (*Result[M], error) {
	return solve(ctx, new(fitter), p, opts, new(Result[M]))
}

// Solver solves in a loop. After its first solve, or [Solver.Reserve], another of
// the same size, structure and options allocates nothing, whatever the data, as
// long as it runs on one thread and succeeds. A result is valid until the
// Solver's next call.
//
// The zero value is ready. A Solver must not be copied or used by two goroutines
// at once; separate Solvers are independent.
type Solver[M Matrix] struct {
	fitter fitter
	result Result[M]
}

// Solve is the function [Solve] in the Solver's memory.
func (s *Solver[M]) Solve(ctx context.Context, p *Problem[M], opts *Options) (*Result[M], error) {
	s.fitter.reused = true
	return solve(ctx, &s.fitter, p, opts, &s.result)
}

// Reserve takes the memory for problems like p, so that not even the first solve
// allocates; only complex X and B with no structure take some at their first
// solve. It fails for a bad problem or option, or with [ErrMemory].
func (s *Solver[M]) Reserve(p *Problem[M], opts *Options) error {
	s.fitter.reused = true
	if err := begin(&s.fitter, p, opts); err != nil {
		return err
	}
	_, err := s.fitter.admit(s.fitter.route(), 0)
	return err
}

func begin[M Matrix](f *fitter, p *Problem[M], opts *Options) (err error) {
	if err := load(&f.task, p); err != nil {
		return err
	}
	f.options, err = settle(opts)
	return err
}

func solve[M Matrix](ctx context.Context, f *fitter, p *Problem[M], opts *Options, r *Result[M]) (*Result[M], error) {
	if err := begin(f, p, opts); err != nil {
		return nil, err
	}
	found, err := f.solve(ctx)
	if !found {
		return nil, err
	}
	out := f.out
	*r = Result[M]{A: matrixOf[M](&out.a), Offset: out.offset, Precision: out.precision, Report: out.report}
	if f.options.Dual {
		r.Dual = matrixOf[M](&out.dual)
	}
	if len(p.Basis) > 0 {
		r.Theta = out.theta
	}
	return r, err
}

// fitter holds all the memory of a solve.
type fitter struct {
	task    task
	options Options

	data      data
	objective objective
	model     lmi.Model
	solver    lmi.Solver
	loop      loop.Loop

	delegate delegate
	spectral spectral
	freeFit  freeFit

	reused            bool // whether to reserve all that other data might need
	reserved, counted demand
	need              int64 // the bytes of counted

	out *output // apart, so that a result does not keep the rest alive
}

// output is what a result points to.
type output struct {
	a, dual                      buffer
	theta, thetaErrors, leverage []float64
	errors                       mat.Dense
	offset                       float64
	precision                    Precision
	report                       procrustes.Report
}

// route is a way to solve a problem.
type route int

const (
	byIteration   route = iota + 1
	byDelegation        // X and B with no structure but a floor
	byEigenvalues       // the nearest matrix, with only a trace, a floor and a ceiling
	byFreeFit           // the only hope of a problem that is too large to iterate on
)

func (f *fitter) route() route {
	t := &f.task
	switch {
	case f.options.Errors || t.known.given() || t.pattern != nil || t.width() < t.n-1 || t.toeplitz ||
		t.basis.len() > 0 || t.nullVectors.given() || t.inertia:
	case t.x.given() && t.trace == 0 && t.ceiling == 0 && (t.noise == nil || t.floor == 0 && !t.nonsymmetric):
		return byDelegation
	case t.target.given() && t.entryWeights == nil && t.target.complete():
		return byEigenvalues
	}
	return byIteration
}

// solve solves f.task, and reports whether f.out holds an answer.
func (f *fitter) solve(ctx context.Context) (found bool, err error) {
	t := &f.task
	d, tooLarge := f.admit(f.route(), 0)
	if tooLarge != nil && d.route != byFreeFit {
		return false, tooLarge
	}
	if err := f.load(ctx, largest(t.y)); err != nil {
		return false, err
	}
	switch d.route {
	case byDelegation:
		return f.solveByDelegation(ctx)
	case byEigenvalues:
		return f.solveByEigenvalues(ctx)
	}
	if err := f.layOut(t.y); err != nil {
		return false, err
	}
	if d.freeFit {
		if found, err := f.fitFreely(); found || err != nil {
			return found, err
		}
	}
	if tooLarge != nil {
		return false, tooLarge
	}
	if found, err = f.solveByIteration(); !found {
		err = f.confirm(ctx, err)
	}
	return found, err
}

func (f *fitter) solveByIteration() (found bool, err error) {
	t, o := &f.task, &f.objective
	if err := f.prepare(); err != nil {
		return false, err
	}
	solution := f.solver.Solve(&f.model, o, o.goal(f.options.Tol), &f.loop)
	if solution.Outcome == lmi.Infeasible {
		return false, t.infeasible(&f.model, &f.solver)
	}
	status, err := conclude(&solution, &f.loop)
	if !solution.Found {
		return false, err
	}
	f.out.theta = zeros(f.out.theta, len(solution.Theta))
	o.Evaluate(solution.Theta, f.out.theta) // for the misfit; the gradient is not wanted
	f.report(status, solution.Objective, solution.LowerBound)
	if f.out.report.Rank = t.n; t.floor == 0 {
		f.out.report.Rank = f.solver.Rank(&f.model, 0) / t.parts()
	}
	offset, overflow := o.offset(solution.Theta)
	if f.out.offset = offset; overflow != nil {
		return false, overflow
	}
	if f.options.Dual {
		f.solver.Dual(&o.slope, &f.model, 0)
		f.setDual(&o.slope)
	}
	if err := o.realize(t, solution.Theta); err != nil {
		return false, err
	}
	if err := f.setAnswer(&o.a); err != nil {
		return false, err
	}
	if err := f.data.units.restore(f.out.theta, solution.Theta); err != nil {
		return false, err
	}
	return true, err
}

// load starts a run, and takes the data in their units.
func (f *fitter) load(ctx context.Context, measured float64) error {
	if err := f.task.checkBounds(); err != nil {
		return err
	}
	f.beginLoop(ctx)
	f.out.offset, f.out.precision = 0, Precision{}
	if err := f.data.units.choose(&f.task, measured); err != nil {
		return err
	}
	f.data.load(&f.task)
	f.objective.attach(&f.data, f.task.order, f.options.Threads)
	return nil
}

func (f *fitter) beginLoop(ctx context.Context) {
	if f.loop.Begin(ctx, f.options.steps(), f.options.Progress); f.options.History {
		f.loop.Record()
	}
}

// layOut chooses the parameters, and states the objective for the values y.
func (f *fitter) layOut(y []float64) error {
	if err := f.data.build(&f.task, &f.data.units); err != nil {
		return err
	}
	f.data.loadRows(&f.task)
	f.objective.setY(y)
	return nil
}

// prepare builds the model.
func (f *fitter) prepare() error {
	t, d, o := &f.task, &f.data, &f.objective
	d.setBlocks(&f.model, t)
	f.solver.SetThreads(f.options.Threads)
	f.model.Begin(o, d.parameters, &f.solver)
	if err := d.setEqualities(&f.model, t, o.row[:2*t.order]); err != nil {
		return err
	}
	switch f.model.Finish(o, &f.solver, &f.loop) {
	case lmi.Ready:
		return f.measurePrecision()
	case lmi.Infeasible:
		return t.infeasible(&f.model, &f.solver)
	case lmi.Undetermined:
		e := &UndeterminedError{f.model.Blind, "A", "measure more, or set Ridge, with a Prior if you have one"}
		if t.ridge > 0 {
			e.remedy = "Ridge is too small to matter"
		}
		if t.ridge > 0 && t.basis.len() > 0 {
			e.remedy += ", or the matrices of Basis are not independent"
		}
		return e
	}
	return cutShort(&f.loop)
}
