package psdtls

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestBadInputIsNamed(t *testing.T) {
	d, target := problems.UniformTLS(problems.Rand(1), 5, 3)
	hole := d.Clone()
	hole.Set(4, 1, math.NaN())
	twin := problems.Fill(5, 3, func(i, j int) float64 { return d.At(i, j%2) })
	wide := mat.New(1, 102)
	for _, c := range []struct {
		d, t *mat.Dense
		opts Options
		kind error
		text string
	}{
		{nil, target, Options{}, procrustes.ErrShape, "D is nil"},
		{d, mat.New(0, 3), Options{}, procrustes.ErrShape, "T is empty"},
		{d, tu.T(target), Options{}, procrustes.ErrShape, "transposed"},
		{d, hole, Options{}, procrustes.ErrNotFinite, "T[4,1] is NaN"},
		{d, target, Options{Rank: 4}, procrustes.ErrOption, "Rank is 4"},
		{d, target, Options{Rank: -1}, procrustes.ErrOption, "Rank is -1"},
		{d, target, Options{By: "size"}, procrustes.ErrOption, "size"},
		{d, target, Options{Method: "lu"}, procrustes.ErrOption, "lu"},
		{d, target, Options{Tol: math.NaN()}, procrustes.ErrOption, "Tol"},
		{d, target, Options{MaxIter: -1}, procrustes.ErrOption, "MaxIter"},
		{d, target, Options{Threads: -1}, procrustes.ErrOption, "Threads"},
		{wide, wide, Options{Method: Explicit}, procrustes.ErrOption, "2601 unknowns, above its limit of 2500"},
		{twin, target, Options{Rank: 2}, ErrDeficient, "vanishes in 1 of the 3 directions"},
		{mat.New(5, 3), target, Options{}, ErrDeficient, "vanishes in 3 of the 3 directions"},
		{tu.Scale(1e-200, d), tu.Scale(1e200, target), Options{}, procrustes.ErrRange, "range of float64"},
		{tu.Scale(1e200, d), tu.Scale(1e-200, target), Options{}, procrustes.ErrRange, "range of float64"},
	} {
		if res, err := Solve(t.Context(), c.d, c.t, &c.opts); res != nil || !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("want %q, got %v", c.text, err)
		}
	}
}

func TestExactDataWithDeficientT(t *testing.T) {
	d, target, x := problems.PlantedTLS(problems.Rand(2), 20, 6, 3, 0)
	for _, rank := range []int{0, 3, 4, 6} {
		res := mustSolve(t, d, target, &Options{Rank: rank})
		checkFactors(t, res)
		if res.Rank != 3 || res.RankT != 3 || res.Status != procrustes.Optimal || relativeDist(res.A, x) > 1e-13 {
			t.Errorf("rank %d: %+v, %g from X", rank, res.Fit, relativeDist(res.A, x))
		}
	}
	// Every pair of eigenvectors has E = 0, and the largest two fit best.
	all, two := mustSolve(t, d, target, nil), mustSolve(t, d, target, &Options{Rank: 2})
	if !near(tu.Dist(two.A, x), all.Values[2], 1e-12) {
		t.Errorf("rank 2 kept %v of %v", two.Values, all.Values)
	}
}

func TestDeficientDataGetASoundAnswer(t *testing.T) {
	d, target := problems.UniformTLS(problems.Rand(3), 12, 4)
	pad := func(a *mat.Dense) *mat.Dense {
		return tu.Mul(a, problems.Fill(4, 5, func(i, j int) float64 { return tu.Eye(5).At(i, j) }))
	}
	for rank := 1; rank <= 4; rank++ {
		// A variable that is zero in both changes nothing, but voids the proofs.
		want, res := mustSolve(t, d, target, &Options{Rank: rank}), mustSolve(t, pad(d), pad(target), &Options{Rank: rank})
		checkFigures(t, pad(d), pad(target), res)
		if relativeDist(res.A, pad(tu.T(pad(want.A)))) > 1e-8 || res.Status != procrustes.Stationary || res.LowerBound != 0 {
			t.Errorf("rank %d: %+v, without the zero column %+v", rank, res.Fit, want.Fit)
		}
	}

	d, target, _ = problems.PlantedTLS(problems.Rand(4), 3, 7, 7, 0)
	if res := mustSolve(t, d, target, nil); res.Rank != 3 || relativeDist(tu.Mul(d, res.A), target) > 1e-12 {
		t.Errorf("fewer measurements than unknowns: %+v", res.Fit)
	}
	for _, d := range []*mat.Dense{d, mat.New(3, 7)} {
		res := mustSolve(t, d, mat.New(3, 7), &Options{Rank: 2})
		if checkFactors(t, res); !tu.Equal(res.A, mat.New(7, 7)) || res.Fit != (Fit{Status: procrustes.Optimal}) {
			t.Errorf("T = 0: %+v", res.Fit)
		}
	}
}

