package estimate_test

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// chain returns a tridiagonal stiffness of order n, whose outputs' noise differs by up
// to the factor spread.
func chain(seed, n, m int, spread float64) rig {
	rng := problems.Rand(seed)
	a := problems.Fill(n, n, func(i, j int) float64 { return map[int]float64{0: 3, 1: -1, -1: -1}[i-j] })
	r := measure(rng, a, problems.Gaussian(rng, n, m), 0)
	for i := range r.noise {
		r.noise[i] = 0.01 * math.Pow(spread, rng.Float64())
	}
	r.b = tu.Add(r.b, 1, tu.Mul(tu.Diag(r.noise...), problems.Gaussian(rng, n, m)))
	return r
}

// A ceiling that does not bind sends the same problem to the other solver.
func TestIdleStructureChangesNothing(t *testing.T) {
	r := even(1, 4, 30, 0.05)
	_, x, b := hermitian(1, 30, 0.1, 0.02, 0.05)
	for name, o := range map[string]options{
		"noise and offset": {AutoNoise: true, Offset: true},
		"nonsymmetric":     {Noise: []float64{1, 2, 3, 4}, Nonsymmetric: true},
		"ridge and floor":  {Noise: []float64{1, 2, 3, 4}, Prior: tu.Eye(4), Options: procrustes.Options{Ridge: 3, MinEig: 0.1}},
	} {
		o.Errors, o.Factor = true, !o.Nonsymmetric
		want := solve(t, r.x, r.b, &o)
		o.Structure.MaxEig = 100
		got := solve(t, r.x, r.b, &o)
		if tu.Dist(got.A, want.A) > 1e-6 || !near(got.Objective, want.Objective, 1e-9) || !near(got.RelativeError, want.RelativeError, 1e-6) ||
			tu.Dist(got.Errors, want.Errors) > 1e-8*tu.Norm(want.Errors) || got.Free == 0 {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
		if o.Factor && tu.Dist(tu.Mul(got.Factor, tu.T(got.Factor)), got.A) > 1e-12 {
			t.Errorf("%s: the factor is wrong", name)
		}
	}
	o := complexOptions{AutoNoise: true, Offset: true, Errors: true}
	want := solve(t, x, b, &o)
	o.Structure.MaxEig = 100
	if got := solve(t, x, b, &o); !near(got.Objective, want.Objective, 1e-9) || tu.Dist(got.Errors, want.Errors) > 1e-8*tu.Norm(want.Errors) {
		t.Errorf("complex: got %+v, want %+v", got, want)
	}
}

func TestStructuredIntervals(t *testing.T) {
	slow(t)
	for name, c := range map[string]struct {
		n, m   int
		spread float64
		o      options
	}{
		"noise and offset":           {6, 150, 30, options{AutoNoise: true, Offset: true}},
		"one level, few loads":       {16, 6, 1, options{}},
		"noise from fewer than n+4":  {24, 24, 10, options{AutoNoise: true}},
		"guessed noise, three loads": {16, 3, 1, options{AutoNoise: true}},
	} {
		var covered, all float64
		for seed := range seeds(60) {
			r, o := chain(seed, c.n, c.m, c.spread), c.o
			o.Structure.Band, o.Errors = 1, true
			res := solve(t, r.x, r.b, &o)
			for k := range 2*c.n - 1 {
				if i, j := k/2, (k+1)/2; math.Abs(res.A.At(i, j)-r.a.At(i, j)) <= 1.96*res.Errors.At(i, j) {
					covered++
				}
				all++
			}
			if res.Errors.At(0, 2) != 0 || res.A.At(0, 2) != 0 {
				t.Errorf("%s: an entry outside the band is uncertain", name)
			}
		}
		if t.Logf("%s: %.1f%%", name, 100*covered/all); covered < 0.91*all || covered > 0.98*all {
			t.Errorf("%s is out of range", name)
		}
	}
}

func TestStructuredOutliersAmongFewLoads(t *testing.T) {
	slow(t)
	var warned, quiet int
	for seed := range seeds(20) {
		r, o := chain(seed, 20, 18, 1), options{Structure: structure{Band: 1}}
		if solve(t, r.x, r.b, &o).Warnings == nil {
			quiet++
		}
		bad := r.spoil(1+seed%2, r.places()["X and B"])
		if find(solve(t, r.x, r.b, &o).Warnings, estimate.Outliers) != nil {
			warned++
		}
		o.Robust = true
		if res := solve(t, r.x, r.b, &o); missed(res.Outliers, bad) > 0 || missed(bad, res.Outliers) > 1 || entryError(res.A, r.a) > 0.01 {
			t.Errorf("seed %d: named %v, want %v", seed, res.Outliers, bad)
		}
	}
	if t.Logf("%d warned, %d quiet", warned, quiet); 10*warned < 9*seeds(20) || 20*quiet < 19*seeds(20) {
		t.Fail()
	}
}

func TestStructureDecidesWhatIsDetermined(t *testing.T) {
	r := chain(1, 6, 30, 1)
	x := problems.WithSpectrum(r.rng, 6, 30, []float64{1, 1, 1, 1, 1, 1e-7})
	r = measure(r.rng, r.a, x, 0.01)
	for want, s := range map[bool]structure{false: {Band: 1}, true: {MaxEig: 1e9}} {
		if w := solve(t, r.x, r.b, &options{Structure: s}).Warnings; (find(w, estimate.IllDetermined) != nil) != want {
			t.Errorf("%+v: %v", s, w)
		}
	}
	few, b := r.x.View(0, 0, 6, 2), r.b.View(0, 0, 6, 2)
	res := solve(t, &few, &b, &options{Structure: structure{Trace: 18}, Errors: true})
	if find(res.Warnings, estimate.IllDetermined) == nil || res.Undetermined == 0 || !math.IsInf(res.Errors.At(0, 0), 1) {
		t.Errorf("got %+v", res)
	}
}

// directional returns count rows of measurements vᵀAv + offset of a 3×3 matrix.
func directional(seed, count, m int, noise func(k int) float64, offset float64) (a, v, y *mat.Dense) {
	rng := problems.Rand(seed)
	a, v = definite(rng, 3), problems.Gaussian(rng, 3, m)
	exact := tu.Mul(tu.T(v), a, v)
	return a, v, problems.Fill(count, m, func(_, k int) float64 { return exact.At(k, k) + offset + noise(k)*rng.NormFloat64() })
}

func TestFitIntervalsAndOutliers(t *testing.T) {
	const m = 75
	var covered, all, warned, falseAlarms float64
	for seed := range seeds(40) {
		o := options{Offset: true, Errors: true, Residuals: true}
		noise := func(int) float64 { return 0.01 }
		if seed%2 == 1 {
			noise = func(k int) float64 { return 0.002 * float64(1+k%10) }
			for k := range m {
				o.Noise = append(o.Noise, noise(k))
			}
		}
		a, v, y := directional(seed, 1, m, noise, 5)
		res, err := estimate.Fit(ctx, v, y, &o)
		check(t, err)
		for k := range 9 {
			if all++; math.Abs(res.A.At(k/3, k%3)-a.At(k/3, k%3)) <= 1.96*res.Errors.At(k/3, k%3) {
				covered++
			}
		}
		falseAlarms += float64(len(res.Warnings))
		if want := tu.Mul(tu.T(v), res.A, v).At(7, 7) + res.Offset.At(0, 0) - y.At(0, 7); !near(res.Residuals.At(0, 7), want, 1e-9) || !near(res.Offset.At(0, 0), 5, 0.01) {
			t.Errorf("seed %d: residual %g, want %g; offset %v", seed, res.Residuals.At(0, 7), want, res.Offset)
		}

		bad := []int{3, 20, 21, 50, 70}
		y.Set(0, 3, 0)
		y.Set(0, 20, 100)
		y.Row(0)[21]++
		y.Row(0)[50]--
		v.Row(0)[70] += 10
		if res, err = estimate.Fit(ctx, v, y, &o); find(res.Warnings, estimate.Outliers) != nil {
			warned++
		}
		check(t, err)
		o.Robust = true
		res, err = estimate.Fit(ctx, v, y, &o)
		if check(t, err); missed(res.Outliers, bad) > 0 || missed(bad, res.Outliers) > 3 || entryError(res.A, a) > 0.005 {
			t.Errorf("seed %d: named %v, with the entry error %g", seed, res.Outliers, entryError(res.A, a))
		}
	}
	total := float64(seeds(40))
	if t.Logf("%.1f%% covered; %v warned, %v false alarms", 100*covered/all, warned, falseAlarms); covered < 0.91*all || covered > 0.98*all || warned < 0.9*total || falseAlarms > 0.05*total {
		t.Fail()
	}
}

// Directions of very different lengths have very different leverage.
func TestFitKeepsSoundMeasurementsOfHighLeverage(t *testing.T) {
	slow(t)
	lost, total := 0, seeds(200)
	for seed := range total {
		_, v, y := directional(seed, 1, 40, func(int) float64 { return 0.01 }, 1)
		y.Row(0)[7] += 5
		res, err := estimate.Fit(ctx, v, y, &options{Robust: true, Offset: true})
		if check(t, err); !slices.Contains(res.Outliers, 7) {
			t.Errorf("seed %d: named %v", seed, res.Outliers)
		}
		lost += min(1, missed([]int{7}, res.Outliers))
	}
	if t.Logf("%d of %d fits lose a sound measurement", lost, total); 50*lost > total {
		t.Fail()
	}
}

func TestUndeterminedComesBeforeTheSearch(t *testing.T) {
	_, v, y := directional(1, 1, 30, func(int) float64 { return 0.01 }, 0)
	_, err := estimate.Fit(ctx, v, y, &options{Robust: true, Nonsymmetric: true})
	if undetermined := new(lmils.UndeterminedError); !errors.As(err, &undetermined) {
		t.Errorf("got %v", err)
	}
}

func TestBatchIsEachFit(t *testing.T) {
	const count, m = 5, 40
	_, v, y := directional(1, count, m, func(int) float64 { return 0.01 }, 2)
	y.Row(3)[9] += 4
	var basis []*mat.Dense
	for k := range 9 {
		if i, j := k/3, k%3; i <= j {
			e := mat.New(3, 3)
			e.Set(i, j, 1)
			e.Set(j, i, 1)
			basis = append(basis, e)
		}
	}
	design := problems.Fill(m, 6, func(k, l int) float64 { return tu.Mul(tu.T(v), basis[l], v).At(k, k) })
	for _, robust := range []bool{false, true} {
		o := options{Offset: true, Errors: true, Residuals: true, Robust: robust, Structure: structure{Basis: basis}}
		byDirections, err := estimate.FitBatch(ctx, v, y, &o)
		check(t, err)
		byDesign, err := estimate.FitDesignBatch(ctx, design, y, &o)
		check(t, err)
		for row := range count {
			want, err := estimate.FitDesign(ctx, design, tu.Rows(y.Row(row)), &o)
			check(t, err)
			for _, b := range []*estimate.Batch[*mat.Dense]{byDirections, byDesign} {
				miss := tu.Dist(mat.Wrap(3, 3, 3, b.A.Row(row)), want.A) + tu.Dist(mat.Wrap(3, 3, 3, b.Errors.Row(row)), want.Errors) +
					tu.Dist(tu.Rows(b.Residuals.Row(row)), want.Residuals) + tu.Dist(tu.Rows(b.ParameterErrors.Row(row)), tu.Rows(want.ParameterErrors)) +
					math.Abs(b.Offset[row]-want.Offset.At(0, 0)) + math.Abs(b.Objective[row]-want.Objective)
				if !(miss < 1e-9) || robust && (!slices.Equal(b.Outliers[row], want.Outliers) || row == 3 && !slices.Equal(want.Outliers, []int{9})) {
					t.Errorf("robust %v, row %d: off by %g", robust, row, miss)
				}
			}
		}
	}
}

func TestFitOfAComplexState(t *testing.T) {
	const m = 60
	a, v, _ := hermitian(2, m, 0, 0)
	rng, y := problems.Rand(9), mat.New(1, m)
	trace := real(a.At(0, 0) + a.At(1, 1))
	for k := range m {
		for i := range 4 {
			y.Row(0)[k] += real(cmplx.Conj(v.At(i/2, k))*a.At(i/2, i%2)*v.At(i%2, k)) + 0.005*rng.NormFloat64()
		}
	}
	y.Row(0)[12] += 3
	res, err := estimate.Fit(ctx, v, y, &complexOptions{Robust: true, Residuals: true, Factor: true, Structure: lmils.Structure[*mat.Complex]{Trace: trace}})
	check(t, err)
	f := tu.RealForm(res.Factor)
	if !slices.Equal(res.Outliers, []int{12}) || tu.Dist(tu.RealForm(res.A), tu.RealForm(a)) > 0.01 || !near(real(res.Residuals.At(0, 12)), -3, 0.02) ||
		tu.Dist(tu.Mul(f, tu.T(f)), tu.RealForm(res.A)) > 1e-12 {
		t.Errorf("got %+v", res)
	}
}
