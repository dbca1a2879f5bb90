package estimate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

// Solve fits AX ≈ B, for n×m matrices with one measurement a column. With no options
// of this package set, A and the report are those of psdp.Solve. opts may be nil.
func Solve[M Matrix](ctx context.Context, x, b M, opts *Options[M]) (*Result[M], error) {
	j, err := newJob(ctx, x, b, opts)
	if err != nil {
		return nil, err
	}
	return j.run()
}

// SolveStream is [Solve] for the measurements that acc has summarised. A summary
// cannot give outliers or residuals, and takes no weights.
func SolveStream(ctx context.Context, acc *stream.Accumulator, opts *Options[*mat.Dense]) (*Result[*mat.Dense], error) {
	if acc == nil || acc.Count() == 0 {
		return nil, fault.New("the accumulator has no measurements", procrustes.ErrShape)
	}
	o, state := orDefault(opts), acc.State()
	const summarised = "it does not keep the single measurements"
	var c checker
	c.apart(o.Weights != nil, "Weights", "an accumulator", summarised)
	c.apart(o.Robust, "Robust", "an accumulator", summarised)
	c.apart(o.Residuals, "Residuals", "an accumulator", summarised)
	c.apart(o.Offset && state.Constant == nil, "Offset", "an imported pair", "it has lost the means, which State and ImportState keep")
	o.Numbers = nil
	if err := cmp.Or(c.Err, o.check(state.X.Dims()), fault.Pair("X", state.X, "B", state.B)); err != nil {
		return nil, err
	}
	d := newData(newWork(ctx, o.Threads), state.X, state.B, nil, o.Offset)
	d.count, d.constant, d.pooled = state.Count, state.Constant, state.Pooled
	return (&job[*mat.Dense]{o: o, d: d}).run()
}

// A job is one fit of AX ≈ B. Its steps fill in its fields in their order.
type job[M Matrix] struct {
	o    Options[M]
	x, b M // nil for a summary
	d    data

	outliers []int
	g        *digest   // made on demand
	noise    []float64 // of each row of the real form; nil for the plain norm
	unknown  bool      // the level of that noise, which only has the right proportions
	warnings []Warning
}

