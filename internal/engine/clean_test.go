package engine_test

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// With fewer measurements than rows the infimum is seldom attained, and the slack
// must shrink with the noise.
func TestMisfitFallsWithTheNoise(t *testing.T) {
	for seed := range sized(40, 4) {
		rng := problems.Rand(seed)
		n := 3 + rng.IntN(8)
		m := 1 + rng.IntN(n-1)
		x, truth, noise := problems.Gaussian(rng, n, m), problems.PSD(rng, n, 1+rng.IntN(n)), problems.Gaussian(rng, n, m)
		for digits := 2; digits <= 18; digits++ {
			b := tu.Add(tu.Mul(truth, x), math.Pow(10, -float64(digits)), noise)
			res, err := cones[0].solve(ctx, x, b, nil)
			if err != nil {
				t.Fatal(err)
			}
			if got, want := tu.Objective(res.A, x, b), tu.Objective(truth, x, b)+1e-10*tu.Eps*tu.Inner(b, b); got > want {
				t.Errorf("seed %d, %d digits: the misfit is %g, and the truth's %g", seed, digits, got, want)
			}
			if digits >= 8 && tu.Norm(res.A) > 2*tu.Norm(truth) {
				t.Errorf("seed %d, %d digits: A blows up to %g", seed, digits, tu.Norm(res.A))
			}
		}
	}
}

func TestExactDataNeedFewIterations(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		for seed := range sized(40, 6) {
			rng := problems.Rand(seed)
			n, kappa := 4+rng.IntN(10), math.Pow(1e3, float64(1+seed%3))
			sigma := problems.Geometric(n, kappa)
			if seed%2 == 0 {
				sigma = problems.Clustered(rng, n, kappa)
			}
			x := problems.WithSpectrum(rng, n, n+2, sigma)
			b := tu.Mul(c.member(rng, n, 1+rng.IntN(n-1)), x)
			res, err := c.solve(ctx, x, b, nil)
			if err != nil || res.Iterations > 5 || res.RelativeError > 1e-12 {
				t.Errorf("seed %d: %+v, %v", seed, res.Report, err)
			}
			c.feasible(t, res.A)
		}
	})
}

func TestCleanReferenceCases(t *testing.T) {
	read := func(name string) (x, b, truth *mat.Dense) {
		dir := "faults/solver/" + name
		return tu.SharedMatrix(t, dir+"/X.csv"), tu.SharedMatrix(t, dir+"/B.csv"), tu.SharedMatrix(t, dir+"/truth.csv")
	}
	x, b, truth := read("slack-cliff")
	if res := cones[0].optimum(t, x, b, nil); tu.Objective(res.A, x, b) > tu.Objective(truth, x, b) {
		t.Errorf("slack-cliff: %+v", res.Report)
	}
	x, b, _ = read("ns-exact-slow")
	if res := cones[1].optimum(t, x, b, nil); res.Iterations >= 300 || res.Status != procrustes.Optimal {
		t.Errorf("ns-exact-slow: %+v", res.Report)
	}
}

// With A and Λ of low rank, the errors of an eigendecomposition line up with Λ. Both
// are sums over Hadamard columns here, so that float64 holds the optimum ‖Λ‖² exactly.
func TestNoBoundExceedsAnExactOptimum(t *testing.T) {
	const n = 32
	for seed := range sized(600, 6) {
		columns, pull := problems.Rand(seed).Perm(n), math.Ldexp(1, -4-seed%36)
		outer := func(k int) *mat.Dense {
			return problems.Fill(n, n, func(i, j int) float64 { return tu.Hadamard(i, columns[k]) * tu.Hadamard(j, columns[k]) })
		}
		b := tu.Add(tu.Add(outer(0), float64(seed%3), outer(1)), -pull, outer(2))
		res, err := cones[seed%2].solve(ctx, tu.Eye(n), b, nil)
		if optimum := pull * pull * n * n; err != nil || res.LowerBound > optimum {
			t.Errorf("seed %d: the bound is %g above the optimum, %v", seed, res.LowerBound/optimum-1, err)
		}
	}
}
