package estimate_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// soundRigs returns kinds of problem that deserve no warning.
func soundRigs() map[string]func(seed int) rig {
	// remeasure replaces each exact output v by what read makes of it.
	remeasure := func(r rig, read func(v float64) float64) rig {
		exact := tu.Mul(r.a, r.x)
		n, m := exact.Dims()
		r.b = problems.Fill(n, m, func(i, j int) float64 { return read(exact.At(i, j)) })
		return r
	}
	proportional := func(r rig) rig {
		return remeasure(r, func(v float64) float64 { return v * (1 + 0.01*r.rng.NormFloat64()) })
	}
	oneAxis := func(seed int) rig {
		rng := problems.Rand(seed)
		return measure(rng, definite(rng, 4), problems.Fill(4, 40, func(i, j int) float64 {
			if j%4 != i {
				return 0
			}
			return float64(1 + j/4)
		}), 0.01)
	}
	return map[string]func(int) rig{
		"6×150":        func(seed int) rig { return even(seed, 6, 150, 0.01) },
		"6×24":         func(seed int) rig { return even(seed, 6, 24, 0.01) },
		"6×11":         func(seed int) rig { return even(seed, 6, 11, 0.01) },
		"6×8":          func(seed int) rig { return even(seed, 6, 8, 0.01) },
		"6×6":          func(seed int) rig { return even(seed, 6, 6, 0.001) },
		"1×20":         func(seed int) rig { return even(seed, 1, 20, 0.01) },
		"3×3000":       func(seed int) rig { return even(seed, 3, 3000, 0.01) },
		"20×60":        func(seed int) rig { return even(seed, 20, 60, 0.01) },
		"30% noise":    func(seed int) rig { return even(seed, 6, 150, 0.3) },
		"exact":        func(seed int) rig { return even(seed, 6, 30, 0) },
		"exact square": func(seed int) rig { return even(seed, 6, 6, 0) },
		"one axis":     oneAxis,
		"proportional": func(seed int) rig { return proportional(even(seed, 6, 150, 0)) },
		"proportional, one axis": func(seed int) rig {
			r := oneAxis(seed)
			r.a = tu.Diag(1, 2, 3, 2)
			return proportional(r)
		},
		"four digits": func(seed int) rig {
			return remeasure(even(seed, 6, 150, 0), func(v float64) float64 {
				v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 4, 64), 64)
				return v
			})
		},
		"noise in X": func(seed int) rig {
			r := even(seed, 4, 2000, 0.01)
			r.x = tu.Add(r.x, 0.1, problems.Gaussian(r.rng, 4, 2000))
			return r
		},
		"κ = 100": func(seed int) rig {
			rng := problems.Rand(seed)
			r := measure(rng, definite(rng, 6), problems.WithSpectrum(rng, 6, 100, problems.Geometric(6, 100)), 0)
			return remeasure(r, func(v float64) float64 { return v + 0.01*rng.NormFloat64() })
		},
		"singular A": func(seed int) rig {
			rng := problems.Rand(seed)
			f := problems.Orthonormal(rng, 6, 4)
			return measure(rng, tu.Mul(f, tu.T(f)), problems.Gaussian(rng, 6, 60), 0.01)
		},
	}
}

func TestWarningsAreQuietOnSoundData(t *testing.T) {
	slow(t)
	fired, all := map[estimate.Code]int{}, 0
	for name, make := range soundRigs() {
		counts, total := map[estimate.Code]int{}, seeds(20)
		for seed := range total {
			r := make(seed)
			for _, w := range solve(t, r.x, r.b, nil).Warnings {
				counts[w.Code]++
				fired[w.Code]++
			}
		}
		for code, count := range counts {
			if t.Logf("%s: %s in %d of %d", name, code, count, total); 20*count > total {
				t.Errorf("%s: %s fires too often", name, code)
			}
		}
		all += total
	}
	t.Logf("in %d problems: %v", all, fired)
	for seed := range seeds(20) {
		if r := bar(seed, 150, 0.01); len(solve(t, r.x, r.b, &options{AutoNoise: true}).Warnings) > 0 {
			t.Errorf("the bar with AutoNoise draws a warning, at seed %d", seed)
		}
	}
}

