package psdtls

import (
	"slices"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
)

// misfitOf returns the distance or the residual of x, in plain loops.
func misfitOf(by Measure, d, target, x *mat.Dense) float64 {
	if by == ByResidual {
		return tu.Dist(tu.Mul(d, x), target)
	}
	return leastCorrection(d, target, x)
}

// truncatedConvexFit returns psdp's answer without all but its largest eigenvalues.
func truncatedConvexFit(t *testing.T, d, target *mat.Dense, rank int) *mat.Dense {
	t.Helper()
	convex, err := psdp.Solve(t.Context(), tu.T(d), tu.T(target), nil)
	var e eig.Sym
	if convex == nil || e.Factorize(convex.A) != nil {
		t.Fatal(err)
	}
	values := slices.Clone(e.Values())
	clear(values[:len(values)-rank])
	return problems.Compose(e.Vectors(), values, e.Vectors())
}

func TestMeasureIsMinimisedAtAGivenRank(t *testing.T) {
	cases := *stressCases
	if testing.Short() {
		cases = 4
	}
	for seed := range cases {
		rng := problems.Rand(seed)
		n := 2 + rng.IntN(7)
		d, target, _ := problems.PlantedTLS(rng, 3*n, n, 1+rng.IntN(n), []float64{0.01, 0.3}[rng.IntN(2)])
		switch seed % 4 {
		case 1:
			d, target = problems.UniformTLS(rng, 3*n, n)
		case 2:
			d = tu.Mul(d, tu.Diag(problems.Geometric(n, 100)...))
		case 3:
			target = tu.Scale([]float64{1e-3, 30}[rng.IntN(2)], target)
		}
		rank := 1 + rng.IntN(n)
		for _, by := range []Measure{ByDistance, ByResidual} {
			res := mustSolve(t, d, target, &Options{Rank: rank, By: by, Method: methods[seed%3]})
			checkFactors(t, res)
			least := misfitOf(by, d, target, res.A)
			if res.Rank > rank || res.Minimised != by || !near(res.by(by), least, 1e-7) {
				t.Errorf("seed %d, by %s: %+v, recomputed %v", seed, by, res.Fit, least)
			}
			if cut := misfitOf(by, d, target, truncatedConvexFit(t, d, target, rank)); least > cut*(1+1e-10) {
				t.Errorf("seed %d: the %s is %v, but %v for the truncated convex fit", seed, by, least, cut)
			}
			for k := 0; k < 10 && !res.Unbounded; k++ {
				f := tu.Add(lowrank.Beside(res.Factor, mat.New(n, rank-res.Rank)), 1e-4*res.Factor.Norm(), problems.Gaussian(rng, n, rank))
				if other := misfitOf(by, d, target, tu.Mul(f, tu.T(f))); other < least*(1-1e-12) {
					t.Errorf("seed %d: the %s is %v, but %v nearby", seed, by, least, other)
				}
			}
		}
	}
}

// Where T = −2D, a positive eigenvalue fits better the larger it is.
func TestUnattainedDistanceIsFlagged(t *testing.T) {
	d := problems.Gaussian(problems.Rand(1), 8, 3)
	target := tu.Mul(d, tu.Diag(1, -2, 3))
	res := mustSolve(t, d, target, &Options{Rank: 3, By: ByDistance})
	if checkFactors(t, res); !res.Unbounded || res.Values[0] < 1e6 || res.Values[0] > 1e7 || res.Values[1] > 100 || res.Status != procrustes.Stationary {
		t.Errorf("%+v with the eigenvalues %v", res.Fit, res.Values)
	}
	if res := mustSolve(t, d, target, &Options{Rank: 3, By: ByResidual}); res.Unbounded || res.Rank != 2 || res.Status != procrustes.Optimal {
		t.Errorf("by residual: %+v", res.Fit)
	}
}

// The best X may need a direction in which T vanishes.
func TestMeasureIsNotConfinedToTheRowSpaceOfT(t *testing.T) {
	d, target := problems.UniformTLS(problems.Rand(2), 9, 3)
	target = tu.Mul(target, tu.Diag(1, 1, 0))
	res := mustSolve(t, d, target, &Options{Rank: 1, By: ByResidual})
	if cut := misfitOf(ByResidual, d, target, truncatedConvexFit(t, d, target, 1)); res.RankT != 2 || res.A.At(2, 2) < 1e-3 || res.Residual > cut*(1+1e-10) {
		t.Errorf("%+v, but the truncated convex fit has %v", res.Fit, cut)
	}
}
