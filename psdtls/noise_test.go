package psdtls

import (
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/psdp"
)

// meanErrors returns the mean relative error in X of total least squares with the
// rank given, and of psdp, over problems with noise 0.3 in D and T.
func meanErrors(t *testing.T, m, n, rank, trials int) (total, ordinary float64) {
	for seed := range trials {
		d, target, x := problems.PlantedTLS(problems.Rand(seed), m, n, rank, 0.3)
		res, err := psdp.Solve(t.Context(), tu.T(d), tu.T(target), nil)
		if err != nil {
			t.Fatal(err)
		}
		total += relativeDist(mustSolve(t, d, target, &Options{Rank: rank}).A, x) / float64(trials)
		ordinary += relativeDist(res.A, x) / float64(trials)
	}
	t.Logf("m = %dn: total least squares %.1f%%, psdp %.1f%%", m/n, 100*total, 100*ordinary)
	return total, ordinary
}

// An eigenvalue above 2/σ costs more of E than a null direction does.
func TestLargeEigenvaluesSurviveMuchNoise(t *testing.T) {
	const m, n, rank, noise = 2000, 8, 3, 0.3
	rng := problems.Rand(1)
	y, exact := problems.Orthonormal(rng, n, rank), problems.Gaussian(rng, m, n)
	x := problems.Compose(y, []float64{15, 6, 2}, y)
	d, target := tu.Add(exact, noise, problems.Gaussian(rng, m, n)), tu.Add(tu.Mul(exact, x), noise, problems.Gaussian(rng, m, n))
	kept, least := mustSolve(t, d, target, &Options{Rank: rank}), mustSolve(t, d, target, &Options{Rank: rank, By: ByError})
	if relativeDist(kept.A, x) > 0.06 || relativeDist(least.A, x) < 0.5 || least.Objective >= kept.Objective {
		t.Errorf("X is off by %.2f, and by %.2f at the least E", relativeDist(kept.A, x), relativeDist(least.A, x))
	}
}

// Noise of deviation 0.3 in D shrinks psdp's answer by 1/1.09, however many
// measurements there are.
func TestOnlyOrdinaryLeastSquaresIsBiased(t *testing.T) {
	const n, rank = 8, 3
	trials := 30
	if testing.Short() {
		trials = 1
	}
	if total, ordinary := meanErrors(t, 500*n, n, rank, trials); total > ordinary/2 {
		t.Error("total least squares does not win with many measurements")
	}
	if total, ordinary := meanErrors(t, 30*n, n, rank, 10*trials); !near(total, ordinary, 0.25) {
		t.Error("the two do not tie with few measurements")
	}
}

func TestRankOneSurvivesMuchNoise(t *testing.T) {
	const m, n, noise = 200, 6, 0.1
	rng := problems.Rand(1)
	y, exact := problems.Orthonormal(rng, n, 1), problems.Gaussian(rng, m, n)
	x := problems.Compose(y, []float64{30}, y)
	d, target := tu.Add(exact, noise, problems.Gaussian(rng, m, n)), tu.Add(tu.Mul(exact, x), noise, problems.Gaussian(rng, m, n))
	least := mustSolve(t, d, target, &Options{Rank: 1, By: ByError})
	if least.Status != procrustes.Optimal || relativeDist(least.A, x) < 0.99 {
		t.Errorf("the least E is %+v, %g from X", least.Fit, relativeDist(least.A, x))
	}
	for _, by := range []Measure{"", ByDistance} {
		res := mustSolve(t, d, target, &Options{Rank: 1, By: by})
		if res.Status != procrustes.Stationary || relativeDist(res.A, x) > 0.03 || res.LowerBound > least.Objective {
			t.Errorf("by %q: %+v, %g from X", by, res.Fit, relativeDist(res.A, x))
		}
	}
}