func TestIllConditionedExactDataLoseOnlyKappa(t *testing.T) {
	rng := problems.Rand(5)
	_, _, x := problems.PlantedTLS(rng, 1, 8, 8, 0)
	for _, kappa := range []float64{1e4, 1e8, 1e11} {
		d := tu.Mul(problems.Orthonormal(rng, 20, 8), tu.Diag(problems.Geometric(8, kappa)...), problems.Orthonormal(rng, 8, 8))
		if res := mustSolve(t, d, tu.Mul(d, x), &Options{Rank: 8}); relativeDist(res.A, x) > 10*kappa*float.Epsilon {
			t.Errorf("κ = %g: %g from X", kappa, relativeDist(res.A, x))
		}
	}
}

func TestScalesAndViews(t *testing.T) {
	both := problems.Gaussian(problems.Rand(6), 15, 10)
	before := both.Clone()
	d, target := both.View(0, 0, 15, 5), both.View(0, 5, 15, 5)
	for _, rank := range []int{1, 3, 5} {
		want := mustSolve(t, &d, &target, &Options{Rank: rank})
		for _, c := range [][2]float64{{1e100, 1e100}, {1e-100, 1e-100}, {1e100, 1e-100}, {1e-100, 1e100}, {1e-300, 1e-300}} {
			res := mustSolve(t, tu.Scale(c[0], &d), tu.Scale(c[1], &target), &Options{Rank: rank})
			if relativeDist(tu.Scale(c[0]/c[1], res.A), want.A) > 1e-8 || res.Status != want.Status ||
				!near(res.Objective, want.Objective*c[0]*c[1], 1e-12) || !near(res.Residual, want.Residual*c[1], 1e-8) ||
				c[0] == c[1] && !near(res.Distance, want.Distance*c[0], 1e-8) || !(res.Distance > 0) {
				t.Errorf("rank %d, scales %v: %+v, unscaled %+v", rank, c, res.Fit, want.Fit)
			}
		}
	}
	if !tu.Equal(both, before) {
		t.Error("the inputs changed")
	}
}

func TestLimitAndCancellationKeepTheBestAnswer(t *testing.T) {
	d, target := problems.UniformTLS(problems.Rand(7), 20, 7)
	for _, rank := range []int{0, 1, 3} {
		res, err := Solve(t.Context(), d, target, &Options{Rank: rank, MaxIter: 2})
		if !errors.Is(err, procrustes.ErrIterationLimit) || res.Status != procrustes.IterationLimit || res.Iterations != 2 {
			t.Fatalf("rank %d, limit: %+v, %v", rank, res, err)
		}
		checkFigures(t, d, target, res)

		for _, after := range []int{0, 2} {
			ctx, cancel := context.WithCancel(t.Context())
			res, err = Solve(ctx, d, target, &Options{Rank: rank, Progress: func(p procrustes.Progress) {
				if p.Iteration == after {
					cancel()
				}
			}})
			cancel()
			if !errors.Is(err, procrustes.ErrStopped) || !errors.Is(err, context.Canceled) || res.Status != procrustes.Stopped || res.Iterations != after {
				t.Fatalf("rank %d, stop after %d: %+v, %v", rank, after, res, err)
			}
			checkFigures(t, d, target, res)
			if rank == 0 && res.Rank != 7 {
				t.Errorf("a stopped choice gave rank %d, not the closed form", res.Rank)
			}
		}
	}
}

func TestHistoryIsTheProgress(t *testing.T) {
	d, target := problems.UniformTLS(problems.Rand(8), 12, 4)
	for _, rank := range []int{0, 4} {
		var seen []procrustes.Progress
		res := mustSolve(t, d, target, &Options{Rank: rank, History: true, Progress: func(p procrustes.Progress) { seen = append(seen, p) }})
		if !slices.Equal(seen, res.History) || len(seen) != res.Iterations+1 || seen[res.Iterations].Iteration != res.Iterations {
			t.Errorf("rank %d: %d steps, progress %v, history %v", rank, res.Iterations, seen, res.History)
		}
	}
}

