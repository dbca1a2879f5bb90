package estimate

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/cone"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// A fitted is a solver's answer, with what the statistics need to know of it.
type fitted[M Matrix] struct {
	Result[M]
	// parameters counts the numbers that were fitted, a complex one as one.
	parameters float64
	// free is the free fit, with D the noise over its largest, if the solver had it
	// to hand.
	free *regression
	// precision is lmils's, if that was the solver.
	precision lmils.Precision
}

// solve chooses the solver, and returns its answer in the caller's coordinates.
func (j *job[M]) solve(opts procrustes.Options) (*fitted[M], error) {
	if j.o.Structure.Constrains() {
		return j.solveStructured(opts, j.o.wantsPrecision(j.order()))
	}
	if j.o.isPlain() && j.x != nil {
		opts.Weights = j.d.weights
		return j.call(j.x, j.b, &opts)
	}
	p, err := j.pose()
	if err != nil {
		return nil, err
	}
	if opts, err = p.options(opts, j.order()); err != nil {
		return nil, err
	}
	fit, cutShort := j.call(measurements[M](p.x), measurements[M](p.b), &opts)
	if fit == nil {
		return nil, cutShort
	}
	if err := restore(p, &fit.Result, opts.Threads); err != nil {
		return nil, err
	}
	fit.RelativeError = j.relativeError(fit.A)
	if j.o.Ridge > 0 || p.floor > 0 { // the solver took these for data
		fit.free = nil
	} else if fit.free != nil {
		fit.free.unweigh(j.g, j.scale())
	}
	return fit, cutShort
}

// relativeError returns ‖S⁻¹(AX−B)‖/‖S⁻¹B‖, or the numerator if B is zero.
func (j *job[M]) relativeError(a M) float64 {
	misfit, size := norm(quotients(j.g.misfit(realForm(a)), j.scale())), norm(quotients(rowNorms(j.g.b), j.scale()))
	if size == 0 {
		return misfit
	}
	return misfit / size
}

// call solves a plain problem.
func (j *job[M]) call(x, b M, opts *procrustes.Options) (*fitted[M], error) {
	e := engine.Once()
	res, err := solvePlain(j.d.work, e, &j.o, x, b, opts)
	if res == nil {
		return nil, err
	}
	fit := &fitted[M]{Result: *res, parameters: j.parameters(res.RankX)}
	if p := e.Reduced(); p != nil && j.d.stopped() == nil {
		fit.free = j.d.regressionOf(p)
	}
	return fit, err
}

// solvePlain solves with the cone and the rank of o. It uses e unless there is a rank.
func solvePlain[M Matrix](w work, e *engine.Engine, o *Options[M], x, b M, opts *procrustes.Options) (res *Result[M], err error) {
	if x, isComplex := any(x).(*mat.Complex); isComplex {
		var r *procrustes.ComplexResult
		if b := any(b).(*mat.Complex); o.Rank > 0 {
			r, err = lowrank.SolveComplex(w.ctx, x, b, o.Rank, opts)
		} else {
			r, err = engine.DetachComplex(e.SolveComplex(w.ctx, o.cone(), x, b, opts))
		}
		if r == nil {
			return nil, err
		}
		return any(&Result[*mat.Complex]{Report: r.Report, A: r.A, Factor: r.Factor, Dual: r.Dual}).(*Result[M]), err
	}
	var r *procrustes.Result
	if x, b := any(x).(*mat.Dense), any(b).(*mat.Dense); o.Rank > 0 {
		r, err = lowrank.Solve(w.ctx, x, b, o.Rank, opts)
	} else {
		r, err = engine.Detach(e.Solve(w.ctx, o.cone(), x, b, opts))
	}
	if r == nil {
		return nil, err
	}
	return any(&Result[*mat.Dense]{Report: r.Report, A: r.A, Factor: r.Factor, Dual: r.Dual}).(*Result[M]), err
}

// parameters counts the numbers in A that data of this rank determine.
func (j *job[M]) parameters(rankX int) float64 {
	n, r := float64(j.order()), min(float64(rankX), j.d.used()-indicator(j.o.Offset))
	if j.o.Rank > 0 {
		r = min(r, float64(j.o.Rank))
	}
	switch {
	case j.o.Nonsymmetric:
		return r * n
	case j.d.parts == 2:
		return r*n - r*r/2
	}
	return r*n - r*(r-1)/2
}

// cone returns the set in which A lies.
func (o *Options[M]) cone() engine.Cone {
	if o.Nonsymmetric {
		return new(cone.Nonsymmetric)
	}
	return new(cone.Symmetric)
}
