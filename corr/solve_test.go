package corr

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestReferenceDistances(t *testing.T) {
	expected := tu.SharedExpected(t).Correlation
	if len(expected) == 0 {
		t.Fatal("the reference data list no correlation matrix")
	}
	for path, want := range expected {
		if testing.Short() && strings.Contains(path, "usgs13") {
			continue
		}
		var opts Options
		if strings.HasSuffix(path, "-fixed.csv") {
			opts.Fixed = tu.SharedMatrix(t, path)
		}
		res := mustSolve(t, tu.SharedMatrix(t, strings.Replace(path, "-fixed", "", 1)), opts)
		lastDigit := math.Pow(10, math.Floor(math.Log10(want))-6)
		if math.Abs(res.Distance-want) > lastDigit/2 || res.Covariance {
			t.Errorf("%s: distance %.9g, want %v; taken for a covariance: %v", path, res.Distance, want, res.Covariance)
		}
	}
}

func TestPlantedAnswers(t *testing.T) {
	const n = 12
	rng := problems.Rand(1)
	weights := symmetric(n, 1, func(int, int) float64 { return math.Pow(1e4, rng.Float64()) })
	for name, opts := range map[string]Options{
		"plain":    {},
		"floor":    {MinEig: 0.2},
		"weights":  {Weights: weights},
		"blocks":   {Fixed: pattern(n, func(i, j int) bool { return i/3 == j/3 })},
		"singular": {Fixed: pattern(n, func(i, j int) bool { return i < 8 })},
		"band":     {Fixed: pattern(n, func(i, j int) bool { return i-j <= 2 })},
		"ring":     {Fixed: pattern(n, func(i, j int) bool { return i-j == 1 || i-j == n-1 })},
		"all":      {MinEig: 0.1, Weights: weights, Fixed: pattern(n, func(i, j int) bool { return j == 0 })},
	} {
		t.Run(name, func(t *testing.T) {
			rng := problems.Rand(2)
			p := plant(rng, problems.Gaussian(rng, n, 6), 1, opts)
			res, best := mustSolve(t, p.c, opts), objective(p.answer, p.c, opts.Weights)
			if !near(res.Objective, best, 1e-10) || res.LowerBound > best || tu.Dist(res.A, p.answer) > 1e-5 {
				t.Errorf("objective %v and bound %v, optimum %v; %g from the answer", res.Objective, res.LowerBound, best, tu.Dist(res.A, p.answer))
			}
		})
	}
}

func TestEqualCorrelationsStopAtTheirLimit(t *testing.T) {
	const n = 7
	for _, floor := range []float64{0, 1e-300, 0.3, 1 - 1e-9, 1} {
		for _, v := range []float64{-0.5, -1e3, -1e100} {
			res := mustSolve(t, symmetric(n, 1, func(int, int) float64 { return v }), Options{MinEig: floor})
			if want := symmetric(n, 1, func(int, int) float64 { return (floor - 1) / (n - 1) }); tu.Dist(res.A, want) > 1e-9 {
				t.Errorf("floor %v, entries %v: got %v", floor, v, res.A.Row(0))
			}
		}
	}
}

func TestValidInputIsUnchanged(t *testing.T) {
	rng := problems.Rand(3)
	solved := mustSolve(t, invalid(rng, 20, 1), Options{}).A
	floored := mustSolve(t, invalid(rng, 20, 1), Options{MinEig: 0.1}).A
	for floor, inputs := range map[float64][]*mat.Dense{
		0:   {tu.Eye(1), correlations(problems.Gaussian(rng, 20, 40)), correlations(problems.Gaussian(rng, 20, 2)), solved},
		0.1: {tu.Eye(4), floored},
	} {
		for _, c := range inputs {
			if res := mustSolve(t, c, Options{MinEig: floor}); !tu.Equal(res.A, c) || res.A == c || res.Iterations != 0 || res.Distance != 0 || len(res.Moved) != 0 {
				t.Errorf("floor %v: a valid matrix moved by %g in %d steps", floor, res.Distance, res.Iterations)
			}
		}
	}
}

func TestZeroWeights(t *testing.T) {
	// The free entry can make the rest valid, so nothing else moves.
	c := tu.Rows([]float64{1, 0.9, -0.9}, []float64{0.9, 1, 0.9}, []float64{-0.9, 0.9, 1})
	if res := mustSolve(t, c, Options{Weights: pattern(3, func(i, j int) bool { return i-j == 1 })}); res.Objective > 1e-25 || res.A.At(0, 2) < 0.62-1e-9 {
		t.Errorf("objective %v, free entry %v", res.Objective, res.A.At(0, 2))
	}
	if res := mustSolve(t, c, Options{Weights: mat.New(3, 3)}); res.Objective != 0 {
		t.Errorf("objective %v with no weight at all", res.Objective)
	}
	// With nothing between two blocks, each is its own problem.
	c = invalid(problems.Rand(4), 12, 1)
	first, second := c.View(0, 0, 6, 6), c.View(6, 6, 6, 6)
	want := mustSolve(t, &first, Options{}).Objective + mustSolve(t, &second, Options{}).Objective
	res := mustSolve(t, c, Options{Weights: pattern(12, func(i, j int) bool { return i/6 == j/6 })})
	if !near(res.Objective, want, 2e-10) || res.LowerBound > want {
		t.Errorf("objective %v and bound %v, the blocks alone %v", res.Objective, res.LowerBound, want)
	}
}

