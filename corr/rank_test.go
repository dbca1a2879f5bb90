package corr

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// solveRank returns a feasible result whose loadings are as documented.
func solveRank(t testing.TB, c *mat.Dense, opts Options) *Result {
	t.Helper()
	res, err := Solve(context.Background(), c, &opts)
	if err != nil {
		t.Fatal(err)
	}
	checkLoadings(t, c, &opts, res)
	gram := tu.Mul(tu.T(res.Loadings), res.Loadings)
	rank, _ := gram.Dims()
	for i := range rank {
		for j := range i {
			if math.Abs(gram.At(i, j)) > 1e-12*gram.At(0, 0) || gram.At(i, i) > gram.At(j, j)*(1+1e-12) {
				t.Errorf("the loadings are not principal axes: %v", gram)
			}
		}
	}
	return res
}

func checkLoadings(t testing.TB, c *mat.Dense, opts *Options, res *Result) {
	t.Helper()
	checkFeasible(t, c, opts, res)
	if _, rank := res.Loadings.Dims(); rank > opts.Rank || !(tu.Dist(res.A, tu.Mul(res.Loadings, tu.T(res.Loadings))) <= 1e-13*tu.Norm(res.A)) {
		t.Fatalf("A is not the square of its %d loadings, up to %d", rank, opts.Rank)
	}
}

func TestRankIsALocalMinimum(t *testing.T) {
	cases := *stressCases
	if testing.Short() {
		cases = 4
	}
	for seed := range cases {
		rng := problems.Rand(seed)
		n := 3 + rng.IntN(10)
		c, opts := invalid(rng, n, pick(rng, 0.3, 1, 3)), Options{Rank: 1 + rng.IntN(n)}
		if seed%2 == 1 {
			opts.Weights = symmetric(n, 1, func(int, int) float64 { return pick(rng, 0, 1, 1, 100) })
		}
		convex, err := Solve(t.Context(), c, &Options{Weights: opts.Weights})
		if err != nil {
			t.Fatal(err)
		}
		res := solveRank(t, c, opts)
		meets := res.Objective-convex.LowerBound <= 1e-10*max(res.Objective, 1e-14)
		if !near(res.LowerBound, convex.LowerBound, 1e-9) || res.Status == procrustes.Optimal && !meets || res.Status == procrustes.Stationary && res.Objective > 1e-20 && meets {
			t.Errorf("seed %d: %s with %v and the bound %v; the convex bound is %v", seed, res.Status, res.Objective, res.LowerBound, convex.LowerBound)
		}
		_, rank := res.Loadings.Dims()
		for range 10 {
			rival := correlations(tu.Add(res.Loadings, 1e-4, problems.Gaussian(rng, n, rank)))
			if value := objective(rival, c, opts.Weights); value < res.Objective*(1-1e-9)-1e-20 {
				t.Errorf("seed %d: %v, but %v nearby", seed, res.Objective, value)
			}
		}
	}
}

func TestPlantedLoadingsAreFound(t *testing.T) {
	const n, rank = 20, 3
	rng := problems.Rand(1)
	a := correlations(problems.Gaussian(rng, n, rank))
	if res := solveRank(t, a, Options{Rank: 5}); !tu.Equal(res.A, a) || res.Status != procrustes.Optimal {
		t.Errorf("a valid C of rank 3 gave %+v", res)
	}
	// The rank fills in the entries that have no weight.
	weights := pattern(n, func(int, int) bool { return rng.IntN(4) > 0 })
	if res := solveRank(t, overlay(tu.Eye(n), a, weights), Options{Rank: rank, Weights: weights}); tu.Dist(res.A, a) > 1e-12 {
		t.Errorf("%s, %g from the planted matrix", res.Status, tu.Dist(res.A, a))
	}
}

// Unit vectors in r dimensions have Σ Aᵢⱼ² ≥ n²/r, which a tight frame attains. The
// eigenvectors of the identity give no start.
func TestIdentityGivesATightFrame(t *testing.T) {
	const n = 7
	for rank := 1; rank <= n; rank++ {
		if res := solveRank(t, tu.Eye(n), Options{Rank: rank}); math.Abs(res.Objective-(n*n/float64(rank)-n)) > 1e-10 {
			t.Errorf("rank %d: %v", rank, res.Objective)
		}
	}
}

func TestRankOneIsTheBestChoiceOfSigns(t *testing.T) {
	const n, cases = 8, 20
	found := 0
	for seed := range cases {
		c, least := invalid(problems.Rand(seed), n, 1), math.Inf(1)
		for signs := range 1 << (n - 1) {
			least = min(least, objective(symmetric(n, 1, func(i, j int) float64 { return float64(1 - 2*((signs>>i^signs>>j)&1)) }), c, nil))
		}
		if near(solveRank(t, c, Options{Rank: 1}).Objective, least, 1e-12) {
			found++
		}
	}
	if found < cases-2 {
		t.Errorf("the best signs were found in %d of %d cases", found, cases)
	}
}

