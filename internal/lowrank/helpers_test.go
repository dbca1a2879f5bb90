package lowrank

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

var stressCases = flag.Int("stress", 60, "the number of cases in TestStress")

func near(got, want, tol float64) bool { return math.Abs(got-want) <= tol*math.Abs(want) }

func mustSolve(t *testing.T, x, b *mat.Dense, rank int, opts *procrustes.Options) *procrustes.Result {
	t.Helper()
	res, err := Solve(t.Context(), x, b, rank, opts)
	if err != nil {
		t.Fatal(err)
	}
	checkFactor(t, res, rank)
	return res
}

// checkFactor checks that A is symmetric, and the square of a factor of at most
// that rank.
func checkFactor(t *testing.T, res *procrustes.Result, rank int) {
	t.Helper()
	if _, cols := res.Factor.Dims(); cols != res.Rank || cols > rank || !tu.Equal(res.A, tu.T(res.A)) ||
		!(tu.Dist(res.A, tu.Mul(res.Factor, tu.T(res.Factor))) <= 1e-13*tu.Norm(res.A)) {
		t.Errorf("%+v: A is not the square of its %d columns, up to %d", res.Report, cols, rank)
	}
}

// planted returns n×m measurements, with that noise, of a matrix of that rank.
func planted(rng *rand.Rand, n, m, rank int, noise float64) (x, b, a *mat.Dense) {
	f := problems.Gaussian(rng, n, rank)
	x, a = problems.Gaussian(rng, n, m), tu.Mul(f, tu.T(f))
	return x, tu.Add(tu.Mul(a, x), noise, problems.Gaussian(rng, n, m)), a
}

// truncated returns the symmetric a without all but its largest eigenvalues.
func truncated(t *testing.T, a *mat.Dense, rank int) *mat.Dense {
	t.Helper()
	var e eig.Sym
	if err := e.Factorize(a); err != nil {
		t.Fatal(err)
	}
	values := slices.Clone(e.Values())
	clear(values[:len(values)-rank])
	return problems.Compose(e.Vectors(), values, e.Vectors())
}

// slopeOf returns ‖sym((AX−B)Xᵀ)·F‖, a quarter of the gradient with respect to
// the factor F, relative to its terms.
func slopeOf(f, x, b *mat.Dense) float64 {
	g := tu.Sym(tu.Mul(tu.Add(tu.Mul(f, tu.T(f), x), -1, b), tu.T(x)))
	return tu.Norm(tu.Mul(g, f)) / (tu.Norm(x) * tu.Norm(b) * tu.Norm(f))
}

// checkModel compares the model of f about a stationary point with differences of
// its values. Elsewhere the Hessians may differ by terms that vanish with the
// gradient, so the gradient is checked at a point nearby.
func checkModel[P any](t *testing.T, rng *rand.Rand, f Objective[P], at *P) {
	t.Helper()
	var m Model
	expand := func(p *P) {
		var err error
		if m, err = f.Expand(p); err != nil {
			t.Fatal(err)
		}
	}
	move := func(length float64, v []float64) (to P) {
		step := make([]float64, len(v))
		if asm.Axpy(length, v, step); !f.Move(&to, step) {
			t.Fatal("no point at the end of a step")
		}
		return to
	}
	value := func(length float64, v []float64) float64 { to := move(length, v); return f.Level(&to).Value }
	expand(at)
	h, v := 1e-4*math.Sqrt(f.Level(at).Value), problems.Gaussian(rng, 1, len(m.Gradient)).Row(0)
	image := make([]float64, len(v))
	m.Hessian(image, v)
	if got, want := asm.Dot(v, image), (value(h, v)+value(-h, v)-2*f.Level(at).Value)/(2*h*h); !near(got, want, 1e-3) {
		t.Errorf("curvature %v, by differences %v", got, want)
	}
	aside := move(100*h, v)
	expand(&aside)
	if got, want := asm.Dot(v, m.Gradient), (value(h/10, v)-value(-h/10, v))/(0.4*h); !near(got, want, 1e-4) {
		t.Errorf("slope %v, by differences %v", got, want)
	}
}
