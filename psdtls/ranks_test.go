package psdtls

import (
	"errors"
	"flag"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
)

func TestPlantedRankIsRecovered(t *testing.T) {
	sizes := [][2]int{{4, 1}, {5, 5}, {8, 3}, {8, 7}, {12, 2}, {20, 10}}
	if testing.Short() {
		sizes = sizes[:2]
	}
	for seed, size := range sizes {
		n, r := size[0], size[1]
		d, target, x := problems.PlantedTLS(problems.Rand(seed), 30*n, n, r, 0.01)
		for _, given := range []int{r, 0} {
			res := mustSolve(t, d, target, &Options{Rank: given})
			checkFigures(t, d, target, res)
			off := relativeDist(res.A, x)
			if res.Rank != r || off > 0.02 {
				t.Errorf("n = %d, rank %d, given %d: rank %d, %g from X", n, r, given, res.Rank, off)
			}
			t.Logf("n = %d, rank %d, given %d: %.2f%% from X", n, r, given, 100*off)
		}
	}
}

// The paper's section 3.2 and algorithm 2 choose the rank by E.
func TestRuleByErrorGivesRankOne(t *testing.T) {
	d, target, x := problems.PlantedTLS(problems.Rand(1), 240, 8, 3, 0.01)
	chosen, paper := mustSolve(t, d, target, nil), mustSolve(t, d, target, &Options{By: ByError})
	if chosen.Rank != 3 || chosen.Status != procrustes.Stationary || len(paper.Table) != 8 {
		t.Fatalf("by distance: %+v with %d rows", chosen.Fit, len(chosen.Table))
	}
	for _, res := range []*Result{chosen, paper} {
		steps := 0
		for k, row := range res.Table {
			if row.Rank != k+1 || row.Score < res.Score || res == paper && k > 0 && row.Objective < res.Table[k-1].Objective {
				t.Errorf("by %s, row %d is %+v", res.Minimised, k, row)
			}
			steps += row.Iterations
		}
		if steps != res.Iterations {
			t.Errorf("the rows took %d steps, the whole %d", steps, res.Iterations)
		}
	}
	if paper.Rank != 1 || relativeDist(paper.A, x) < 0.5 {
		t.Errorf("by E: rank %d, %g from X", paper.Rank, relativeDist(paper.A, x))
	}
	// Even the bound that the planted rank just meets gives rank 1.
	if res, err := MinRank(t.Context(), d, target, chosen.Objective, &Options{By: ByError}); err != nil || res.Rank != 1 {
		t.Errorf("least rank by E: %+v, %v", res, err)
	}
}

func TestWarmStartsNeverLose(t *testing.T) {
	if testing.Short() {
		t.Skip("solves each rank twice")
	}
	gained := false
	for _, seed := range []int{0, 22, 39} {
		d, target := problems.UniformTLS(problems.Rand(seed), 14, 10)
		for _, row := range mustSolve(t, d, target, &Options{By: ByError}).Table {
			cold := mustSolve(t, d, target, &Options{Rank: row.Rank, By: ByError}).Objective
			if row.Objective > cold*(1+1e-12) {
				t.Errorf("seed %d: row %+v, but %v with the rank given", seed, row, cold)
			}
			gained = gained || row.Objective < cold*(1-1e-6)
		}
	}
	if !gained {
		t.Error("no warm start found a lower minimum")
	}
}

func TestMinRank(t *testing.T) {
	d, target, _ := problems.PlantedTLS(problems.Rand(2), 50, 5, 3, 0.05)
	target = tu.Scale(3, target)
	for _, by := range []Measure{"", ByResidual} {
		opts := &Options{By: by}
		all, err := MinRank(t.Context(), d, target, 0, opts)
		if !errors.Is(err, procrustes.ErrInfeasible) || all.Rank != len(all.Table) {
			t.Fatalf("by %q with the bound 0: %+v, %v", by, all, err)
		}
		for _, row := range all.Table {
			res, err := MinRank(t.Context(), d, target, row.by(by), opts)
			if err != nil || res.Rank != row.Rank || len(res.Table) != row.Rank {
				t.Fatalf("by %q at the bound of rank %d: %+v, %v", by, row.Rank, res, err)
			}
			checkFigures(t, d, target, res)
		}
		res, err := MinRank(t.Context(), d, target, math.Nextafter(all.by(by), 0), opts)
		if !errors.Is(err, procrustes.ErrInfeasible) || !strings.Contains(err.Error(), "closest is rank "+strconv.Itoa(all.Rank)) || !tu.Equal(res.A, all.A) {
			t.Errorf("by %q below every rank: %+v, %v", by, res, err)
		}
	}
	// The residual is the larger measure, so the same bound is harder to meet.
	bound := mustSolve(t, d, target, nil).Distance
	if _, err := MinRank(t.Context(), d, target, bound, &Options{By: ByResidual}); !errors.Is(err, procrustes.ErrInfeasible) {
		t.Errorf("the bound on the distance was met by the residual: %v", err)
	}
	for _, bound := range []float64{-1, math.NaN()} {
		if res, err := MinRank(t.Context(), d, target, bound, nil); res != nil || !errors.Is(err, procrustes.ErrOption) {
			t.Errorf("bound %v: %v", bound, err)
		}
	}
	if res, err := MinRank(t.Context(), d, target, 1, &Options{Rank: 2}); res != nil || !errors.Is(err, procrustes.ErrOption) {
		t.Errorf("a rank and a bound: %v", err)
	}
}

