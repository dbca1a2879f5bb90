package estimate

import (
	"errors"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
)

// finish runs assess on a fit, unless the context has ended, and returns the result
// with the error of a solve that was cut short.
func finish[M Matrix](w work, fit *fitted[M], cutShort error, assess func() error) (*Result[M], error) {
	if cutShort == nil || w.stopped() == nil {
		if err := assess(); errors.Is(err, procrustes.ErrStopped) {
			fit.Status, cutShort = procrustes.Stopped, err
		} else if err != nil {
			return nil, err
		}
	}
	res := fit.Result // which lets go of the rest
	return &res, cutShort
}

// assess adds to a fit what the options ask for, and the warnings.
func (j *job[M]) assess(fit *fitted[M]) (err error) {
	if j.o.Factor && fit.Factor == nil {
		if fit.Factor, err = factorOf(j.d.work, fit.A); err != nil {
			return err
		}
	}
	if j.o.NullBasis {
		if fit.NullBasis, err = j.nullBasis(); err != nil {
			return err
		}
	}
	if j.o.Residuals {
		if err := j.setResiduals(fit); err != nil {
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

func (j *job[M]) nullBasis() (basis M, err error) {
	x, opts := j.x, procrustes.Options{Weights: j.d.weights, Ridge: j.o.Ridge, RankTol: j.o.RankTol, Threads: j.o.Threads}
	if !j.o.isPlain() || x == nil {
		x, opts.Weights = measurements[M](j.g.x), nil
		if opts.RankTol == 0 {
			opts.RankTol = j.g.rankTol(ones(j.d.inputs))
		}
	}
	switch p := any(&basis).(type) {
	case **mat.Dense:
		*p, err = engine.NullBasis(any(x).(*mat.Dense), &opts)
	case **mat.Complex:
		*p, err = engine.NullBasisComplex(any(x).(*mat.Complex), &opts)
	}
	return basis, err
}

// predict returns AX + offset in stacked form, for every measurement.
func (j *job[M]) predict(a M) (*mat.Dense, error) {
	d, form, all := j.d, realForm(a), mat.New(j.d.outputs, j.d.m)
	d.weights = nil
	err := d.eachBlock(nil, func(lo int, block *mat.Dense) {
		_, count := block.Dims()
		x, out := block.View(0, 0, d.inputs, count), all.View(0, lo, d.outputs, count)
		d.mul.Mul(&out, 1, form, mat.Plain, &x, mat.Plain, 0)
	})
	if j.o.Offset {
		for i, c := range dense.Flat(j.g.offset(form)) {
			for k, row := 0, all.Row(i); k < len(row); k++ {
				row[k] += c
			}
		}
	}
	return all, err
}

func (j *job[M]) setResiduals(fit *fitted[M]) error {
	all, err := j.predict(fit.A)
	if err != nil {
		return err
	}
	b := make([]float64, j.d.m)
	for i := range j.d.outputs {
		j.d.b(b, i, 0)
		for k, row := 0, all.Row(i); k < len(row); k++ {
			row[k] -= b[k]
		}
	}
	fit.Residuals = unstack[M](all)
	fit.OutputResiduals, fit.MeasurementResiduals = j.d.summarise(all, fit.Noise)
	return nil
}

// summarise returns the root mean squares of the stacked residuals: of each row with
// the weights, and of each column in units of the noise, which may be nil.
func (d data) summarise(residuals *mat.Dense, noise []float64) (byOutput, byMeasurement []float64) {
	n := d.outputs / d.parts
	byOutput, byMeasurement = make([]float64, n), make([]float64, d.m)
	var total float64
	for j := range d.m {
		total += d.weight(j)
	}
	weighted := make([]float64, d.m)
	for i := range d.outputs {
		unit := math.Sqrt(float64(n))
		if noise != nil {
			unit *= noise[i%n]
		}
		for j, v := range residuals.Row(i) {
			if byMeasurement[j] = math.Hypot(byMeasurement[j], v/unit); d.weight(j) > 0 {
				weighted[j] = v * math.Sqrt(d.weight(j)/total)
			}
		}
		byOutput[i%n] = math.Hypot(byOutput[i%n], norm(weighted))
	}
	return byOutput, byMeasurement
}

func errNoNoise() error {
	return fault.New("Errors needs Noise here: the fit has a parameter for every number measured, so no residual is left to show the noise", procrustes.ErrShape)
}

// level returns the standard deviation of a fit's residuals over the noise: 1 if that
// was given or estimated, and otherwise one estimate for all the outputs.
func (j *job[M]) level(fit *fitted[M]) (level float64, known bool) {
	if j.noise != nil {
		return 1, !j.unknown
	}
	return j.noiseLevel(fit)
}

// setErrors computes the standard errors of the estimator that was used. For the
// plain norm without a structure, that allows for outputs of unequal noise.
func (j *job[M]) setErrors(fit *fitted[M]) error {
	g, err := j.digest()
	if err != nil {
		return err
	}
	level, known := j.level(fit)
	if !known {
		return errNoNoise()
	}
	if j.o.Structure.Constrains() {
		fit.scaleErrors(level / math.Sqrt(float64(j.d.parts))) // of each real number
		return nil
	}
	noise := scaled(ones(j.d.outputs), level)
	if j.noise == nil {
		free, err := g.freeFit()
		if err != nil {
			return err
		}
		if free.showsNoise() {
			noise = free.noise()
		}
	}
	p, err := j.pose()
	if err != nil {
		return err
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
		if errors.Is(err, procrustes.ErrRange) {
			return nil // as below
		} else if err != nil {
			return err
		}
		if c.free, err = g.regress(c.scale, j.o.RankTol); err != nil {
			return err
		}
	}
	if sigma := c.free.sigma; len(sigma) > 0 && fault.Finite(sigma[0]/sigma[len(sigma)-1]) {
		fit.ConditionX = sigma[0] / sigma[len(sigma)-1]
	}
	if !fit.Attained {
		fit.Warnings = append(fit.Warnings, c.notAttained())
	}
	if !c.free.leavesRoom() { // the solvers still answer, and must not fail for the warnings' sake
		return nil
	}
	free, err := j.unitFree(c.free)
	if err != nil {
		return err
	}
	found, clean, err := j.suspects(fit, free)
	if err != nil {
		return err
	}
	add := func(warnings ...Warning) { fit.Warnings = append(fit.Warnings, warnings...) }
	if found != nil {
		add(c.outliersWarning(found, j.order()))
	}
	structured := j.o.Structure.Constrains()
	if !j.o.Nonsymmetric {
		add(c.asymmetricData(clean)...)
	}
	// Without symmetry, each output has a row of A to itself until the cone binds.
	if j.noise == nil && (!j.o.Nonsymmetric || fit.Method != procrustes.ClosedForm) {
		u := unevenness{c, clean, structured, j.o.RankTol > 0, nil}
		if fit.A != nil {
			u.a = entriesOf(fit.A)
		}
		add(u.warning()...)
	}
	if structured {
		level, known := j.level(fit)
		if !known || j.o.Ridge > 0 {
			level = 0
		}
		add(fit.looseEntries(level/math.Sqrt(float64(j.d.parts)), c.size(), c.scale)...)
	} else if weak := c.illDetermined(); weak != nil {
		add(weak...)
	} else if fit.Attained && j.o.Ridge == 0 && j.o.RankTol == 0 {
		add(c.unprobed(free, j.o.Rank)...)
	}
	return nil
}

// unitFree returns the free fit r, or a better one if the units of X's rows may be all
// that cut its rank.
func (j *job[M]) unitFree(r *regression) (*regression, error) {
	const spread = 1e6 // less cannot take a well-probed direction down to rounding
	sizes := slices.DeleteFunc(slices.Clone(r.normX), func(v float64) bool { return v == 0 })
	if j.noise != nil || j.o.RankTol > 0 || len(r.sigma) == len(sizes) || slices.Max(sizes) < spread*slices.Min(sizes) {
		return r, nil
	}
	g, err := j.digest()
	if err != nil {
		return nil, err
	}
	return g.freeFit()
}

// suspects returns the outliers that have not been set aside, and a free fit without them.
func (j *job[M]) suspects(fit *fitted[M], free *regression) ([]suspect, *regression, error) {
	if j.o.Robust {
		return nil, free, nil
	}
	var refit fitter
	if !j.needsStructure() {
		if canSearch(j.d.inputs, j.d.m) {
			refit = data.freeFit
		}
		return j.d.suspects(free, refit)
	}
	model, err := j.modelFit(j.d, fit)
	if err != nil {
		return nil, nil, err
	}
	if fit.Free <= fewParameters {
		refit = j.structuredFitter(free)
	}
	found, _, err := j.d.suspects(model, refit)
	return found, free, err
}
