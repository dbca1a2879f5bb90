package lowrank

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
	"github.com/procrustes/procrustes/psdp"
)

// With X = I the answer is the truncated eigendecomposition of sym(B).
func TestNearestMatrixOfLowRank(t *testing.T) {
	_, b, _ := planted(problems.Rand(1), 7, 7, 7, 0)
	b = tu.Mul(b, tu.T(b))
	for rank := 1; rank <= 7; rank++ {
		res, want := mustSolve(t, tu.Eye(7), b, rank, nil), procrustes.Stationary
		if rank == 7 {
			want = procrustes.Optimal
		}
		if tu.Dist(res.A, truncated(t, b, rank)) > 1e-12*tu.Norm(b) || res.Status != want || !res.Attained {
			t.Errorf("rank %d: %+v", rank, res.Report)
		}
	}
}

func TestAnswerIsStationaryAndBounded(t *testing.T) {
	for seed, c := range [][3]int{{6, 20, 2}, {6, 600, 3}, {10, 10, 1}, {9, 12, 4}} {
		x, b, _ := planted(problems.Rand(seed), c[0], c[1], c[2]+2, 0.1)
		convex, err := psdp.Solve(t.Context(), x, b, nil)
		if err != nil {
			t.Fatal(err)
		}
		res := mustSolve(t, x, b, c[2], nil)
		objective := tu.Objective(res.A, x, b)
		if res.Status != procrustes.Stationary || res.Method != "newton" || res.LowerBound != convex.LowerBound || slopeOf(res.Factor, x, b) > 1e-10 ||
			!near(res.Objective, objective, 1e-12) || !near(res.RelativeError, math.Sqrt(objective)/tu.Norm(b), 1e-12) ||
			objective >= tu.Objective(truncated(t, convex.A, c[2]), x, b) || res.Iterations > convex.Iterations+30 {
			t.Errorf("%v: %+v, slope %g", c, res.Report, slopeOf(res.Factor, x, b))
		}
		if res := mustSolve(t, x, b, convex.Rank, nil); res.Status != procrustes.Optimal || !tu.Equal(res.A, convex.A) {
			t.Errorf("%v, at the rank of the convex answer: %+v", c, res.Report)
		}
	}
}