// weak returns a problem whose X has two directions of the given relative size.
func weak(seed, m int, size float64) rig {
	rng := problems.Rand(seed)
	return measure(rng, definite(rng, 6), problems.WithSpectrum(rng, 6, m, []float64{1, 1, 0.7, 0.5, size, size}), 0.01)
}

// reversed returns three measurements of six values, whose responses have the wrong sign.
func reversed(seed int) rig {
	r := even(seed, 6, 3, 0.01)
	r.b = tu.Scale(-1, r.b)
	return r
}

// inUnits returns r with row i of X multiplied by d[i].
func inUnits(r rig, d ...float64) rig {
	r.x = tu.Mul(tu.Diag(d...), r.x)
	return r
}

func TestWarningsFireOnTheirCause(t *testing.T) {
	slow(t)
	spoilt := func(n, m, count int, place string) func(int) rig {
		return func(seed int) rig {
			r := even(seed, n, m, 0.01)
			r.spoil(count, r.places()[place])
			return r
		}
	}
	for _, c := range []struct {
		code estimate.Code
		name string
		make func(seed int) rig
	}{
		{estimate.UnevenRows, "the bar", func(seed int) rig { return bar(seed, 24, 0.01) }},
		{estimate.UnevenRows, "the bar, six loads", func(seed int) rig { return bar(seed, 6, 0.01) }},
		{estimate.UnevenRows, "units that cost X its rank", func(seed int) rig {
			r := inUnits(even(seed, 4, 40, 0.01*float64(seed%2)), 1e9, 1, 1e-9, 1)
			r.b = tu.Mul(tu.Diag(1e-9, 1, 1e9, 1), r.b)
			return r
		}},
		{estimate.UnevenRows, "exact, and graded by 1e20", func(seed int) rig {
			r, d := even(seed, 4, 12, 0), tu.Diag(1, 1e-5, 1e5, 1)
			return measure(r.rng, tu.Mul(d, r.a, d), r.x, 0)
		}},
		{estimate.UnevenRows, "one noisy sensor", func(seed int) rig {
			r := even(seed, 6, 100, 0.001)
			for j := range 100 {
				r.b.Row(3)[j] += 0.1 * r.rng.NormFloat64()
			}
			return r
		}},
		{estimate.AsymmetricData, "mm", func(seed int) rig { return inUnits(even(seed, 6, 60, 0.01), 1e3, 1e3, 1e3, 1, 1, 1) }},
		{estimate.AsymmetricData, "degrees", func(seed int) rig { return inUnits(bar(seed, 24, 0.01), 1, 1, 1, 57.3, 57.3, 57.3) }},
		{estimate.AsymmetricData, "a factor of 2", func(seed int) rig { return inUnits(even(seed, 6, 60, 0.01), 1, 2, 1, 1, 1, 1) }},
		{estimate.AsymmetricData, "a sign", func(seed int) rig { return inUnits(even(seed, 6, 60, 0.01), 1, 1, -1, 1, 1, 1) }},
		{estimate.AsymmetricData, "swapped", func(seed int) rig {
			r := even(seed, 6, 60, 0.01)
			r.x = tu.Rows(r.x.Row(1), r.x.Row(0), r.x.Row(2), r.x.Row(3), r.x.Row(4), r.x.Row(5))
			return r
		}},
		{estimate.Outliers, "1 in 200", spoilt(6, 200, 1, "B")},
		{estimate.Outliers, "1 in 24", spoilt(6, 24, 1, "X and B")},
		{estimate.Outliers, "1 in 3000", spoilt(4, 3000, 1, "X and B")},
		{estimate.Outliers, "1 in 400, order 20", spoilt(20, 400, 1, "X and B")},
		{estimate.Outliers, "1 in 200, order 64", spoilt(64, 200, 1, "B")},
		{estimate.Outliers, "1 in 130, order 64", spoilt(64, 130, 1, "B")},
		{estimate.Outliers, "a fifth, in B", spoilt(6, 150, 30, "B")},
		{estimate.Outliers, "a fifth, in X", spoilt(6, 150, 30, "X")},
		{estimate.Outliers, "a fifth, in a row of X", spoilt(6, 150, 30, "a row of X")},
		{estimate.IllDetermined, "1e-7", func(seed int) rig { return weak(seed, 24, 1e-7) }},
		{estimate.IllDetermined, "1e-4", func(seed int) rig { return weak(seed, 100, 1e-4) }},
		{estimate.IllDetermined, "square", func(seed int) rig { return weak(seed, 6, 1e-4) }},
		{estimate.IllDetermined, "an idle axis", func(seed int) rig {
			r := inUnits(even(seed, 4, 50, 0), 1, 1, 1e-6, 1)
			return measure(r.rng, r.a, r.x, 0.01)
		}},
		{estimate.IllDetermined, "6×3", func(seed int) rig { return even(seed, 6, 3, 0.001) }},
		{estimate.NotAttained, "6×3", reversed},
	} {
		fired, total := 0, seeds(20)
		for seed := range total {
			r := c.make(seed)
			if find(solve(t, r.x, r.b, nil).Warnings, c.code) != nil {
				fired++
			}
		}
		if t.Logf("%s, %s: %d of %d", c.code, c.name, fired, total); 10*fired < 9*total {
			t.Errorf("%s, %s: too seldom", c.code, c.name)
		}
	}
}

