package lowrank

import (
	"testing"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestMethodsSolveTheEquationInTheRegion(t *testing.T) {
	const size = 25
	rng := problems.Rand(1)
	q, g := problems.Orthonormal(rng, size, size), problems.Gaussian(rng, size, 1)
	for _, c := range []struct {
		name          string
		shift, radius float64
		boundary      bool
	}{{"inside", 0, 100, false}, {"small region", 0, 0.5, true}, {"indefinite", -10, 100, true}} {
		h := tu.Add(tu.Mul(q, tu.Diag(problems.Geometric(size, 100)...), tu.T(q)), c.shift, tu.Eye(size))
		times := func(v []float64) *mat.Dense { return tu.Mul(h, mat.Wrap(size, 1, 1, v)) }
		apply := func(dst, v []float64) { copy(dst, dense.Flat(times(v))) }
		r := region{g: dense.Flat(g), radius: c.radius, target: 1e-10, cancelled: func() bool { return false }}
		for method, run := range map[string]func(){
			"cg": func() { r.cg(apply) }, "gmres": func() { r.gmres(apply) }, "explicit": func() { r.cg(r.explicit(apply)) },
		} {
			run()
			x := mat.Wrap(size, 1, 1, r.x)
			fall := -2*tu.Inner(g, x) - tu.Inner(x, times(r.x))
			if r.boundary != c.boundary || fall <= 0 || !near(r.decrease(), fall, 1e-10) {
				t.Errorf("%s, %s: boundary %v, decrease %v, true decrease %v", c.name, method, r.boundary, r.decrease(), fall)
			}
			if c.boundary && !near(tu.Norm(x), c.radius, 1e-12) || !c.boundary && tu.Norm(tu.Add(times(r.x), 1, g)) > 2e-10 {
				t.Errorf("%s, %s: the step is neither the solution nor on the boundary", c.name, method)
			}
		}
	}
}