func TestScaleOfTheWeightsDoesNotMatter(t *testing.T) {
	rng := problems.Rand(5)
	c, weights := invalid(rng, 8, 1), symmetric(8, 1, func(int, int) float64 { return 1 + 9*rng.Float64() })
	want := mustSolve(t, c, Options{Weights: weights})
	for _, scale := range []float64{1e-100, 1e100} {
		if res := mustSolve(t, c, Options{Weights: tu.Scale(scale, weights)}); !near(res.Objective, scale*want.Objective, 2e-10) {
			t.Errorf("scale %g: objective %v, unscaled %v", scale, res.Objective, want.Objective)
		}
	}
}

func TestAsymmetricInput(t *testing.T) {
	rng := problems.Rand(6)
	c := invalid(rng, 6, 1)
	want := mustSolve(t, c, Options{})
	c.Set(1, 4, c.At(1, 4)+1e-4)
	c.Set(4, 1, c.At(4, 1)-1e-4)
	before := c.Clone()
	if res := mustSolve(t, c, Options{}); tu.Dist(res.A, want.A) > 1e-12 || !near(res.Asymmetry, 2e-4, 1e-9) || want.Asymmetry != 0 {
		t.Errorf("asymmetry %g, %g from the symmetric part's answer", res.Asymmetry, tu.Dist(res.A, want.A))
	}
	// A weight or a mark in one triangle picks that triangle's entry.
	upper := problems.Fill(6, 6, func(i, j int) float64 { return float64(min(max(j-i, 0), 1)) })
	mirrored := mustSolve(t, symmetric(6, 1, func(i, j int) float64 { return c.At(j, i) }), Options{})
	if res := mustSolve(t, c, Options{Weights: upper}); !near(2*res.Objective, mirrored.Objective, 2e-10) {
		t.Errorf("objective %v over one triangle, %v over both", res.Objective, mirrored.Objective)
	}
	for _, at := range [][2]int{{1, 4}, {4, 1}} {
		mask := mat.New(6, 6)
		mask.Set(at[0], at[1], 1)
		if res := mustSolve(t, c, Options{Fixed: mask}); res.A.At(1, 4) != c.At(at[0], at[1]) {
			t.Errorf("a mark at %v kept %v", at, res.A.At(1, 4))
		}
	}
	if !tu.Equal(c, before) {
		t.Error("the input changed")
	}
}

func TestMovedListsTheLargestChanges(t *testing.T) {
	c := invalid(problems.Rand(7), 9, 1)
	c.Set(3, 3, 4)
	res := mustSolve(t, c, Options{})
	var all []Move
	for i := range 9 {
		for j := i; j < 9; j++ {
			all = append(all, Move{i, j, c.At(i, j), res.A.At(i, j)})
		}
	}
	slices.SortFunc(all, func(a, b Move) int { return int(math.Copysign(1, math.Abs(b.To-b.From)-math.Abs(a.To-a.From))) })
	if !slices.Equal(res.Moved, all[:10]) || res.Moved[0] != (Move{3, 3, 4, 1}) {
		t.Errorf("moved %v, want %v", res.Moved, all[:10])
	}
}

func TestCovarianceIsNoticed(t *testing.T) {
	rng := problems.Rand(8)
	f := problems.Gaussian(rng, 6, 9)
	covariance := tu.Sym(tu.Mul(f, tu.T(f)))
	for _, scale := range []float64{1e-6, 1, 1e6} {
		if !mustSolve(t, tu.Scale(scale, covariance), Options{}).Covariance {
			t.Errorf("a covariance matrix of scale %g went unnoticed", scale)
		}
	}
	for _, c := range []*mat.Dense{invalid(rng, 6, 1), tu.Scale(0.999, correlations(f)), tu.Add(invalid(rng, 6, 1), -1, tu.Eye(6)), tu.Scale(2, invalid(rng, 6, 9))} {
		if mustSolve(t, c, Options{}).Covariance {
			t.Errorf("a first row of %v was taken for covariances", c.Row(0))
		}
	}
}

