package estimate_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestBarWithAutoNoise(t *testing.T) {
	var worst, plainWorst float64
	for seed := range seeds(40) {
		r := bar(seed, 24, 0.01)
		worst = max(worst, entryError(solve(t, r.x, r.b, &options{AutoNoise: true}).A, r.a))
		plainWorst = max(plainWorst, entryError(solve(t, r.x, r.b, nil).A, r.a))
	}
	t.Logf("worst entry error: %.2f%%, and %.0f%% with the plain norm", 100*worst, 100*plainWorst)
	if worst >= 0.02 || plainWorst < 0.2 {
		t.Fail()
	}
}

func TestUnitsChangeOnlyTheFactors(t *testing.T) {
	var worst float64
	for seed := range seeds(20) {
		for name, c := range map[string]struct {
			r rig
			o options
		}{
			"bar":          {bar(seed, 24, 0.01), options{}},
			"very noisy":   {bar(seed, 12, 1), options{}},
			"exact":        {bar(seed, 24, 0), options{}},
			"few":          {bar(seed, 7, 0.01), options{}},
			"nonsymmetric": {bar(seed, 24, 0.3), options{Nonsymmetric: true}},
			"everything":   {bar(seed, 60, 0.01), options{Offset: true, Robust: true, Errors: true}},
		} {
			c.o.AutoNoise, c.o.Tol = true, 1e-15
			d := make([]float64, 6)
			for i := range d {
				d[i] = math.Pow(10, 18*c.r.rng.Float64()-9)
			}
			d[seed%6], d[(seed+1)%6] = 1e9, 1e-9
			up, down := tu.Diag(d...), tu.Diag(reciprocals(d)...)
			want, got := solve(t, c.r.x, c.r.b, &c.o), solve(t, tu.Mul(down, c.r.x), tu.Mul(up, c.r.b), &c.o)
			change := entryError(tu.Add(tu.Add(tu.Mul(down, got.A, down), -1, want.A), 1, c.r.a), c.r.a)
			tol := 1e-10
			if got.Iterations > 0 { // an iteration leaves an error of some √Tol
				tol = 1e-6
			}
			if worst = max(worst, change); !(change < tol) {
				t.Errorf("%s, seed %d: A changes by %g", name, seed, change)
			}
			if c.o.Errors && !near(got.Errors.At(0, 4), d[0]*d[4]*want.Errors.At(0, 4), 1e-9) {
				t.Errorf("%s, seed %d: the errors do not follow the units", name, seed)
			}
		}
	}
	t.Logf("largest change of an entry: %.1e", worst)
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	slow(t)
	const n, m = 6, 25 * 6
	correlated := func(seed int) rig {
		rng := problems.Rand(seed)
		return measure(rng, definite(rng, n), problems.WithSpectrum(rng, n, m, problems.Geometric(n, 30)), 0.003)
	}
	steel := func(seed int) rig { return bar(seed, m, 0.01) }
	unequal := func(seed int) rig { // one noisy output among correlated inputs
		r := correlated(seed)
		for j := range m {
			r.b.Row(2)[j] += 10 * r.noise[2] * r.rng.NormFloat64()
		}
		return r
	}
	for name, c := range map[string]struct {
		make           func(seed int) rig
		o              options
		given, weights bool
	}{
		"bar, estimated noise": {make: steel, o: options{AutoNoise: true}},
		"bar, given noise":     {make: steel, given: true},
		"bar, offset, robust":  {make: steel, o: options{AutoNoise: true, Offset: true, Robust: true}},
		"bar, weights":         {make: steel, o: options{AutoNoise: true}, weights: true},
		"bar, nonsymmetric":    {make: steel, o: options{AutoNoise: true, Nonsymmetric: true}},
		"κ = 30":               {make: correlated, o: options{AutoNoise: true}},
		"plain, unequal noise": {make: unequal},
		"plain, nonsymmetric":  {make: unequal, o: options{Nonsymmetric: true}},
	} {
		var covered, all float64
		for seed := range seeds(40) {
			r, o := c.make(seed), c.o
			if o.Errors = true; c.given {
				o.Noise = r.noise
			}
			for j, exact := 0, tu.Mul(r.a, r.x); c.weights && j < m; j++ {
				o.Weights = append(o.Weights, math.Pow(10, -2*r.rng.Float64()))
				for i := range n {
					r.b.Set(i, j, exact.At(i, j)+(r.b.At(i, j)-exact.At(i, j))/math.Sqrt(o.Weights[j]))
				}
			}
			res := solve(t, r.x, r.b, &o)
			for i := range n * n {
				if all++; math.Abs(res.A.At(i/n, i%n)-r.a.At(i/n, i%n)) <= 1.96*res.Errors.At(i/n, i%n) {
					covered++
				}
			}
		}
		if t.Logf("%s: %.1f%%", name, 100*covered/all); covered < 0.91*all || covered > 0.98*all {
			t.Errorf("%s is out of range", name)
		}
	}
}

