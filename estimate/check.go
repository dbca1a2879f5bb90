package estimate

import (
	"cmp"
	"context"
	"errors"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// Verdict judges a matrix that was made elsewhere.
type Verdict struct {
	procrustes.Verdict
	// Violations words each part of the structure that the matrix breaks.
	Violations []string
	// Noise is as in [Result].
	Noise []float64
	// Outliers is as in [Result].
	Outliers []int
	// Warnings is as in [Result].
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
	v.Noise, v.Outliers, v.Warnings = j.outputNoise(), j.outliers, j.warnings
	best := &fitted[M]{Result: Result[M]{Report: v.Best}, parameters: j.parameters(v.Best.RankX)}
	if !j.o.isPlain() || j.o.Structure.Constrains() { // a check keeps its own answer to itself
		if best, err = j.solve(quietly(j.o.Options)); best != nil && !j.o.Structure.Constrains() {
			v.Best.RelativeError, v.Distance = best.RelativeError, distance(a, best.A)
		}
	}
	if best != nil && j.d.stopped() == nil {
		best.Warnings = j.warnings
		err = j.diagnose(best)
		v.Warnings = best.Warnings
	}
	if err != nil && !errors.Is(err, procrustes.ErrStopped) && !errors.Is(err, procrustes.ErrIterationLimit) {
		return nil, err
	}
	return v, cmp.Or(cutShort, err)
}

func (j *job[M]) check(a M) (*Verdict, error) {
	opts := j.o.Options
	if j.o.Structure.Constrains() {
		p, err := j.structured()
		if err != nil {
			return nil, err
		}
		v, err := lmils.Check(j.d.ctx, p, a, limits(opts, j.o.MaxMemory, false))
		if v == nil {
			return nil, err
		}
		return &Verdict{Verdict: v.Verdict, Violations: v.Violations}, err
	}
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
	form := realForm(a)
	sym, size := mat.New(form.Dims()), form.Norm()
	dense.Split(sym, form)
	v.Asymmetry = ratio(form.Norm(), size)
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