func TestLimitAndCancellationAreFeasible(t *testing.T) {
	const n = 15
	rng := problems.Rand(9)
	valid := correlations(problems.Gaussian(rng, n, 30))
	for name, mask := range map[string]*mat.Dense{
		"none":      pattern(n, func(int, int) bool { return false }),
		"blocks":    pattern(n, func(i, j int) bool { return i/5 == j/5 }),
		"scattered": pattern(n, func(int, int) bool { return rng.IntN(2) == 0 }),
	} {
		t.Run(name, func(t *testing.T) {
			c := overlay(invalid(problems.Rand(10), n, 1), valid, mask)
			best := mustSolve(t, c, Options{Fixed: mask, MinEig: 0.01})
			for steps := range 3 {
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				if steps == 0 {
					cancel()
				}
				opts := &Options{Fixed: mask, MinEig: 0.01, MaxIter: steps}
				res, err := Solve(ctx, c, opts)
				stopped := errors.Is(err, procrustes.ErrStopped) && errors.Is(err, context.Canceled) && res.Status == procrustes.Stopped
				limited := errors.Is(err, procrustes.ErrIterationLimit) && res.Status == procrustes.IterationLimit
				if stopped != (steps == 0) || limited == stopped || res.Iterations != steps {
					t.Fatalf("%d steps: %+v, %v", steps, res, err)
				}
				if checkFeasible(t, c, opts, res); res.LowerBound > best.Objective || steps == 2 && res.Objective > 1.1*best.Objective {
					t.Errorf("%d steps: objective %v and bound %v, optimum %v", steps, res.Objective, res.LowerBound, best.Objective)
				}
			}
		})
	}
}

func TestToleranceAndHistory(t *testing.T) {
	c := invalid(problems.Rand(11), 15, 1)
	var seen []procrustes.Progress
	tight := mustSolve(t, c, Options{History: true, Progress: func(p procrustes.Progress) { seen = append(seen, p) }})
	if !slices.Equal(seen, tight.History) || len(seen) != tight.Iterations+1 || seen[tight.Iterations].LowerBound != tight.LowerBound {
		t.Errorf("%d steps, progress %v, history %v", tight.Iterations, seen, tight.History)
	}
	if loose := mustSolve(t, c, Options{Tol: 1e-3}); loose.Iterations >= tight.Iterations || !near(loose.LowerBound, loose.Objective, 1e-3) {
		t.Errorf("a loose tolerance took %d steps, the default %d", loose.Iterations, tight.Iterations)
	}
	if res, err := Solve(t.Context(), c, &Options{Tol: 1e-18}); err != nil || res.Status != procrustes.RoundingLimited || res.Iterations > 50 {
		t.Errorf("a tolerance below rounding: %+v, %v", res, err)
	}
}

func TestFewEigendecompositions(t *testing.T) {
	if testing.Short() {
		t.Skip("solves a problem of order 200")
	}
	if res := mustSolve(t, invalid(problems.Rand(12), 200, 1), Options{}); res.Iterations > 10 {
		t.Errorf("%d eigendecompositions", res.Iterations)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	c, with := tu.Eye(3), func(v float64) *mat.Dense { return symmetric(3, 1, func(i, j int) float64 { return v }) }
	for _, bad := range []struct {
		c    *mat.Dense
		opts Options
		kind error
		text string
	}{
		{nil, Options{}, procrustes.ErrShape, "C is nil"},
		{mat.New(2, 3), Options{}, procrustes.ErrShape, "must be square"},
		{with(math.NaN()), Options{}, procrustes.ErrNotFinite, "C[0,1] is NaN"},
		{with(1e200), Options{}, procrustes.ErrRange, "too large"},
		{c, Options{Weights: tu.Eye(2)}, procrustes.ErrShape, "Weights is 2×2 but must be 3×3"},
		{c, Options{Weights: with(math.Inf(1))}, procrustes.ErrNotFinite, "Weights[0,1] is +Inf"},
		{c, Options{Weights: with(-1)}, procrustes.ErrOption, "Weights[0,1] is -1"},
		{c, Options{Fixed: with(0.5)}, procrustes.ErrOption, "Fixed[0,1] is 0.5"},
		{c, Options{MinEig: 1.5}, procrustes.ErrOption, "at most 1"},
		{c, Options{MinEig: -1}, procrustes.ErrOption, "MinEig"},
		{c, Options{Tol: -1}, procrustes.ErrOption, "Tol"},
		{c, Options{MaxIter: -1}, procrustes.ErrOption, "MaxIter"},
	} {
		if res, err := Solve(t.Context(), bad.c, &bad.opts); res != nil || !errors.Is(err, bad.kind) || !strings.Contains(err.Error(), bad.text) {
			t.Errorf("want %q, got %v", bad.text, err)
		}
	}
}

func TestMemoryBoundsAllocation(t *testing.T) {
	if testing.Short() {
		t.Skip("needs matrices larger than the fixed part")
	}
	const n = 100
	rng := problems.Rand(13)
	for _, mask := range []*mat.Dense{nil, pattern(n, func(i, j int) bool { return i < n-5 })} {
		p := plant(rng, problems.Gaussian(rng, n, 10), 1, Options{Fixed: mask, MaxMemory: 1})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := Solve(t.Context(), p.c, &p.opts); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		if used, bound := int64(after.TotalAlloc-before.TotalAlloc), Memory(n, &p.opts); used > bound || bound > 2*used {
			t.Errorf("fixed entries %v: allocated %d bytes, bound %d", mask != nil, used, bound)
		}
	}
	if got := Memory(math.MaxInt, nil); got != math.MaxInt64 {
		t.Errorf("the largest size needs %d bytes", got)
	}
}