// While the cone does not bind, A is linear in B, so its variance is a sum over the
// entries of B. This holds for the plain norm with any noise, and with an offset.
func TestErrorsAreThoseOfTheEstimator(t *testing.T) {
	const n, m, step = 4, 14, 1e-4
	rng := problems.Rand(1)
	r := measure(rng, definite(rng, n), problems.WithSpectrum(rng, n, m, problems.Geometric(n, 50)), 1e-4)
	for j := range m {
		r.b.Row(0)[j] += 0.01 * rng.NormFloat64()
	}
	for name, o := range map[string]options{
		"plain": {}, "noise": {Noise: []float64{1, 2, 30, 0.5}}, "offset": {Offset: true}, "nonsymmetric": {Nonsymmetric: true},
	} {
		base, noise := solve(t, r.x, r.b, &o), o.Noise
		if noise == nil {
			noise = solve(t, r.x, r.b, &options{AutoNoise: true, Offset: o.Offset}).Noise
		}
		want := mat.New(n, n)
		for k := range n * m {
			b := r.b.Clone()
			b.Row(k / m)[k%m] += step
			change := tu.Add(solve(t, r.x, b, &o).A, -1, base.A)
			want = problems.Fill(n, n, func(i, j int) float64 { return math.Hypot(want.At(i, j), change.At(i, j)/step*noise[k/m]) })
		}
		o.Errors = true
		got := solve(t, r.x, r.b, &o).Errors
		for k := range n * n {
			if !near(got.At(k/n, k%n), want.At(k/n, k%n), 1e-5) {
				t.Errorf("%s: entry %d has the error %g, want %g", name, k, got.At(k/n, k%n), want.At(k/n, k%n))
			}
		}
	}
}

func TestComplexNoiseAndErrors(t *testing.T) {
	const n, m = 4, 100
	noise := []float64{0.001, 0.05, 0.01, 0.003}
	for name, o := range map[string]complexOptions{
		"auto": {AutoNoise: true, Offset: true}, "plain": {}, "nonsymmetric": {Noise: noise, Nonsymmetric: true},
	} {
		var squares, count float64
		for seed := range seeds(40) {
			a, x, b := hermitian(seed, m, noise...)
			o.Errors = true
			res := solve(t, x, b, &o)
			for k := range n * n {
				squares += math.Pow(cmplx.Abs(res.A.At(k/n, k%n)-a.At(k/n, k%n))/res.Errors.At(k/n, k%n), 2)
				count++
			}
			for i, s := range res.Noise {
				if !near(s, noise[i], 0.25) {
					t.Errorf("%s: noise %v", name, res.Noise)
				}
			}
		}
		if !near(squares/count, 1, 0.2) {
			t.Errorf("%s: the mean squared error is %.2f of the variance", name, squares/count)
		}
	}
}
