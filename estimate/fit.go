package estimate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// Fit minimises Σ (vₖᵀAvₖ − yₖ)², for the m columns vₖ of v and the 1×m matrix y. For
// complex v, read the conjugate transpose.
//
// There is one output, so Options.Noise has the standard deviation of each
// measurement, the result's Offset is 1×1, and its Residuals are 1×m.
func Fit[M Matrix](ctx context.Context, v M, y *mat.Dense, opts *Options[M]) (*Result[M], error) {
	s, err := newScalars(ctx, v, nil, y, opts)
	if err != nil {
		return nil, err
	}
	return s.single(y)
}

// FitDesign is [Fit] for ‖design·θ − y‖², where A = Σ θₖEₖ and the Eₖ are the basis of
// the options' structure. design has a row for each measurement.
func FitDesign[M Matrix](ctx context.Context, design, y *mat.Dense, opts *Options[M]) (*Result[M], error) {
	s, err := newScalars(ctx, nil, cmp.Or(design, new(mat.Dense)), y, opts)
	if err != nil {
		return nil, err
	}
	return s.single(y)
}

// scalars is a fit of measurements that are one number each, without those numbers.
type scalars[M Matrix] struct {
	o       Options[M]
	problem *lmils.Problem[M]
	// d has the directions, or the design's rows, as its inputs. Its weights allow for
	// the noise.
	d data
	// leverage is each measurement's, over the mean. It is nil unless a fit to all of
	// them has shown it.
	leverage []float64
}

func newScalars[M Matrix](ctx context.Context, v M, design, y *mat.Dense, opts *Options[M]) (*scalars[M], error) {
	s := &scalars[M]{o: settled(opts)}
	o := &s.o
	s.d = data{work: newWork(ctx, o.Threads), outputs: 1, parts: 1, weights: o.Weights, offset: o.Offset}
	if design == nil {
		if err := checkMatrix("Directions", v); err != nil {
			return nil, err
		}
		s.d.inputs, s.d.m = v.Dims()
		s.d.inputs, s.d.x = s.d.inputs*parts[M](), stackedRows(v)
	} else {
		if err := fault.Matrix("Design", design); err != nil {
			return nil, err
		}
		s.d.m, s.d.inputs = design.Dims()
		s.d.x = func(dst []float64, i, lo int) {
			for j := range dst {
				dst[j] = design.At(lo+j, i)
			}
		}
	}
	if y == nil || isEmpty(y) {
		return nil, fault.Matrix("Y", y)
	}
	problems, _ := y.Dims()
	const what = "a fit of scalar measurements"
	var c checker
	o.checkForLMI(&c, what)
	c.apart(o.AutoNoise, "AutoNoise", what, "one value cannot show its own noise, and a level that all share does not change A")
	c.apart(o.Factor && o.Nonsymmetric, "Factor", "Nonsymmetric", "only a symmetric A is FFᵀ")
	c.noise(o.Noise, s.d.m, "measurement")
	c.weights(o.Weights, s.d.m)
	c.length("Numbers", o.Numbers == nil, len(o.Numbers), s.d.m, "measurement")
	if err := cmp.Or(fault.Sized("Y", y, problems, s.d.m), c.Err); err != nil {
		return nil, err
	}
	if o.Noise != nil {
		s.d = s.d.reweighted(quotients(quotients(ones(s.d.m), o.Noise), o.Noise))
		if largest := slices.Max(s.d.weights); largest == 0 || !fault.Finite(largest) {
			return nil, fault.New("the weights 1/Noise² are out of the range of float64", procrustes.ErrRange)
		}
	}
	s.problem = o.problem()
	s.problem.Directions, s.problem.Design, s.problem.Offset, s.problem.Weights = v, design, o.Offset, s.d.weights
	return s, nil
}

// order returns that of A, or 0 if lmils will refuse the problem.
func (s *scalars[M]) order() (n int) {
	if p := s.problem; p.Design == nil {
		n, _ = p.Directions.Dims()
	} else if len(p.Basis) > 0 && p.Basis[0] != nil {
		n, _ = p.Basis[0].Dims()
	}
	return n
}

// predictor returns the function that gives the measurements which a matrix, with its
// parameters and an offset, predicts.
func (s *scalars[M]) predictor() func(a M, theta []float64, offset float64) []float64 {
	var v *mat.Dense
	if s.problem.Design == nil {
		v = mat.New(s.d.inputs, s.d.m)
		for i := range s.d.inputs {
			s.d.x(v.Row(i), i, 0)
		}
	}
	return func(a M, theta []float64, offset float64) []float64 {
		y := scaled(ones(s.d.m), offset)
		if v == nil {
			for k := range y {
				y[k] += asm.Dot(s.problem.Design.Row(k), theta)
			}
			return y
		}
		av := s.d.product(realForm(a), mat.Plain, v, mat.Plain)
		for i := range s.d.inputs {
			for k, image := 0, av.Row(i); k < len(y); k++ {
				y[k] += v.At(i, k) * image[k]
			}
		}
		return y
	}
}

// An answer is a fit of one row of y, with the measurements that counted.
type answer[M Matrix] struct {
	*fitted[M]
	d         data
	offset    float64
	predicted []float64
}

