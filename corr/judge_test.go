package corr

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// exact returns a problem whose optimum float64 holds exactly: A and Λ are sums
// over different Hadamard columns, and C = A − Λ off the diagonal. Λ has the rank
// active.
func exact(seed, n, active int, pull float64) (c *mat.Dense, optimum float64) {
	rng := problems.Rand(seed)
	a, lambda, rank := mat.New(n, n), mat.New(n, n), 1<<rng.IntN(3)
	for k, column := range rng.Perm(n) {
		outer := problems.Fill(n, n, func(i, j int) float64 { return tu.Hadamard(i, column) * tu.Hadamard(j, column) })
		if k < rank {
			a = tu.Add(a, 1/float64(rank), outer)
		} else if k < rank+active {
			lambda = tu.Add(lambda, pull*float64(1+rng.IntN(3)), outer)
		}
	}
	c = symmetric(n, 1, func(i, j int) float64 { return a.At(i, j) - lambda.At(i, j) })
	return c, objective(a, c, nil)
}

func TestNoBoundExceedsAnExactOptimum(t *testing.T) {
	cases := 800
	if testing.Short() {
		cases = 10
	}
	for seed := range cases {
		n, active := 32, 1 // where the errors most often line up with Λ
		if seed%4 == 0 {
			n, active = 8<<(seed%3), 1+seed%5
		}
		c, optimum := exact(seed, n, active, math.Ldexp(1, -10-seed%38))
		res, err := Solve(t.Context(), c, nil)
		if err != nil || res.LowerBound > optimum {
			t.Errorf("seed %d: the bound is %g above the optimum, %v", seed, res.LowerBound/optimum-1, err)
		}
	}
}

// An error in the lightest entries must not hide behind the size of the heaviest.
func TestHeavyWeightsHideNoGap(t *testing.T) {
	for seed := range 20 {
		const n = 6
		rng, d := problems.Rand(seed), problems.Geometric(n, 1e6)
		p := plant(rng, problems.Gaussian(rng, n, 3), 1e-5, Options{Weights: problems.Fill(n, n, func(i, j int) float64 { return d[i] * d[j] })})
		res, err := Solve(t.Context(), p.c, &p.opts)
		if best := objective(p.answer, p.c, p.opts.Weights); err != nil || !near(res.Objective, best, 1e-3) || res.Status == procrustes.Optimal && !near(res.Objective, res.LowerBound, 1e-10) {
			t.Errorf("seed %d: %s with the objective %v and the bound %v, optimum %v; %v", seed, res.Status, res.Objective, res.LowerBound, best, err)
		}
	}
}

func TestReferenceWeights(t *testing.T) {
	c, w := tu.SharedMatrix(t, "faults/solver/corr-weights/C.csv"), tu.SharedMatrix(t, "faults/solver/corr-weights/W.csv")
	if res, err := Solve(t.Context(), c, &Options{Weights: w}); err != nil || !near(res.Objective, 2.8293498e-25, 1e-6) || res.LowerBound > 2.8293498e-25 {
		t.Errorf("got %+v, %v", res, err)
	}
}

// A fixed block that is regular by a hair leaves the other entries the root of that
// hair to move in, so no bound may treat it as singular.
func TestBarelyRegularBlockKeepsItsRoom(t *testing.T) {
	for _, hair := range []float64{4 * eps, 8 * eps, 20 * eps, 40 * eps} {
		// Rows 0 and 1 are at an angle of √(2·hair), so their correlations with row 2
		// can differ by that much.
		c := tu.Rows([]float64{1, 1 - hair, 0.1}, []float64{1 - hair, 1, -0.1}, []float64{0.1, -0.1, 1})
		res, err := Solve(t.Context(), c, &Options{Fixed: pattern(3, func(i, j int) bool { return i == 1 })})
		if optimum := 4 * square(0.1-math.Sqrt(hair/2)); err != nil || res.LowerBound > optimum {
			t.Errorf("hair %g: the bound is %g above the optimum, %v", hair, res.LowerBound/optimum-1, err)
		}
	}
}
