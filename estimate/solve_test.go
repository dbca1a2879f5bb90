package estimate_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
)

func TestPlainFitIsTheSolversOwn(t *testing.T) {
	for seed, size := range [][2]int{{1, 1}, {5, 3}, {5, 5}, {6, 300}} {
		n, m := size[0], size[1]
		rng := problems.Rand(seed)
		x, b := problems.Gaussian(rng, n, m), problems.Gaussian(rng, n, m)
		zx, zb := complexOf(x, b), complexOf(b, problems.Gaussian(rng, n, m))
		for _, o := range []procrustes.Options{
			{Dual: true, History: true}, {MinEig: 0.1, Ridge: 0.3}, {Weights: slices.Repeat([]float64{2}, m), RankTol: 0.5},
			{Method: procrustes.FGM, Start: tu.Eye(n), MaxIter: 3, Threads: 1},
		} {
			for nonsymmetric, solver := range map[bool]func(context.Context, *mat.Dense, *mat.Dense, *procrustes.Options) (*procrustes.Result, error){false: psdp.Solve, true: nspsdp.Solve} {
				want, wantErr := solver(ctx, x, b, &o)
				got, err := estimate.Solve(ctx, x, b, &options{Options: o, Nonsymmetric: nonsymmetric})
				if !reflect.DeepEqual(&procrustes.Result{A: got.A, Factor: got.Factor, Dual: got.Dual, Report: got.Report}, want) || (err == nil) != (wantErr == nil) {
					t.Errorf("%v, %+v: got %+v, want %+v", size, o, got, want)
				}
			}
			want, _ := psdp.SolveComplex(ctx, zx, zb, &o)
			if got, _ := estimate.Solve(ctx, zx, zb, &complexOptions{Options: o}); !reflect.DeepEqual(got.A, want.A) {
				t.Errorf("%v, %+v: the complex fit differs", size, o)
			}
		}
	}
}

// optimal checks the optimality conditions of Σ wⱼ‖S⁻¹(Axⱼ+c−bⱼ)‖² + ridge·‖S⁻¹(A−prior)‖²,
// for real forms in which each number stands copies times.
func optimal(t *testing.T, name string, residuals, x, a, dual, prior *mat.Dense, noise []float64, o procrustes.Options, objective, copies float64) {
	t.Helper()
	n, _ := a.Dims()
	s, w := tu.Diag(reciprocals(noise)...), tu.Diag(o.Weights...)
	pull := tu.Mul(s, tu.Add(a, -1, prior))
	want := (tu.Inner(tu.Mul(s, residuals, w), tu.Mul(s, residuals)) + o.Ridge*tu.Inner(pull, pull)) / copies
	gradient := tu.Add(tu.Mul(s, s, residuals, w, tu.T(x)), o.Ridge, tu.Mul(s, pull))
	if tu.Equal(a, tu.T(a)) {
		gradient = tu.Sym(gradient)
	}
	size, above := tu.Norm(tu.Mul(s, s, a, x, w, tu.T(x))), tu.Add(a, -o.MinEig, tu.Eye(n))
	// The multiplier is a fixed multiple of the gradient, as in psdp.
	along := tu.Inner(dual, gradient) / tu.Inner(gradient, gradient)
	if !near(objective, want, 1e-10) || !tu.EigAbove(above, -1e-12) || !tu.EigAbove(gradient, -1e-6*size) || math.Abs(tu.Inner(gradient, above)) > 1e-6*size ||
		tu.Dist(gradient, tu.T(gradient)) > 1e-6*size || tu.Norm(gradient) > 1e-3*size && (tu.Dist(dual, tu.Scale(along, gradient)) > 1e-3*tu.Norm(dual) || !near(along, dualFactor(t), 1e-3)) {
		t.Errorf("%s: objective %g, want %g; gradient %v, dual %v", name, objective, want, gradient, dual)
	}
}

// dualFactor returns psdp's multiplier over half the gradient.
func dualFactor(t *testing.T) float64 {
	res, err := psdp.Solve(ctx, tu.Eye(1), tu.Diag(-1), &procrustes.Options{Dual: true})
	check(t, err)
	return res.Dual.At(0, 0)
}