func TestRankKeepsFixedEntries(t *testing.T) {
	for seed := range 12 {
		rng := problems.Rand(seed)
		n, rank := 8, 2+seed%3
		a := correlations(problems.Gaussian(rng, n, rank))
		mask := pattern(n, func(i, j int) bool { return i < 3 || seed%2 == 1 && i-j == 1 })
		c := overlay(tu.Add(a, 1, symmetric(n, 0, func(int, int) float64 { return 0.1 * rng.NormFloat64() })), a, mask)
		if res := solveRank(t, c, Options{Rank: rank, Fixed: mask}); res.Objective > objective(a, c, nil)*(1+1e-12) || res.Status == procrustes.RoundingLimited {
			t.Errorf("seed %d: %s with %v, but the planted matrix has %v", seed, res.Status, res.Objective, objective(a, c, nil))
		}
	}
	// Three uncorrelated variables need rank 3.
	res, err := Solve(t.Context(), tu.Eye(4), &Options{Rank: 2, Fixed: pattern(4, func(i, _ int) bool { return i < 3 })})
	if res != nil || !errors.Is(err, ErrUndecided) || !strings.Contains(err.Error(), "raise Rank") {
		t.Errorf("%+v, %v", res, err)
	}
}

func TestRankSurvivesEveryLimit(t *testing.T) {
	c := invalid(problems.Rand(1), 9, 1)
	whole := solveRank(t, c, Options{Rank: 2, History: true})
	if whole.Method != "newton" || len(whole.History) != whole.Iterations+1 {
		t.Errorf("%d iterations with the history %v", whole.Iterations, whole.History)
	}
	for limit := range whole.Iterations {
		ctx, cancel := context.WithCancel(t.Context())
		opts := &Options{Rank: 2, Progress: func(p procrustes.Progress) {
			if p.Iteration == limit {
				cancel()
			}
		}}
		res, err := Solve(ctx, c, opts)
		if cancel(); !errors.Is(err, procrustes.ErrStopped) || res.Status != procrustes.Stopped || res.Iterations != limit {
			t.Fatalf("stopped after %d: %+v, %v", limit, res, err)
		}
		checkLoadings(t, c, opts, res)
	}
	opts := &Options{Rank: 2, MaxIter: whole.Iterations - 1}
	if res, err := Solve(t.Context(), c, opts); !errors.Is(err, procrustes.ErrIterationLimit) || res.Iterations != opts.MaxIter {
		t.Errorf("%+v, %v", res, err)
	}
}

func TestRankIsRefusedByName(t *testing.T) {
	for text, opts := range map[string]Options{
		"Rank is -1": {Rank: -1}, "Rank is 4": {Rank: 4}, "with MinEig": {Rank: 2, MinEig: 0.1}, "with FreeDiagonal": {Rank: 2, FreeDiagonal: true},
	} {
		if res, err := Solve(t.Context(), tu.Eye(3), &opts); res != nil || !errors.Is(err, procrustes.ErrOption) || !strings.Contains(err.Error(), text) {
			t.Errorf("want %q, got %v", text, err)
		}
	}
}

// The options are those of TestStress, and the fixed entries come from a matrix of
// the rank that is asked for.
func TestRankUnderStress(t *testing.T) {
	cases, counts := *stressCases/2, map[string]int{}
	if testing.Short() {
		cases = min(cases, 4)
	}
	for seed := range cases {
		rng := problems.Rand(seed)
		n := 1 + rng.IntN(10)
		opts := stressOptions(rng, n)
		opts.Rank, opts.MinEig = 1+rng.IntN(n), 0
		c := tu.Scale(pick(rng, 1e-100, 1e-3, 1, 1, 1, 1e3, 1e100), invalid(rng, n, 1))
		if opts.Fixed != nil {
			c = overlay(c, correlations(problems.Gaussian(rng, n, opts.Rank)), opts.Fixed)
		}
		res, err := Solve(t.Context(), c, &opts)
		if errors.Is(err, ErrUndecided) && opts.Fixed != nil {
			counts["undecided"]++
			continue
		}
		if res == nil || (err != nil) != (res.Status == procrustes.IterationLimit) {
			t.Fatalf("seed %d: %+v, %v", seed, res, err)
		}
		counts[string(res.Status)]++
		checkLoadings(t, c, &opts, res)
	}
	t.Log(counts)
}

func TestMemoryBoundsTheRankSearch(t *testing.T) {
	if testing.Short() {
		t.Skip("needs matrices larger than the fixed part")
	}
	const n = 120
	c := invalid(problems.Rand(1), n, 1)
	base, peak := tu.Heap(), int64(0)
	opts := Options{Rank: 25, Progress: func(procrustes.Progress) { peak = max(peak, tu.Heap()-base) }}
	if solveRank(t, c, opts); peak > Memory(n, &opts) || Memory(n, &opts) > 3*peak {
		t.Errorf("held %d bytes, bound %d", peak, Memory(n, &opts))
	}
}
