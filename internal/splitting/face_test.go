package splitting

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestConfinedSolutionMeetsTheConditionsOfItsFace(t *testing.T) {
	const n = 10
	for seed, shift := range []float64{-1, 0, 3} {
		rng := problems.Rand(seed)
		null := problems.Orthonormal(rng, n, 2)
		c := tu.Add(tu.Sym(problems.Gaussian(rng, n, n)), shift, tu.Eye(n))
		// Rows of very different weight make the splitter change its scaling.
		w := problems.Fill(n, n, func(i, j int) float64 { return math.Pow(2, float64(i+j)) })
		s := splitterOf(w, c)
		s.Confine(null)
		y, lambda := mat.New(n, n), mat.New(n, n)
		if err := s.StartAt(y, lambda, 0); err != nil {
			t.Fatal(err)
		}
		solve(t, s, 1e-20, 200)
		s.Primal(y)
		gradient := problems.Fill(n, n, func(i, j int) float64 { return w.At(i, j) * (y.At(i, j) - c.At(i, j)) })
		p := tu.Add(tu.Eye(n), -1, tu.Mul(null, tu.T(null)))
		inside, tol := tu.Mul(p, gradient, p), 1e-8*tu.Norm(gradient)
		if !tu.PSD(y) || tu.Norm(tu.Mul(y, null)) > 1e-12 || !tu.EigAbove(inside, -tol) || tu.Norm(tu.Mul(inside, y)) > tol {
			t.Errorf("shift %v: ‖YN‖ = %g, ‖ΛY‖ = %g", shift, tu.Norm(tu.Mul(y, null)), tu.Norm(tu.Mul(inside, y)))
		}
	}
}