func TestOptionsCombineToTheStatedProblem(t *testing.T) {
	const n, m = 4, 12
	for seed := range 64 {
		rng := problems.Rand(seed)
		gaussian := func() *mat.Dense { return problems.Gaussian(rng, n, m) }
		x, b, prior := shifted(gaussian(), []float64{3, 0, -1, 2}), gaussian(), mat.New(n, n)
		o := options{Residuals: true, Nonsymmetric: seed&1 > 0, Offset: seed&2 > 0, Options: procrustes.Options{Dual: true, Tol: 1e-14, Start: tu.Eye(n)}}
		for j := range m {
			o.Weights = append(o.Weights, float64(j%4))
		}
		if seed&4 > 0 {
			o.MinEig = 0.2
		}
		if seed&8 > 0 {
			o.Ridge = 0.7
		}
		if seed&24 == 24 {
			prior = problems.Gaussian(rng, n, n)
			o.Prior = prior
		}
		noise := []float64{1, 1, 1, 1}
		if seed&32 > 0 {
			noise = []float64{0.5, 3, 1, 0.2}
			o.Noise = noise
		}
		res := solve(t, x, b, &o)
		residuals := tu.Add(tu.Mul(res.A, x), -1, b)
		if o.Offset {
			residuals = shifted(residuals, tu.T(res.Offset).Row(0))
			if mean := tu.Mul(residuals, tu.T(tu.Rows(o.Weights))); tu.Norm(mean) > 1e-12 {
				t.Errorf("seed %d: the offset leaves the mean %v", seed, mean)
			}
		}
		optimal(t, "real", residuals, x, res.A, res.Dual, prior, noise, o.Options, res.Objective, 1)
		byOutput := math.Sqrt(tu.Inner(tu.Mul(tu.Rows(residuals.Row(2)), tu.Diag(o.Weights...)), tu.Rows(residuals.Row(2))) / 18)
		byMeasurement := tu.Norm(tu.Mul(tu.Rows(tu.T(residuals).Row(5)), tu.Diag(reciprocals(noise)...))) / 2
		if tu.Dist(res.Residuals, residuals) > 1e-13 || !near(res.OutputResiduals[2], byOutput, 1e-12) || !near(res.MeasurementResiduals[5], byMeasurement, 1e-12) {
			t.Errorf("seed %d: wrong residuals", seed)
		}
		if !o.Nonsymmetric && tu.Dist(tu.Mul(res.Factor, tu.T(res.Factor)), res.A) > 1e-13 {
			t.Errorf("seed %d: wrong factor", seed)
		}

		v, err := estimate.Check(ctx, x, b, res.A, &o)
		if check(t, err); !v.Feasible || math.Abs(v.Excess) > 1e-9 || !near(v.Objective, res.Objective, 1e-10) || v.Distance > 1e-9 || !tu.EigAbove(res.A, v.MinEig-1e-9) || tu.EigAbove(res.A, v.MinEig+1e-9) {
			t.Errorf("seed %d: the answer's verdict is %+v", seed, v)
		}
		v, err = estimate.Check(ctx, x, b, tu.Add(res.A, 1, tu.Eye(n)), &o)
		if check(t, err); !near(v.Distance, 2, 1e-9) || v.Excess < 0.01 {
			t.Errorf("seed %d: another matrix's verdict is %+v", seed, v)
		}

		zx, zb := complexOf(x, gaussian()), complexOf(b, gaussian())
		z := complexOptions{Options: o.Options, Nonsymmetric: o.Nonsymmetric, Offset: o.Offset, Noise: o.Noise, Residuals: true}
		zPrior := complexOf(prior, tu.T(prior))
		if o.Prior != nil {
			z.Prior = zPrior
		}
		zres := solve(t, zx, zb, &z)
		residuals = tu.Add(tu.Mul(tu.RealForm(zres.A), tu.RealForm(zx)), -1, tu.RealForm(zb))
		if o.Offset {
			residuals = tu.Add(residuals, 1, tu.Mul(tu.RealForm(zres.Offset), tu.RealForm(complexOf(tu.Rows(slices.Repeat([]float64{1}, m)), mat.New(1, m)))))
			if mean := tu.Mul(residuals, tu.T(tu.Rows(slices.Concat(o.Weights, make([]float64, m))))); tu.Norm(mean) > 1e-12 {
				t.Errorf("seed %d: the complex offset leaves the mean %v", seed, mean)
			}
		}
		z.Weights = slices.Repeat(o.Weights, 2)
		optimal(t, "complex", residuals, tu.RealForm(zx), tu.RealForm(zres.A), tu.RealForm(zres.Dual), tu.RealForm(zPrior), slices.Repeat(noise, 2), z.Options, zres.Objective, 2)
		if tu.Dist(tu.RealForm(zres.Residuals), residuals) > 1e-13 {
			t.Errorf("seed %d: wrong complex residuals", seed)
		}
		if !o.Nonsymmetric {
			if f := tu.RealForm(zres.Factor); tu.Dist(tu.Mul(f, tu.T(f)), tu.RealForm(zres.A)) > 1e-13 {
				t.Errorf("seed %d: wrong complex factor", seed)
			}
		}
	}
}