// The least rank must come from the least distance or residual at each rank, which
// the answer of least E can be far above.
func TestMinRankMinimisesWhatItBounds(t *testing.T) {
	d, target := tu.SharedMatrix(t, "faults/solver/min-rank/D.csv"), tu.SharedMatrix(t, "faults/solver/min-rank/T.csv")
	for by, c := range map[Measure]struct{ bound, least float64 }{ByResidual: {4.35, 4.134}, ByDistance: {4.149, 3.952}} {
		res, err := MinRank(t.Context(), d, target, c.bound, &Options{By: by})
		if err != nil || res.Rank != 1 || math.Abs(res.by(by)-c.least) > 5e-4 {
			t.Errorf("by %s: %+v, %v", by, res.Fit, err)
		}
	}
}

var plantedSeeds = flag.Int("seeds", 1, "the seeds for each size in TestChosenRankIsPlantedInAnyUnits")

func TestChosenRankIsPlantedInAnyUnits(t *testing.T) {
	for _, size := range [][3]int{{60, 6, 3}, {100, 10, 1}, {500, 50, 12}} {
		m, n, r := size[0], size[1], size[2]
		seeds, found := *plantedSeeds, 0
		if testing.Short() && n > 10 {
			continue
		} else if !testing.Short() && n <= 10 {
			seeds = max(seeds, 20)
		}
		for seed := range seeds {
			d, target, _ := problems.PlantedTLS(problems.Rand(seed), m, n, r, 0.1)
			want := mustSolve(t, d, target, nil)
			if want.Rank == r {
				found++
			}
			for _, unit := range []float64{1e-6, 1e6} {
				res := mustSolve(t, d, tu.Scale(unit, target), nil)
				if res.Rank != want.Rank || relativeDist(res.A, tu.Scale(unit, want.A)) > 1e-8 || !near(res.Score, want.Score, 1e-10) {
					t.Errorf("%v, seed %d: %+v in units of %g, but %+v in units of 1", size, seed, res.Fit, unit, want.Fit)
				}
			}
		}
		if t.Logf("rank %d of %d: found for %d of %d seeds", r, n, found, seeds); 20*found < 19*seeds {
			t.Fail()
		}
	}
}

func TestChosenRankOfTheSharedCase(t *testing.T) {
	d, target := tu.SharedMatrix(t, "faults/solver/tls-units/D.csv"), tu.SharedMatrix(t, "faults/solver/tls-units/T.csv")
	for _, unit := range []float64{1, 1e6} {
		if res := mustSolve(t, d, tu.Scale(unit, target), nil); res.Rank != 3 {
			t.Errorf("units of %g: rank %d", unit, res.Rank)
		}
	}
}

// With few measurements and equal eigenvalues, no low rank pays its price.
func TestChoiceLooksPastARisingScore(t *testing.T) {
	const m, n, rank = 16, 16, 12
	rng := problems.Rand(1)
	y, d := problems.Orthonormal(rng, n, rank), problems.Orthonormal(rng, m, n)
	res := mustSolve(t, d, tu.Add(tu.Mul(d, y, tu.T(y)), 1e-4, problems.Gaussian(rng, m, n)), nil)
	if res.Rank != rank || res.Status != procrustes.Stationary || res.Table[4].Score < res.Table[0].Score || len(res.Table) == n {
		t.Errorf("%+v from %+v", res.Fit, res.Table)
	}
}

func TestScoreIsAsDocumented(t *testing.T) {
	const m, n = 30, 5
	d, target, _ := problems.PlantedTLS(problems.Rand(3), m, n, 2, 0.05)
	for _, by := range []Measure{ByDistance, ByResidual} {
		res := mustSolve(t, d, target, &Options{By: by})
		balance, misfit := tu.Norm(target)/tu.Norm(d), res.Residual
		if by == ByDistance {
			misfit = leastCorrection(tu.Scale(balance, d), target, tu.Scale(1/balance, res.A))
		}
		if want := m*n*2*math.Log(misfit/tu.Norm(target)) + (2*n-1)*math.Log(m*n); res.Rank != 2 || res.Minimised != by || !near(res.Score, want, 1e-10) {
			t.Errorf("by %s: %+v, want the score %v", by, res.Fit, want)
		}
	}
}

// In the directions where D is smaller than the noise in T, infinite eigenvalues
// would have the least score.
func TestChoiceDoesNotAbsorbNoise(t *testing.T) {
	const m, n, rank = 200, 6, 2
	for seed := range 3 {
		rng := problems.Rand(seed)
		_, _, x := problems.PlantedTLS(rng, 1, n, rank, 0)
		d := tu.Mul(problems.Gaussian(rng, m, n), tu.Diag(problems.Geometric(n, 1e4)...), problems.Orthonormal(rng, n, n))
		res := mustSolve(t, d, tu.Add(tu.Mul(d, x), 20, problems.Gaussian(rng, m, n)), nil)
		lower := slices.ContainsFunc(res.Table, func(row Fit) bool { return row.Score < res.Score && row.Status != procrustes.Stopped })
		if res.Rank != rank || res.Unbounded || relativeDist(res.A, x) > 0.1 || lower {
			t.Errorf("seed %d: %g from X, with rank %d of %+v", seed, relativeDist(res.A, x), res.Rank, res.Table)
		}
	}
}

// A lower rank was searched only locally, so it might still meet the bound.
func TestLeastRankIsNotProvenByAnExactFit(t *testing.T) {
	d, target, _ := problems.PlantedTLS(problems.Rand(1), 12, 4, 2, 0)
	res, err := MinRank(t.Context(), d, target, 1e-6, nil)
	if err != nil || res.Rank != 2 || res.Table[1].Status != procrustes.Optimal || res.Status != procrustes.Stationary {
		t.Errorf("%+v, %v", res, err)
	}
}
