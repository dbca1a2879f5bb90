package estimate

import (
	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/cone"
	"github.com/procrustes/procrustes/internal/engine"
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
}

// solve chooses the solver, and returns its answer in the caller's coordinates.
func (j *job[M]) solve(opts procrustes.Options) (*fitted[M], error) {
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
	fit := new(fitted[M])
	var failure error
	switch res := any(&fit.Result).(type) {
	case *Result[*mat.Dense]:
		r, err := engine.Detach(e.Solve(j.d.ctx, j.o.cone(), any(x).(*mat.Dense), any(b).(*mat.Dense), opts))
		if r == nil {
			return nil, err
		}
		res.Report, res.A, res.Factor, res.Dual, failure = r.Report, r.A, r.Factor, r.Dual, err
	case *Result[*mat.Complex]:
		r, err := engine.DetachComplex(e.SolveComplex(j.d.ctx, j.o.cone(), any(x).(*mat.Complex), any(b).(*mat.Complex), opts))
		if r == nil {
			return nil, err
		}
		res.Report, res.A, res.Factor, res.Dual, failure = r.Report, r.A, r.Factor, r.Dual, err
	}
	fit.parameters = j.parameters(fit.RankX)
	if p := e.Reduced(); p != nil && j.d.stopped() == nil {
		fit.free = j.d.regressionOf(p)
	}
	return fit, failure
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