func TestRankWithNoiseAndOffset(t *testing.T) {
	rng := problems.Rand(4)
	f := tu.Mul(tu.Diag(1e3, 1, 1e-3, 1, 10), problems.Gaussian(rng, 5, 2))
	r := measure(rng, tu.Mul(f, tu.T(f)), tu.Mul(tu.Diag(1e-3, 1, 1e3, 1, 0.1), problems.Gaussian(rng, 5, 200)), 0.01)
	res := solve(t, r.x, shifted(r.b, []float64{5, 4, 3, 2, 1}), &options{Rank: 2, AutoNoise: true, Offset: true})
	if _, rank := res.Factor.Dims(); rank != 2 || res.Rank != 2 || entryError(res.A, r.a) > 0.01 || entryError(tu.Mul(res.Factor, tu.T(res.Factor)), res.A) > 1e-12 {
		t.Errorf("got %+v", res)
	}
}

func TestConditionAndNullBasis(t *testing.T) {
	rng := problems.Rand(1)
	r := measure(rng, definite(rng, 5), problems.WithSpectrum(rng, 5, 40, []float64{70, 9, 3, 2, 1}), 0.001)
	for _, o := range []options{{}, {Options: procrustes.Options{Ridge: 0.5}}, {Options: procrustes.Options{Ridge: 1e9}}, {Noise: []float64{3, 3, 3, 3, 3}}, {Rank: 2}} {
		if c := solve(t, r.x, r.b, &o).ConditionX; !near(c, 70, 1e-9) {
			t.Errorf("%+v: condition %g", o, c)
		}
	}
	for j := range 40 { // an input that is held still is not probed, once there is an offset
		r.x.Set(2, j, 0.1)
	}
	res := solve(t, r.x, tu.Mul(r.a, r.x), &options{Offset: true, NullBasis: true, Errors: true})
	if _, count := res.NullBasis.Dims(); count != 1 || res.RankX != 4 || !near(math.Abs(res.NullBasis.At(2, 0)), 1, 1e-12) ||
		!math.IsInf(res.Errors.At(2, 2), 1) || res.Errors.At(2, 1) > 1e-12 || !near(res.A.At(2, 1), r.a.At(2, 1), 1e-9) {
		t.Errorf("got %+v", res)
	}
}

