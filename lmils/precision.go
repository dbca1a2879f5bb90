package lmils

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/space"
)

// measurePrecision fills in the output's Precision from the model. The covariance
// of θ is a sum of outer products, so each variance is a sum of squares.
func (f *fitter) measurePrecision() error {
	t, o, out := &f.task, &f.objective, f.out
	out.precision = Precision{Free: f.model.Free(), Undetermined: f.model.Blind}
	if !f.options.Errors || f.model.Blind > 0 {
		return nil
	}
	out.errors.Reset(t.n, t.n)
	out.thetaErrors, out.leverage = zeros(out.thetaErrors, o.parameters), zeros(out.leverage, len(o.y))
	space.Resize(o.parameters, &o.spread)
	for k, v := range o.level {
		out.leverage[k] = v * v
	}
	change, variances := dense.Flat(&o.a), dense.Flat(&out.errors)
	clear(change)
	for k := range f.model.Free() {
		if f.loop.Cancelled() {
			return cutShort(&f.loop)
		}
		f.model.Spread(o.spread, k, &f.solver)
		for _, e := range o.entries {
			change[int(e.I)*t.order+int(e.J)] += e.V * o.spread[e.K]
		}
		for _, e := range o.entries {
			at := int(e.I)*t.order + int(e.J)
			if int(e.I) < t.n {
				variances[int(e.I)*t.n+int(e.J)%t.n] += change[at] * change[at]
			}
			change[at] = 0
		}
		clear(o.residual)
		for l, v := range o.spread {
			if out.thetaErrors[l] += v * v; t.scalar() {
				asm.Axpy(v, o.phi.Row(l), o.residual)
			}
		}
		for i := range out.leverage {
			out.leverage[i] += o.residual[i] * o.residual[i]
		}
	}
	u := &o.units
	for i, v := range variances {
		variances[i] = math.Ldexp(math.Sqrt(v), u.a-u.residual)
	}
	out.precision.Errors = &out.errors
	for k, e := range u.basis {
		out.thetaErrors[k] = math.Ldexp(math.Sqrt(out.thetaErrors[k]), u.a-e-u.residual)
		out.precision.ThetaErrors = out.thetaErrors
	}
	if t.scalar() {
		out.precision.Leverage = out.leverage
	}
	return nil
}