// Once the cone binds, the plain norm meets it at the expense of the small outputs.
func TestUnevenRowsWithoutSymmetry(t *testing.T) {
	for seed := range seeds(20) {
		r := bar(seed, 24, 0.05)
		res := solve(t, r.x, r.b, &options{Nonsymmetric: true})
		if spoilt := !near(res.A.At(0, 0), r.a.At(0, 0), 0.1); spoilt && find(res.Warnings, estimate.UnevenRows) == nil {
			t.Errorf("seed %d: A₀₀ is %g, with no warning", seed, res.A.At(0, 0))
		}
		if res = solve(t, r.x, r.b, &options{Nonsymmetric: true, AutoNoise: true}); !near(res.A.At(0, 0), r.a.At(0, 0), 0.1) {
			t.Errorf("seed %d: A₀₀ is %g with AutoNoise", seed, res.A.At(0, 0))
		}
	}
}

// An outlier makes its output look noisy, which is no reason for another warning.
func TestAnOutlierDrawsOneWarning(t *testing.T) {
	for _, size := range [][2]int{{4, 100}, {4, 300}, {20, 300}} {
		r := even(1, size[0], size[1], 0.005)
		r.b.Row(2)[77] += 5
		if w := solve(t, r.x, r.b, nil).Warnings; len(w) != 1 || len(w[0].Measurements) != 1 || w[0].Measurements[0] != 77 {
			t.Errorf("%v: %v", size, w)
		}
	}
}

// apply returns the fit with a remedy applied, as a program would.
func apply(t *testing.T, x, b *mat.Dense, remedy estimate.Remedy) *result {
	t.Helper()
	var o options
	value, _ := strconv.ParseFloat(remedy.Value, 64)
	switch remedy.Option {
	case "noise":
		o.AutoNoise = remedy.Value == "auto"
	case "robust":
		o.Robust = true
	case "nonsymmetric":
		o.Nonsymmetric = true
	case "rank-tol":
		o.RankTol = value
	case "ridge":
		o.Ridge = value
	default:
		x = tu.Mul(tu.Diag(remedy.ScaleX...), x)
	}
	return solve(t, x, b, &o)
}