func TestMemoryBoundsTheHeap(t *testing.T) {
	if testing.Short() {
		t.Skip("needs matrices larger than the fixed part")
	}
	for _, c := range []struct {
		m, n int
		opts Options
	}{{300, 150, Options{Rank: 75, Method: GMRES}}, {300, 150, Options{Rank: 149}}, {20000, 10, Options{}}, {120, 60, Options{Rank: 30, Method: Explicit}}} {
		d, target := problems.UniformTLS(problems.Rand(9), c.m, c.n)
		base, peak := tu.Heap(), int64(0)
		c.opts.MaxIter, c.opts.Progress = 4, func(procrustes.Progress) { peak = max(peak, tu.Heap()-base) }
		if res, err := Solve(t.Context(), d, target, &c.opts); res == nil {
			t.Fatal(err)
		}
		if bound := Memory(c.m, c.n, &c.opts); peak > bound || bound > 4*peak+8<<20 {
			t.Errorf("%d×%d, rank %d: held %d bytes, bound %d", c.m, c.n, c.opts.Rank, peak, bound)
		}
		runtime.KeepAlive([]*mat.Dense{d, target})
	}
	if got := Memory(math.MaxInt, math.MaxInt, nil); got != math.MaxInt64 {
		t.Errorf("the largest size needs %d bytes", got)
	}
}

func TestUnaddressableSizeIsRefused(t *testing.T) {
	n := 1 << 16
	if strconv.IntSize == 64 {
		n = 1 << 22
	}
	wide := mat.New(1, n)
	if res, err := Solve(t.Context(), wide, wide, nil); res != nil || !errors.Is(err, procrustes.ErrShape) || !strings.Contains(err.Error(), "can address") {
		t.Errorf("1×%d: %v", n, err)
	}
}

func TestMemoryDoesNotGrowWithTheMeasurements(t *testing.T) {
	const m, n = 40000, 5
	d, target, x := problems.PlantedTLS(problems.Rand(1), m, n, 2, 0.01)
	for name, solve := range map[string]func() (*Result, error){
		"Solve":       func() (*Result, error) { return Solve(t.Context(), d, target, &Options{Rank: 2}) },
		"Correlation": func() (*Result, error) { return Correlation(t.Context(), x, d, target, &Options{Rank: 2}) },
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		res, err := solve()
		runtime.ReadMemStats(&after)
		if err != nil || relativeDist(cmp.Or(res.Unscaled, res).A, x) > 1e-3 || after.TotalAlloc-before.TotalAlloc > 8*m*n/4 {
			t.Errorf("%s allocated %d bytes: %+v, %v", name, after.TotalAlloc-before.TotalAlloc, res, err)
		}
	}
	if Memory(m, n, nil) != Memory(2*n, n, nil) {
		t.Error("the bound grows")
	}
}

// countdown is a context that ends at a given look.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestContextMayEndAtAnyLook(t *testing.T) {
	d, target, x := problems.PlantedTLS(problems.Rand(1), 12, 4, 2, 0.1)
	solvers := map[string]func(context.Context, *Options) (*Result, error){
		"Solve":       func(ctx context.Context, o *Options) (*Result, error) { return Solve(ctx, d, target, o) },
		"Correlation": func(ctx context.Context, o *Options) (*Result, error) { return Correlation(ctx, x, d, target, o) },
		"MinRank": func(ctx context.Context, o *Options) (*Result, error) {
			return MinRank(ctx, d, target, 2, &Options{By: o.By})
		},
	}
	for name, solve := range solvers {
		for _, o := range []Options{{}, {By: ByError}, {Rank: 1}, {Rank: 2}, {Rank: 4}, {Rank: 2, By: ByResidual}} {
			for looks := int64(0); ; looks += 1 + looks/10 {
				ctx := &countdown{Context: t.Context()}
				ctx.left.Store(looks)
				res, err := solve(ctx, &o)
				if err == nil && looks > 0 {
					break
				}
				if res == nil || !errors.Is(err, procrustes.ErrStopped) || !errors.Is(err, context.Canceled) || res.Status != procrustes.Stopped {
					t.Fatalf("%s, %+v, after %d looks: %+v, %v", name, o, looks, res, err)
				}
				if name == "Correlation" {
					checkUnitDiagonal(t, res.A)
					checkFigures(t, tu.T(lowrank.Beside(tu.Eye(4), tu.T(d))), tu.T(lowrank.Beside(x, tu.T(target))), res)
				} else if !res.Unbounded {
					checkFigures(t, d, target, res)
				}
				if name == "Solve" && o.Rank > 0 && res.Rank > o.Rank {
					t.Errorf("%+v, after %d looks: rank %d", o, looks, res.Rank)
				}
			}
		}
	}
}
