package estimate

import (
	"context"
	"errors"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/mat"
)

// Verdict judges a matrix that was made elsewhere.
type Verdict struct {
	procrustes.Verdict
	// Violations words each part of the structure that the matrix breaks.
	Violations []string
	// Noise, Outliers and Warnings are as in [Result].
	Noise    []float64
	Outliers []int
	Warnings []Warning
}

// Check judges the matrix a by the problem that [Solve] would solve: whether it is
// feasible, and how far from optimal. With Offset, a gets the offset that suits it
// best. If the solve is cut short, its error comes beside the verdict.
func Check[M Matrix](ctx context.Context, x, b, a M, opts *Options[M]) (*Verdict, error) {
	j, err := newJob(ctx, x, b, opts)
	if err != nil {
		return nil, err
	}
	var c checker
	c.apart(j.o.Rank > 0, "Rank", "a check", "only a convex problem has an optimum to judge by")
	if c.Err != nil {
		return nil, c.Err
	}
	if err := checkSquare("A", a, j.order()); err != nil {
		return nil, err
	}
	if err := j.prepare(); err != nil {
		return nil, err
	}
	v, cutShort := j.check(a)
	if v == nil {
		return nil, cutShort
	}
	fit := &fitted[M]{Result: Result[M]{Report: v.Best, Warnings: j.warnings}, parameters: j.parameters(v.Best.RankX)}
	if err := j.diagnose(fit); err != nil && !errors.Is(err, procrustes.ErrStopped) {
		return nil, err
	}
	v.Noise, v.Outliers, v.Warnings = j.outputNoise(), j.outliers, fit.Warnings
	return v, cutShort
}

func (j *job[M]) check(a M) (*Verdict, error) {
	opts := j.o.Options
	if j.o.isPlain() {
		opts.Weights = j.d.weights
		return j.callCheck(j.x, j.b, a, &opts)
	}
	p, err := j.pose()
	if err != nil {
		return nil, err
	}
	if opts, err = p.options(opts, j.order()); err != nil {
		return nil, err
	}
	v, cutShort := j.callCheck(measurements[M](p.x), measurements[M](p.b), inner(p, a), &opts)
	if v == nil {
		return nil, cutShort
	}
	// The objectives carry over from the posed problem, but the geometry does not.
	best, err := j.solve(quietly(j.o.Options))
	if best == nil {
		return nil, err
	}
	form := realForm(a)
	sym := mat.New(form.Dims())
	size := form.Norm()
	dense.Split(sym, form)
	v.Best.RelativeError, v.Distance, v.Asymmetry = best.RelativeError, distance(a, best.A), ratio(form.Norm(), size)
	if v.MinEig, err = leastEigenvalue(sym, opts.Threads); err != nil {
		return nil, err
	}
	return v, cutShort
}

func (j *job[M]) callCheck(x, b, a M, opts *procrustes.Options) (*Verdict, error) {
	var v *procrustes.Verdict
	var err error
	if parts[M]() == 2 {
		v, err = engine.CheckComplex(j.d.ctx, j.o.cone(), any(x).(*mat.Complex), any(b).(*mat.Complex), any(a).(*mat.Complex), opts)
	} else {
		v, err = engine.Check(j.d.ctx, j.o.cone(), any(x).(*mat.Dense), any(b).(*mat.Dense), any(a).(*mat.Dense), opts)
	}
	if v == nil {
		return nil, err
	}
	return &Verdict{Verdict: *v}, err
}
