package splitting

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// A wrong derivative only slows a solve, so no answer would show it.
func TestTangentIsTheDerivativeOfTheProjection(t *testing.T) {
	const h = 1e-6
	for _, n := range []int{2, 3, maxPlainTangent, maxPlainTangent + 1, maxPlainOrder + 1, 71} {
		for _, shift := range []float64{-0.5, 0.5} { // either side is the smaller
			for _, stretch := range []float64{1, 3} {
				rng := problems.Rand(n)
				m := tu.Add(tu.Sym(problems.Gaussian(rng, n, n)), shift*math.Sqrt(float64(n)), tu.Eye(n))
				s := splitterOf(problems.Fill(n, n, func(int, int) float64 { return 1 }), m)
				if err := s.StartAt(m, nil, 1); err != nil {
					t.Fatal(err)
				}
				var y mat.Dense
				s.Primal(&y)
				m = tu.Add(&y, stretch, tu.Add(m, -1, &y))
				pack(s.m, m)
				s.anchor.set(s.m, s.y)
				s.tangent.prepare(&s.scratch.Eig, stretch)

				moved, want := tu.Add(m, h, tu.Sym(problems.Gaussian(rng, n, n))), mat.New(n, n)
				if err := new(eig.Sym).Project(want, moved); err != nil {
					t.Fatal(err)
				}
				pack(s.m, moved)
				for _, single := range []bool{false, true} {
					s.applyTangent(single)
					if s.Primal(&y); !(tu.Dist(&y, want) <= 1e-4*tu.Dist(moved, m)) {
						t.Errorf("n = %d, shift %v, stretch %v, float32 %v: off by %g", n, shift, stretch, single, tu.Dist(&y, want))
					}
				}
			}
		}
	}
}
