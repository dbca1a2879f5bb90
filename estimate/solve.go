package estimate

import (
	"cmp"
	"context"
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
	o, state := settled(opts), acc.State()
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
	o := settled(opts)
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
	fit.Noise, fit.Outliers, fit.Warnings = j.outputNoise(), j.outliers, j.warnings
	if j.o.Offset {
		fit.Offset = unstack[M](j.g.offset(realForm(fit.A)))
	}
	return finish(j.d.work, fit, cutShort, func() error { return j.assess(fit) })
}

// prepare sets the outliers aside, and settles the noise.
func (j *job[M]) prepare() error {
	if j.o.Robust {
		if err := j.setAside(); err != nil {
			return err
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

func (j *job[M]) setAside() error {
	fit := data.freeFit
	if j.needsStructure() {
		free, err := j.d.freeFit()
		if err != nil {
			return err
		}
		fit = j.structuredFitter(free)
	}
	kept, err := j.d.findOutliers(fit)
	if err != nil && j.needsStructure() {
		if fit, own := j.solveStructured(quietly(j.o.Options), false); fit == nil {
			return own // a fault of the problem comes before one of the search
		}
	}
	if j.outliers = zeros(kept); j.outliers != nil {
		j.d = j.d.reweighted(kept)
	}
	return err
}

// digest returns the digest of the measurements that count.
func (j *job[M]) digest() (g *digest, err error) {
	if j.g == nil {
		if j.g, err = j.d.digest(); err == nil && j.g.pooled {
			j.g.shareRest(j.o.Noise)
		}
	}
	return j.g, err
}

// findNoise estimates the noise from the free fit. If that leaves too little
// residual, a first constrained fit weighs the outputs by their scales. With a
// structure its residual may be enough. Otherwise it gives only the level.
func (j *job[M]) findNoise() error {
	g, err := j.digest()
	if err != nil {
		return err
	}
	free, err := g.freeFit()
	if err != nil {
		return err
	}
	if free.showsNoise() && !free.isExact() {
		j.noise = estimateNoise(free)
		return nil
	}
	j.noise = balance(free)
	pilot, err := j.solve(quietly(j.o.Options))
	if pilot == nil {
		return err
	}
	if j.o.Structure.Constrains() && !free.showsNoise() {
		free.misfit, free.dof = g.misfit(realForm(pilot.A)), g.spare()-pilot.parameters/float64(j.order())
		if free.showsNoise() && !free.isExact() {
			j.noise = estimateNoise(free)
			return nil
		}
	}
	if !free.showsNoise() {
		j.warnings = append(j.warnings, guessedNoise(free))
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