func TestWeightsAndRidgeAreMoreMeasurements(t *testing.T) {
	const n, ridge = 5, 0.7
	for _, m := range []int{3, 300} {
		rng := problems.Rand(m)
		x, b, _ := planted(rng, n, m, 4, 0.1)
		weights, roots := make([]float64, m), make([]float64, m)
		for k := range m {
			roots[k] = float64(k % 4)
			weights[k] = square(roots[k])
		}
		wx, wb := tu.Mul(x, tu.Diag(roots...)), tu.Mul(b, tu.Diag(roots...))
		want := mustSolve(t, Beside(wx, tu.Scale(math.Sqrt(ridge), tu.Eye(n))), Beside(wb, mat.New(n, n)), 1, nil)
		res := mustSolve(t, x, b, 1, &procrustes.Options{Weights: weights, Ridge: ridge})
		if tu.Dist(res.A, want.A) > 1e-8*tu.Norm(want.A) || !near(res.Objective, want.Objective, 1e-12) ||
			!near(res.RelativeError, math.Sqrt(tu.Objective(res.A, wx, wb))/tu.Norm(wb), 1e-12) {
			t.Errorf("m = %d: %+v, want %+v", m, res.Report, want.Report)
		}
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	x, b, _ := planted(problems.Rand(1), 5, 12, 4, 0.1)
	want := mustSolve(t, x, b, 2, nil)
	for _, c := range [][2]float64{{1, 2}, {2, 1}, {1e100, 1e-100}, {1e-100, 1e100}, {1e-200, 1e-200}, {1e200, 1e200}} {
		res := mustSolve(t, tu.Scale(c[0], x), tu.Scale(c[1], b), 2, nil)
		if tu.Dist(tu.Scale(c[0]/c[1], res.A), want.A) > 1e-8*tu.Norm(want.A) || res.Status != want.Status || !near(res.RelativeError, want.RelativeError, 1e-12) {
			t.Errorf("scales %v: %+v", c, res.Report)
		}
	}
}

// Three measurements fix a matrix of rank 2 and order 6, though not one of any rank.
func TestFewMeasurementsRecoverALowRank(t *testing.T) {
	x, b, a := planted(problems.Rand(2), 6, 3, 2, 1e-6)
	if res := mustSolve(t, x, b, 2, nil); tu.Dist(res.A, a) > 1e-3*tu.Norm(a) || !res.Attained || res.RankX != 3 {
		t.Errorf("%+v, %g from A", res.Report, tu.Dist(res.A, a))
	}
}

// A = [ε 1; 1 1/ε] comes ever closer to mapping e₁ to e₂.
func TestUnattainedInfimumIsFlagged(t *testing.T) {
	x, b := tu.Rows([]float64{1, 0}, []float64{0, 0}, []float64{0, 1}), tu.Rows([]float64{-1, 0}, []float64{3, 0}, []float64{0, 1})
	if res := mustSolve(t, x, b, 1, nil); res.Attained || !near(res.Objective, 2, 1e-4) || res.Status != procrustes.Stationary {
		t.Errorf("%+v", res.Report)
	}
}

func TestRankTolHidesWeakDirections(t *testing.T) {
	rng := problems.Rand(3)
	x, _, a := planted(rng, 5, 20, 2, 0)
	x = tu.Mul(tu.Diag(1, 1, 1, 1, 0), x)
	b := tu.Add(tu.Mul(a, x), 1e-3, problems.Gaussian(rng, 5, 20))
	noisy := tu.Add(x, 1e-7, problems.Gaussian(rng, 5, 20))
	res, want := mustSolve(t, noisy, b, 2, &procrustes.Options{RankTol: 1e-5}), mustSolve(t, x, b, 2, nil)
	if res.RankX != 4 || tu.Dist(res.A, want.A) > 1e-5*tu.Norm(a) || !near(res.Objective, tu.Objective(res.A, noisy, b), 1e-9) {
		t.Errorf("%+v, want %+v", res.Report, want.Report)
	}
}

func TestComplexAnswerIsHermitianAndStationary(t *testing.T) {
	for seed, c := range [][3]int{{4, 9, 1}, {6, 300, 2}, {6, 6, 3}, {5, 3, 2}} {
		rng, n, m, rank := problems.Rand(seed), c[0], c[1], c[2]
		draw := func(rows, cols int) *mat.Dense {
			z := mat.NewComplex(rows, cols)
			for i := range rows * cols {
				z.Set(i/cols, i%cols, complex(rng.NormFloat64(), rng.NormFloat64()))
			}
			return tu.RealForm(z)
		}
		fold := func(a *mat.Dense) *mat.Complex {
			z := mat.NewComplex(n, m)
			for i := range n * m {
				z.Set(i/m, i%m, complex(a.At(i/m, i%m), a.At(i/m, m+i%m)))
			}
			return z
		}
		f, x := draw(n, rank+1), draw(n, m)
		b := tu.Add(tu.Mul(f, tu.T(f), x), 0.1, draw(n, m))
		res, err := SolveComplex(t.Context(), fold(x), fold(b), rank, &procrustes.Options{Weights: slices.Repeat([]float64{3}, m)})
		if err != nil {
			t.Fatal(err)
		}
		a, factor := tu.RealForm(res.A), tu.RealForm(res.Factor)
		if _, cols := res.Factor.Dims(); cols != rank || res.Rank != rank || res.Status != procrustes.Stationary || !tu.Equal(a, tu.T(a)) ||
			tu.Dist(a, tu.Mul(factor, tu.T(factor))) > 1e-13*tu.Norm(a) || slopeOf(factor, x, b) > 1e-9 ||
			!near(res.Objective, 3*tu.Objective(a, x, b)/2, 1e-11) || res.LowerBound > res.Objective {
			t.Errorf("%v: %+v, slope %g", c, res.Report, slopeOf(factor, x, b))
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	x, b, _ := planted(problems.Rand(1), 3, 5, 3, 0.1)
	for text, c := range map[string]struct {
		x    *mat.Dense
		rank int
		opts procrustes.Options
	}{
		"X is nil": {nil, 1, procrustes.Options{}}, "Rank is 0": {x, 0, procrustes.Options{}}, "Rank is 4": {x, 4, procrustes.Options{}},
		"Rank cannot go with MinEig": {x, 2, procrustes.Options{MinEig: 1}}, "Ridge": {x, 2, procrustes.Options{Ridge: -1}},
	} {
		if res, err := Solve(t.Context(), c.x, b, c.rank, &c.opts); res != nil || err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("want %q, got %v", text, err)
		}
	}
	mustSolve(t, x, b, 3, &procrustes.Options{MinEig: 1})
}

func TestEveryLimitLeavesAFeasibleAnswer(t *testing.T) {
	x, b, _ := planted(problems.Rand(1), 6, 15, 4, 0.1)
	whole := mustSolve(t, x, b, 2, &procrustes.Options{History: true})
	for k, p := range whole.History {
		if p.Iteration != k || len(whole.History) != whole.Iterations+1 {
			t.Fatalf("%d iterations with the history %v", whole.Iterations, whole.History)
		}
	}
	for limit := 1; limit < whole.Iterations; limit++ {
		ctx, cancel := context.WithCancel(t.Context())
		stop := func(p procrustes.Progress) {
			if p.Iteration == limit {
				cancel()
			}
		}
		for kind, o := range map[error]procrustes.Options{procrustes.ErrIterationLimit: {MaxIter: limit}, procrustes.ErrStopped: {Progress: stop}} {
			within := t.Context()
			if o.Progress != nil {
				within = ctx
			}
			res, err := Solve(within, x, b, 2, &o)
			if !errors.Is(err, kind) || !Halted(res.Status) || res.Iterations != limit || !near(res.Objective, tu.Objective(res.A, x, b), 1e-12) {
				t.Errorf("after %d iterations: %+v, %v", limit, res, err)
			}
			checkFactor(t, res, 2)
		}
		cancel()
	}
}

func TestMemoryBoundsTheHeap(t *testing.T) {
	if testing.Short() {
		t.Skip("needs matrices larger than the fixed part")
	}
	const n, m, rank = 150, 400, 100
	x, b, _ := planted(problems.Rand(1), n, m, n, 0.1)
	base, peak := tu.Heap(), int64(0)
	o := &procrustes.Options{Ridge: 1, Progress: func(procrustes.Progress) { peak = max(peak, tu.Heap()-base) }}
	if _, err := Solve(t.Context(), x, b, rank, o); err != nil {
		t.Fatal(err)
	}
	if bound := Memory(n, m, rank, o); peak > bound || bound > 4*peak+8<<20 {
		t.Errorf("held %d bytes, bound %d", peak, bound)
	}
	runtime.KeepAlive([]*mat.Dense{x, b})
}

func TestStress(t *testing.T) {
	cases, counts := *stressCases, map[procrustes.Status]int{}
	if testing.Short() {
		cases = min(cases, 6)
	}
	for seed := range cases {
		rng := problems.Rand(seed)
		pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
		n := 2 + rng.IntN(8)
		m, rank, kappa := max(1, int(float64(n)*pick(0.5, 1, 3, 10))), 1+rng.IntN(n-1), pick(1, 10, 1e3, 1e6, 1e10)
		x, _, a := planted(rng, n, m, 1+rng.IntN(n), 0)
		x = tu.Scale(1/kappa, tu.Mul(problems.Orthonormal(rng, n, n), tu.Diag(problems.Geometric(n, kappa)...), x))
		b := tu.Add(tu.Scale(pick(1, 1, 1, 0, -1), tu.Mul(a, x)), pick(0, 1e-9, 1e-3, 1), problems.Gaussian(rng, n, m))
		convex, _ := psdp.Solve(t.Context(), x, b, nil)
		res, err := Solve(t.Context(), x, b, rank, nil)
		if res == nil || (err != nil) != (res.Status == procrustes.IterationLimit) {
			t.Fatalf("seed %d: %+v, %v", seed, res, err)
		}
		counts[res.Status]++
		checkFactor(t, res, rank)
		root := math.Sqrt(tu.Objective(res.A, x, b))
		rounding := 1e-14 * (tu.Norm(b) + tu.Norm(x)*max(tu.Norm(res.A), tu.Norm(convex.A)))
		if cut := math.Sqrt(tu.Objective(truncated(t, convex.A, rank), x, b)); math.Abs(math.Sqrt(res.Objective)-root) > rounding || root > cut*(1+1e-12)+rounding {
			t.Errorf("seed %d: %+v, but the residual is %v, and %v for the truncated convex fit", seed, res.Report, root, cut)
		}
		if res.LowerBound > res.Objective || res.Status == procrustes.Optimal && root > math.Sqrt(convex.Objective)*(1+1e-9)+rounding+2e-13*tu.Norm(b) {
			t.Errorf("seed %d: %+v, convex %+v", seed, res.Report, convex.Report)
		}
	}
	t.Log(counts)
}
