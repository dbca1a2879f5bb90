package estimate

import (
	"errors"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// This file holds what fits by lmils share: those with a structure, and those of
// scalar measurements.

// takeCone moves the structure's floor and cone to the options' own fields, so that
// what is left says whether lmils is needed.
func takeCone[M Matrix](s *lmils.Structure[M], nonsymmetric *bool, minEig *float64) {
	if *nonsymmetric = *nonsymmetric || s.Nonsymmetric; !(s.MinEig >= 0 && s.MinEig <= *minEig) && *minEig >= 0 {
		*minEig = s.MinEig
	}
	s.Nonsymmetric, s.MinEig = false, 0
}

// checkForLMI refuses the options that only psdp and nspsdp have. what names the
// kind of fit.
func (o *Options[M]) checkForLMI(c *checker, what string) {
	const method = "the interior-point method is the only one for it, and chooses its own start"
	c.apart(o.Rank > 0, "Rank", what, "only a plain symmetric A can have its rank limited")
	c.apart(o.Method != "" && o.Method != procrustes.Auto, "Method", what, method)
	c.apart(o.Init != "", "Init", what, method)
	c.apart(o.Start != nil || o.StartComplex != nil, "Start", what, method)
	c.apart(o.Paper.StepTol != 0, "StepTol", what, method)
	c.apart(o.Paper.RelStepTol != 0, "RelStepTol", what, method)
	c.apart(o.RankTol != 0, "RankTol", what, "X is not cut there; Ridge damps its weak directions")
	c.apart(o.MinNorm, "MinNorm", what, "a small Ridge gives the solution of least norm")
	c.apart(o.NullBasis, "NullBasis", what, "the matrices that fit as well are not those of a null basis")
}

// problem returns the problem for lmils, without its data.
func (o *Options[M]) problem() *lmils.Problem[M] {
	p := &lmils.Problem[M]{Ridge: o.Ridge, Prior: o.Prior, Structure: o.Structure}
	p.Nonsymmetric, p.MinEig = o.Nonsymmetric, o.MinEig
	return p
}

func limits(o procrustes.Options, maxMemory int64, errors bool) *lmils.Options {
	return &lmils.Options{
		Tol: o.Tol, MaxIter: o.MaxIter, Threads: o.Threads, MaxMemory: maxMemory,
		Dual: o.Dual, Errors: errors, Progress: o.Progress, History: o.History,
	}
}

// cheapErrors is the order, of the real form, up to which the standard errors cost
// so little that the warning of an ill-determined fit can always have them.
const cheapErrors = 32

func (o *Options[M]) wantsPrecision(n int) bool {
	return o.Errors || o.Ridge == 0 && n*parts[M]() <= cheapErrors
}

// solveLMI returns lmils's answer. Each measurement holds so many real numbers.
func solveLMI[M Matrix](w work, p *lmils.Problem[M], opts *lmils.Options, parts int) (*fitted[M], *lmils.Result[M], error) {
	r, err := lmils.Solve(w.ctx, p, opts)
	if r == nil {
		return nil, nil, err
	}
	return &fitted[M]{
		Result:     Result[M]{Report: r.Report, A: r.A, Dual: r.Dual, Parameters: r.Theta, Free: r.Free, Undetermined: r.Undetermined},
		parameters: float64(r.Free-r.Undetermined) / float64(parts), precision: r.Precision,
	}, r, err
}

// structured returns the problem that a job with a structure hands to lmils.
func (j *job[M]) structured() (*lmils.Problem[M], error) {
	p := j.o.problem()
	if p.Noise = j.outputNoise(); j.x != nil && !j.o.Offset {
		p.X, p.B, p.Weights = j.x, j.b, j.d.weights
		return p, nil
	}
	g, err := j.digest()
	if err != nil {
		return nil, err
	}
	p.X, p.B = measurements[M](g.x), measurements[M](g.b)
	return p, nil
}

func (j *job[M]) solveStructured(opts procrustes.Options, precision bool) (*fitted[M], error) {
	p, err := j.structured()
	if err != nil {
		return nil, err
	}
	fit, _, err := solveLMI(j.d.work, p, limits(opts, j.o.MaxMemory, precision), j.d.parts)
	return fit, err
}

// needsStructure reports whether the measurements are too few for a free fit to judge
// them, where a structure leaves fewer parameters.
func (j *job[M]) needsStructure() bool {
	return j.o.Structure.Constrains() && j.x != nil && j.d.used() < float64(2*j.order()+minDOF)
}

// structuredFitter fits some of the job's measurements with its structure, and with
// the outputs weighed by their scales in the free fit.
func (j *job[M]) structuredFitter(free *regression) fitter {
	noise := balance(free)
	return func(d data) (*regression, error) {
		part := job[M]{o: j.o, x: j.x, b: j.b, d: j.d, noise: noise}
		part.d.weights = d.weightsAmong(j.d.m)
		fit, err := part.solveStructured(quietly(j.o.Options), false)
		if fit == nil {
			return nil, d.unlessNoFit(err)
		}
		return part.modelFit(d, fit)
	}
}

// unlessNoFit returns err, unless it says only that lmils found no answer for the
// measurements that a search chose.
func (w work) unlessNoFit(err error) error {
	undetermined := new(lmils.UndeterminedError)
	if errors.As(err, &undetermined) || errors.Is(err, procrustes.ErrIterationLimit) || errors.Is(err, procrustes.ErrStopped) {
		return w.stopped()
	}
	return err
}

// modelFit returns how the measurements d, which are some of the job's, miss a fit.
func (j *job[M]) modelFit(d data, fit *fitted[M]) (*regression, error) {
	predicted, err := j.predict(fit.A)
	if err != nil {
		return nil, err
	}
	return d.modelFit(predicted, fit.parameters/float64(j.order())+indicator(j.o.Offset), nil)
}

// scaleErrors sets the standard errors of an lmils fit whose weighted residuals have
// this standard deviation. If part of A is undetermined, no entry's error is known.
func (fit *fitted[M]) scaleErrors(level float64) {
	n, _ := fit.A.Dims()
	if fit.precision.Errors == nil {
		fit.Errors = mat.Wrap(n, n, n, scaled(ones(n*n), math.Inf(1)))
		fit.ParameterErrors = scaled(ones(len(fit.Parameters)), math.Inf(1))
	} else {
		fit.Errors, fit.ParameterErrors = fit.precision.Errors.Clone(), scaled(fit.precision.ThetaErrors, level)
		dense.Scale(fit.Errors, level)
	}
	if fit.Parameters == nil {
		fit.ParameterErrors = nil
	}
}

// looseEntries is the warning of an ill-determined fit by lmils, whose weighted
// residuals have the given standard deviation. It compares the standard errors with
// the largest entry that stands clear of its own, or with size if that is larger. Both
// are taken over scaleᵢ·scaleⱼ.
func (fit *fitted[M]) looseEntries(level, size float64, scale []float64) []Warning {
	const clear = 4 // standard errors
	if fit.Undetermined > 0 {
		return []Warning{{Code: IllDetermined, Text: "The measurements leave " + plural(fit.Undetermined, "parameter") +
			" of A open, so other matrices fit as well. Measure more, or choose among them with --ridge and --prior."}}
	}
	if fit.precision.Errors == nil {
		return nil
	}
	n, _ := fit.A.Dims()
	at := entriesOf(fit.A)
	var worst float64
	var row, col int
	for i := range n {
		for k, e := range fit.precision.Errors.Row(i) {
			e, v := level*e/scale[i]/scale[k], math.Hypot(real(at(i, k)), imag(at(i, k)))/scale[i]/scale[k]
			if v > clear*e {
				size = max(size, v)
			}
			if e > worst {
				worst, row, col = e, i, k
			}
		}
	}
	if !(worst > size) {
		return nil
	}
	return []Warning{{Code: IllDetermined, Text: "The measurements barely determine A: noise gives the entry in row " + figure(float64(row+1), 6) + ", column " +
		figure(float64(col+1), 6) + " a standard error of " + figure(worst*scale[row]*scale[col], 2) +
		", which is more than any entry that they do determine. Vary the inputs in more directions, or damp the weak ones with --ridge and --prior."}}
}

// factorOf returns F with a = FFᵀ. It is the factor of the matrix that best maps I to
// a, once a has a unit diagonal.
func factorOf[M Matrix](w work, a M) (M, error) {
	form := realForm(a)
	roots := diagonal(form)
	for i, v := range roots {
		if roots[i] = math.Sqrt(v); !(v > 0) {
			roots[i] = 1
		}
	}
	dense.Congruence(form, roots, true)
	identity := mat.New(form.Dims())
	dense.AddIdentity(identity, 1)
	res, err := solvePlain(w, engine.Once(), &Options[M]{}, fromRealForm[M](identity), fromRealForm[M](form), &procrustes.Options{Threads: w.mul.Threads})
	if err != nil {
		return nil, err
	}
	factor := realForm(res.Factor)
	scaleRows(factor, roots, false)
	return fromRealForm[M](factor), nil
}