func TestRemediesCureTheirWarnings(t *testing.T) {
	for seed := range seeds(10) {
		spoilt, skew, smooth := even(seed, 5, 80, 0.01), even(seed, 5, 80, 0.01), even(seed, 8, 40, 0)
		spoilt.spoil(2, spoilt.places()["X"])
		g := problems.Gaussian(skew.rng, 5, 5)
		skew = measure(skew.rng, tu.Add(skew.a, 1, tu.Add(g, -1, tu.T(g))), skew.x, 0.01)
		smooth = measure(smooth.rng, smooth.a, problems.WithSpectrum(smooth.rng, 8, 40, problems.Geometric(8, 1e6)), 0.01)
		for _, c := range []struct {
			r      rig
			code   estimate.Code
			option string
			within float64 // the entry error after it
		}{
			{bar(seed, 24, 0.01), estimate.UnevenRows, "noise", 0.02},
			{spoilt, estimate.Outliers, "robust", 0.01},
			{skew, estimate.AsymmetricData, "nonsymmetric", 0.03},
			{inUnits(even(seed, 4, 80, 0.003), 1000, 1000, 1, 1), estimate.AsymmetricData, "", 0.01},
			{inUnits(even(seed, 4, 80, 0.003), 1000, 180/math.Pi, 1, 1), estimate.AsymmetricData, "", 0.01},
			{weak(seed, 24, 1e-7), estimate.IllDetermined, "rank-tol", 1},
			{smooth, estimate.IllDetermined, "ridge", 2},
			{reversed(seed), estimate.NotAttained, "ridge", 100},
		} {
			w := find(solve(t, c.r.x, c.r.b, nil).Warnings, c.code)
			if w == nil || w.Remedy.Option != c.option || c.option != "" && !strings.Contains(w.Text, "--"+c.option) {
				t.Errorf("seed %d: got %v, want %s with %q", seed, w, c.code, c.option)
				continue
			}
			if res := apply(t, c.r.x, c.r.b, w.Remedy); find(res.Warnings, c.code) != nil || entryError(res.A, c.r.a) > c.within {
				t.Errorf("seed %d: after %v, the entry error is %g, with %v", seed, *w, entryError(res.A, c.r.a), res.Warnings)
			}
		}
	}
}

func TestWarningsSpeakInTheCallersTerms(t *testing.T) {
	r := even(3, 3, 50, 0.01)
	r.b.Row(1)[20] += 9
	o := options{OutputNames: []string{"Fx", "F\x1by", "Fz"}}
	for j := range 50 {
		o.Numbers = append(o.Numbers, 100+j)
	}
	if w := find(solve(t, r.x, r.b, &o).Warnings, estimate.Outliers); w == nil || !strings.Contains(w.Text, "Measurement 120 ") || !strings.Contains(w.Text, "in F\uFFFDy") {
		t.Errorf("got %v", w)
	}
	if w := solve(t, tu.Eye(2), tu.Rows([]float64{2, 1}, []float64{-1, -3}), nil).Warnings; w != nil {
		t.Errorf("a misfit that is the cone's doing was taken for noise: %v", w)
	}
	says(t, solve(t, r.x, problems.Gaussian(r.rng, 3, 50), nil).Warnings, estimate.IllDetermined, "more measurements")
	if w := estimate.Layout(200, 6, false); len(w) != 1 || !strings.Contains(w[0].Text, "6 measurements of 200 values each") || w[0].Remedy.Option != "rows" {
		t.Errorf("got %v", w)
	}
	if w := estimate.Layout(6, 200, true); w != nil {
		t.Errorf("got %v", w)
	}
}

// Wherever AutoNoise is much nearer the truth, the plain fit must have said so.
func TestPlainNormNeverSpoilsInSilence(t *testing.T) {
	var spoilt, silent int
	for seed := range seeds(240) {
		rng := problems.Rand(seed)
		d := problems.Fill(1, 4, func(int, int) float64 { return math.Pow(10, float64(1+seed%5)*(2*rng.Float64()-1)) }).Row(0)
		a, x := tu.Mul(tu.Diag(d...), definite(rng, 4), tu.Diag(d...)), problems.Gaussian(rng, 4, []int{4, 5, 8, 40}[rng.IntN(4)])
		if seed%2 == 0 {
			x = tu.Mul(tu.Diag(reciprocals(d)...), x)
		}
		r := measure(rng, a, x, []float64{0, 1e-4, 0.01}[seed%3])
		plain := solve(t, r.x, r.b, nil)
		if entryError(plain.A, a) > max(0.01, 5*entryError(solve(t, r.x, r.b, &options{AutoNoise: true}).A, a)) {
			if spoilt++; find(plain.Warnings, estimate.UnevenRows) == nil {
				silent++
			}
		}
	}
	if t.Logf("%d of %d spoilt fits have no warning", silent, spoilt); spoilt < 40 || 20*silent > spoilt {
		t.Fail()
	}
}
