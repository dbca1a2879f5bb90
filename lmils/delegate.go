package lmils

import (
	"context"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
)

// delegate hands AX ≈ B without a structure to psdp or nspsdp. The ridge term is
// n more measurements, X = I and B = Prior, of weight Ridge. Noise is the same
// problem in S⁻¹AS⁻¹, SX and S⁻¹B.
type delegate struct {
	symmetric    psdp.Solver
	nonsymmetric nspsdp.Solver
	options      procrustes.Options
	x, b         buffer
	weights      []float64
}

// extraColumns returns how many measurements stand for the ridge term.
func (t *task) extraColumns() int {
	if t.ridge > 0 && (t.prior.given() || t.noise != nil) {
		return t.n
	}
	return 0
}

// sigma returns the noise of row i.
func (t *task) sigma(i int) float64 {
	if t.noise == nil {
		return 1
	}
	return t.noise[i]
}

// setOptions sets all of the options but the weights.
func (d *delegate) setOptions(t *task, o *Options) {
	d.options = procrustes.Options{
		Tol: o.Tol, MaxIter: o.MaxIter, Threads: o.Threads, Dual: o.Dual, Progress: o.Progress, History: o.History,
		MinEig: t.floor,
	}
	if t.extraColumns() == 0 {
		d.options.Ridge = t.ridge
	}
}

// measurements returns the X and B to hand on, and sets their weights.
func (d *delegate) measurements(t *task) (x, b operand) {
	m, all := t.measurements, t.measurements+t.extraColumns()
	if d.options.Weights = t.weights; all == m && t.noise == nil {
		return t.x, t.b
	}
	x, b = d.x.reset(t.n, all, t.complex), d.b.reset(t.n, all, t.complex)
	d.weights = zeros(d.weights, all)
	d.options.Weights = d.weights
	for k := range all {
		if d.weights[k] = 1; k >= m {
			d.weights[k] = t.ridge
		}
	}
	copy(d.weights, t.weights)
	for i := range t.n {
		s := t.sigma(i)
		for k := range m {
			x.set(i, k, scaled(t.x.at(i, k), s))
			b.set(i, k, scaled(t.b.at(i, k), 1/s))
		}
		if all > m {
			x.set(i, m+i, complex(s, 0))
		}
		for k := 0; k < t.n && t.prior.given(); k++ {
			b.set(i, m+k, scaled(t.prior.at(i, k), 1/s))
		}
	}
	return x, b
}

// solve returns the answer and its multiplier. The report is nil if there is none.
func (d *delegate) solve(ctx context.Context, t *task) (a, dual operand, report *procrustes.Report, err error) {
	x, b := d.measurements(t)
	var (
		realResult    *procrustes.Result
		complexResult *procrustes.ComplexResult
	)
	switch {
	case t.complex && t.nonsymmetric:
		complexResult, err = d.nonsymmetric.SolveComplex(ctx, x.complex, b.complex, &d.options)
	case t.complex:
		complexResult, err = d.symmetric.SolveComplex(ctx, x.complex, b.complex, &d.options)
	case t.nonsymmetric:
		realResult, err = d.nonsymmetric.Solve(ctx, x.real, b.real, &d.options)
	default:
		realResult, err = d.symmetric.Solve(ctx, x.real, b.real, &d.options)
	}
	if r := realResult; r != nil {
		return operandOf(r.A), operandOf(r.Dual), &r.Report, err
	}
	if r := complexResult; r != nil {
		return operandOf(r.A), operandOf(r.Dual), &r.Report, err
	}
	return a, dual, nil, err
}

func (f *fitter) solveByDelegation(ctx context.Context) (found bool, err error) {
	t, o, out := &f.task, &f.objective, f.out
	f.delegate.setOptions(t, &f.options)
	a, dual, report, err := f.delegate.solve(ctx, t)
	if report == nil {
		return false, err
	}
	answer := out.a.reset(t.n, t.n, t.complex)
	var multiplier operand
	if f.options.Dual {
		multiplier = out.dual.reset(t.n, t.n, t.complex)
	}
	for i := range t.n {
		for j := range t.n {
			s := t.sigma(i) * t.sigma(j)
			if answer.set(i, j, scaled(a.at(i, j), s)); dual.given() {
				multiplier.set(i, j, scaled(dual.at(i, j), 1/s))
			}
		}
	}
	if math.IsInf(answer.largest(), 0) || !answer.complete() {
		return false, errTooLarge
	}
	out.report = *report
	if t.extraColumns() > 0 {
		answer.form(&o.a, -o.units.a)
		o.ofMatrix(&o.a, nil)
		out.report.RelativeError = o.relativeError()
	}
	free, _ := t.count()
	out.precision.Free = int(free)
	return true, err
}