func newJob[M Matrix](ctx context.Context, x, b M, opts *Options[M]) (*job[M], error) {
	o := orDefault(opts)
	// The solver checks the entries, so the plain fit need not read them twice.
	if x == nil || b == nil || isEmpty(x) || fault.SameShape("X", x, "B", b) != nil || !o.isPlain() || o.Robust {
		if err := cmp.Or(checkMatrix("X", x), checkMatrix("B", b)); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(fault.SameShape("X", x, "B", b), o.check(x.Dims())); err != nil {
		return nil, err
	}
	return &job[M]{o: o, x: x, b: b, d: newData(newWork(ctx, o.Threads), x, b, o.Weights, o.Offset)}, nil
}

func isEmpty[M Matrix](m M) bool {
	rows, cols := m.Dims()
	return rows == 0 || cols == 0
}

func (j *job[M]) order() int { return j.d.outputs / j.d.parts }

func (j *job[M]) run() (*Result[M], error) {
	if err := j.prepare(); err != nil {
		return nil, err
	}
	fit, cutShort := j.solve(j.o.Options)
	if fit == nil {
		return nil, cutShort
	}
	res := &fit.Result
	res.Noise, res.Outliers, res.Warnings = j.outputNoise(), j.outliers, j.warnings
	var offset *mat.Dense
	if j.o.Offset {
		offset = j.g.offset(realForm(res.A))
		res.Offset = unstack[M](offset)
	}
	if cutShort != nil && j.d.stopped() != nil {
		return res, cutShort
	}
	switch err := j.assess(fit, offset); {
	case errors.Is(err, procrustes.ErrStopped):
		res.Status = procrustes.Stopped
		return res, err
	case err != nil:
		return nil, err
	}
	own := *res // which lets go of the free fit
	return &own, cutShort
}

// prepare sets the outliers aside, and settles the noise.
func (j *job[M]) prepare() error {
	if j.o.Robust {
		kept, err := j.d.findOutliers(data.freeFit)
		if err != nil {
			return err
		}
		if j.outliers = zeros(kept); j.outliers != nil {
			j.d = j.d.reweighted(kept)
		}
	}
	if j.o.AutoNoise {
		return j.findNoise()
	}
	if j.o.Noise != nil {
		j.noise = slices.Repeat(j.o.Noise, j.d.parts)
	}
	return nil
}

// digest returns the digest of the measurements that count.
func (j *job[M]) digest() (g *digest, err error) {
	if j.g == nil {
		j.g, err = j.d.digest()
	}
	return j.g, err
}

// findNoise estimates the noise from the free fit. If that leaves too little
// residual, the outputs' scales give the proportions, and a first constrained fit
// gives the level.
func (j *job[M]) findNoise() error {
	g, err := j.digest()
	if err != nil {
		return err
	}
	free, err := g.freeFit()
	switch {
	case err != nil:
		return err
	case !free.showsNoise():
		j.warnings = append(j.warnings, guessedNoise(free))
	case !free.isExact():
		j.noise = estimateNoise(free)
		return nil
	}
	j.noise = balance(free)
	pilot, err := j.solve(quietly(j.o.Options))
	if pilot == nil {
		return err
	}
	level, known := j.noiseLevel(pilot)
	level = max(level, float.Epsilon*norm(quotients(free.normB, j.noise)))
	if j.unknown = !known; level > 0 {
		j.noise = scaled(j.noise, level)
	}
	return nil
}

// noiseLevel returns the standard deviation of a fit's residuals, over the noise if
// there is one. It is unknown if the fit has a parameter for every number measured.
func (j *job[M]) noiseLevel(fit *fitted[M]) (level float64, known bool) {
	dof := float64(j.order())*j.g.spare() - fit.parameters
	if dof <= 0 {
		return 0, false
	}
	return norm(quotients(j.g.misfit(realForm(fit.A)), j.scale())) / math.Sqrt(float64(j.d.parts)*dof), true
}

// quietly returns the options for a solve that the caller does not see.
func quietly(o procrustes.Options) procrustes.Options {
	o.Progress, o.History, o.Dual = nil, false, false
	return o
}

// outputNoise returns the noise of each output, or nil.
func (j *job[M]) outputNoise() []float64 { return slices.Clone(j.noise[:len(j.noise)/j.d.parts]) }

// scale returns the noise, or ones.
func (j *job[M]) scale() []float64 {
	if j.noise == nil {
		return ones(j.d.outputs)
	}
	return j.noise
}

// assess adds the residuals, the standard errors and the warnings to a fit.
func (j *job[M]) assess(fit *fitted[M], offset *mat.Dense) (err error) {
	if j.o.Residuals {
		if err := fit.setResiduals(j.d, realForm(fit.A), offset); err != nil {
			return err
		}
	}
	if j.o.Errors {
		if err := j.setErrors(fit); err != nil {
			return err
		}
	}
	return j.diagnose(fit)
}

func errNoNoise() error {
	return fault.New("Errors needs Noise here: the fit has a parameter for every number measured, so no residual is left to show the noise", procrustes.ErrShape)
}

// setErrors computes the standard errors of the estimator that was used. For the
// plain norm, that allows for outputs of unequal noise.
func (j *job[M]) setErrors(fit *fitted[M]) error {
	if j.unknown {
		return errNoNoise()
	}
	p, err := j.pose()
	if err != nil {
		return err
	}
	noise := ones(j.d.outputs)
	if j.noise == nil {
		free, err := j.g.freeFit()
		if err != nil {
			return err
		}
		if free.showsNoise() {
			noise = free.noise()
		} else if level, known := j.noiseLevel(fit); known {
			noise = scaled(noise, level)
		} else {
			return errNoNoise()
		}
	}
	s, err := newSensitivity(j.d.work, p.x, p.rankTol, j.d.parts)
	if err != nil {
		return err
	}
	if fit.Errors, err = s.errors(noise, !j.o.Nonsymmetric); err == nil {
		p.toCaller(fit.Errors)
	}
	return err
}

// diagnose sets the condition number, and adds the warnings.
func (j *job[M]) diagnose(fit *fitted[M]) error {
	c := diagnosis{wording: j.o.wording(), free: fit.free, scale: relative(j.scale()), report: fit.Report, ridge: j.o.Ridge, parameters: fit.parameters}
	if c.free == nil {
		g, err := j.digest()
		if err != nil {
			return err
		}
		if c.free, err = g.regress(c.scale, j.o.RankTol); err != nil {
			return err
		}
	}
	if sigma := c.free.sigma; len(sigma) > 0 {
		fit.ConditionX = sigma[0] / sigma[len(sigma)-1]
	}
	clean := c.free
	if !j.o.Robust {
		found, rest, err := j.d.suspects(c.free)
		if err != nil {
			return err
		}
		if clean = rest; found != nil {
			fit.Warnings = append(fit.Warnings, c.outliersWarning(found, j.order()))
		}
	}
	if !j.o.Nonsymmetric {
		fit.Warnings = append(fit.Warnings, c.asymmetricData(clean)...)
	}
	if j.noise == nil && !j.o.Nonsymmetric {
		fit.Warnings = append(fit.Warnings, c.unevenRows(clean)...)
	}
	fit.Warnings = append(fit.Warnings, c.illDetermined()...)
	if !fit.Attained {
		fit.Warnings = append(fit.Warnings, c.notAttained())
	}
	return nil
}