func TestRefusals(t *testing.T) {
	r := even(1, 3, 20, 0.01)
	with := func(o options) error {
		res, err := estimate.Solve(ctx, r.x, r.b, &o)
		if res != nil {
			return nil
		}
		return err
	}
	data := func(x, b *mat.Dense, o options) error {
		_, err := estimate.Solve(ctx, x, b, &o)
		return err
	}
	fit := func(y *mat.Dense, o options) error {
		_, err := estimate.Fit(ctx, r.x, y, &o)
		return err
	}
	nan, y, band := r.b.Clone(), tu.Rows(r.b.Row(0)), structure{Band: 1}
	nan.Set(1, 2, math.NaN())
	option, shape := procrustes.ErrOption, procrustes.ErrShape
	for _, c := range []struct {
		err, kind error
		text      string
	}{
		{with(options{Noise: []float64{1, 1, 1}, AutoNoise: true}), option, "Noise cannot go with AutoNoise"},
		{with(options{Noise: []float64{1, 0, 1}}), option, "Noise[1] is 0"},
		{with(options{Noise: []float64{1, 1}}), shape, "3 outputs"},
		{with(options{Rank: 1, Nonsymmetric: true}), option, "Rank cannot go with Nonsymmetric"},
		{with(options{Rank: 1, Structure: band}), option, "Rank cannot go with a structure"},
		{with(options{Rank: 1, AutoNoise: true, Structure: structure{MinEig: 1}}), option, "Rank cannot go with MinEig"},
		{with(options{Structure: structure{MinEig: -1}}), option, "MinEig is -1"},
		{with(options{Structure: band, Options: procrustes.Options{RankTol: 0.1}}), option, "RankTol cannot go"},
		{with(options{Structure: band, Options: procrustes.Options{Method: procrustes.FGM}}), option, "Method cannot go"},
		{with(options{Factor: true, Nonsymmetric: true}), option, "Factor cannot go"},
		{with(options{Prior: tu.Eye(3)}), option, "Prior needs a Ridge"},
		{with(options{Prior: tu.Eye(2), Options: procrustes.Options{Ridge: 1}}), shape, "Prior is 2×2"},
		{with(options{Offset: true, Options: procrustes.Options{Start: tu.Eye(2)}}), shape, "Start is 2×2"},
		{with(options{Offset: true, Options: procrustes.Options{Weights: make([]float64, 20)}}), option, "all zero"},
		{with(options{OutputNames: []string{"a"}}), shape, "OutputNames"},
		{data(nil, r.b, options{}), shape, "X is nil"},
		{data(r.x, tu.T(r.b), options{}), shape, "transposed"},
		{data(r.x, nan, options{}), procrustes.ErrNotFinite, "B[1,2]"},
		{data(r.x, nan, options{Robust: true}), procrustes.ErrNotFinite, "B[1,2]"},
		{data(tu.Eye(3), tu.Eye(3), options{Robust: true}), shape, "Robust needs more measurements"},
		{data(tu.Eye(3), tu.Eye(3), options{Errors: true, Nonsymmetric: true}), shape, "Errors needs Noise"},
		{fit(y, options{AutoNoise: true}), option, "AutoNoise cannot go"},
		{fit(y, options{Noise: []float64{1}}), shape, "20 measurements"},
		{fit(r.b, options{}), shape, "Y is 3×20"},
		{fit(nil, options{}), shape, "Y is nil"},
	} {
		if !errors.Is(c.err, c.kind) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want an error with %q", c.err, c.text)
		}
	}
}

// countdown is a context that ends after so many looks.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAtAnyMoment(t *testing.T) {
	r := even(1, 3, 30, 0.5)
	o := options{AutoNoise: true, Offset: true, Robust: true, Errors: true, Residuals: true, Options: procrustes.Options{Threads: 1}}
	for looks := 0; ; looks++ {
		c := &countdown{ctx, looks}
		res, err := estimate.Solve(c, r.x, r.b, &o)
		if c.left >= 0 {
			check(t, err)
			return
		}
		if !errors.Is(err, procrustes.ErrStopped) || !errors.Is(err, context.Canceled) || res != nil && (res.Status != procrustes.Stopped || !tu.PSD(res.A)) {
			t.Errorf("after %d looks: %v, %+v", looks, err, res)
		}
	}
}

func TestMemoryDoesNotGrowWithTheMeasurements(t *testing.T) {
	for _, o := range []options{{}, {AutoNoise: true, Offset: true, Errors: true}} {
		o.Threads = 1
		allocated := func(m int) int64 {
			x, b := large(5, m)
			return tu.Allocated(func() {}, func() { solve(t, x, b, &o) })
		}
		if few, many := allocated(1000), allocated(30000); many > few+few/10 || few > estimate.Memory(5, 1000, &o) {
			t.Errorf("%+v: %d and %d bytes, against a bound of %d", o, few, many, estimate.Memory(5, 1000, &o))
		}
	}
}