// solve fits y with the weights of d, which may be a sample.
func (s *scalars[M]) solve(d data, y []float64, opts *lmils.Options) (*answer[M], error) {
	p := *s.problem
	p.Y, p.Weights = y, d.weightsAmong(s.d.m)
	fit, r, err := solveLMI(d.work, &p, opts, 1)
	if fit == nil {
		return nil, err
	}
	fit.parameters = usedUp(r.Precision, s.o.Offset)
	return &answer[M]{fit, d, r.Offset, s.predictor()(r.A, r.Theta, r.Offset)}, err
}

// usedUp returns the degrees of freedom that a fit takes. A ridge makes them fewer
// than its parameters, which the leverages show.
func usedUp(p lmils.Precision, offset bool) float64 {
	if p.Leverage == nil {
		return float64(p.Free-p.Undetermined) + indicator(offset)
	}
	return asm.Dot(p.Leverage, ones(len(p.Leverage)))
}

func (s *scalars[M]) modelFit(a *answer[M]) (*regression, error) {
	return a.d.modelFit(rowOf(a.predicted), a.parameters, s.leverage)
}

// noteLeverage takes the leverages from a fit to all the measurements.
func (s *scalars[M]) noteLeverage(p lmils.Precision) {
	if total := usedUp(p, s.o.Offset); p.Leverage != nil && total > 0 {
		s.leverage = scaled(p.Leverage, s.d.used()/total)
	}
}

// fitter fits some of the measurements y.
func (s *scalars[M]) fitter(y []float64) fitter {
	return func(d data) (*regression, error) {
		a, err := s.solve(d, y, limits(quietly(s.o.Options), s.o.MaxMemory, false))
		if a == nil {
			return nil, d.unlessNoFit(err)
		}
		return s.modelFit(a)
	}
}

// solveRow sets any outliers aside, and fits the rest.
func (s *scalars[M]) solveRow(y []float64, opts *lmils.Options) (*answer[M], error) {
	d := s.d
	d.b = stackedRows(rowOf(y))
	var outliers []int
	if s.o.Robust {
		kept, err := d.findOutliers(s.fitter(y))
		if err != nil {
			return nil, err
		}
		d, outliers = d.reweighted(kept), zeros(kept)
	}
	a, err := s.solve(d, y, opts)
	if a != nil {
		a.Outliers = outliers
	}
	return a, err
}

// level returns the standard deviation of the weighted residuals of a fit.
func (s *scalars[M]) level(r *regression) (level float64, known bool) {
	const noDOF = 1e-6 // what rounding can leave of a sum of leverages
	if s.o.Noise != nil {
		return 1, true
	}
	return r.misfit[0] / math.Sqrt(r.dof), r.dof > noDOF
}

func (s *scalars[M]) single(y *mat.Dense) (*Result[M], error) {
	if err := fault.Sized("Y", y, 1, s.d.m); err != nil {
		return nil, err
	}
	if s.o.Robust { // this also finds the faults of the problem, before the search can hide them
		all, err := s.solve(s.d, y.Row(0), limits(quietly(s.o.Options), s.o.MaxMemory, true))
		if all == nil {
			return nil, err
		}
		s.noteLeverage(all.precision)
	}
	a, cutShort := s.solveRow(y.Row(0), limits(s.o.Options, s.o.MaxMemory, s.o.wantsPrecision(s.order())))
	if a == nil {
		return nil, cutShort
	}
	if !s.o.Robust {
		s.noteLeverage(a.precision)
	}
	if a.Noise = slices.Clone(s.o.Noise); s.o.Offset {
		a.Offset = fromReal[M](rowOf([]float64{a.offset}))
	}
	return finish(s.d.work, a.fitted, cutShort, func() error { return s.assess(a, y.Row(0)) })
}

// assess adds the factor, the residuals, the standard errors and the warnings to a fit.
func (s *scalars[M]) assess(a *answer[M], y []float64) error {
	r, err := s.modelFit(a)
	if err != nil {
		return err
	}
	if s.o.Factor {
		if a.Factor, err = factorOf(s.d.work, a.A); err != nil {
			return err
		}
	}
	if s.o.Residuals {
		residuals := slices.Clone(a.predicted)
		asm.Axpy(-1, y, residuals)
		a.Residuals = fromReal[M](rowOf(residuals))
		if a.OutputResiduals, a.MeasurementResiduals = a.d.summarise(rowOf(residuals), nil); s.o.Noise != nil {
			a.MeasurementResiduals = quotients(a.MeasurementResiduals, s.o.Noise)
		}
	}
	level, known := s.level(r)
	if s.o.Errors && !known {
		return errNoNoise()
	} else if s.o.Errors {
		a.scaleErrors(level)
	}
	if !s.o.Robust {
		var refit fitter
		if a.Free <= fewParameters {
			refit = s.fitter(y)
		}
		found, _, err := a.d.suspects(r, refit)
		if err != nil {
			return err
		}
		if found != nil {
			a.Warnings = append(a.Warnings, s.o.wording().outliersWarning(found, 1))
		}
	}
	if !known || s.o.Ridge > 0 {
		level = 0
	}
	a.Warnings = append(a.Warnings, a.looseEntries(level, 0, ones(s.order()))...)
	return nil
}
