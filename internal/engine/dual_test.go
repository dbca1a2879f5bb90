package engine_test

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// leastLagrangian minimises ‖AX−B‖² + Ridge·‖A‖² − 2⟨Λ, A − MinEig·I⟩ over symmetric
// A, or over all A, by conjugate gradients.
func (c cone) leastLagrangian(x, b, lambda *mat.Dense, o *options) float64 {
	part := tu.Sym
	if c.skew {
		part = (*mat.Dense).Clone
	}
	n, _ := x.Dims()
	gram := tu.Add(tu.Mul(x, tu.T(x)), o.Ridge, tu.Eye(n))
	a, residual := mat.New(n, n), part(tu.Add(tu.Mul(b, tu.T(x)), 1, lambda))
	direction, small := residual, 1e-15*tu.Norm(residual)
	for k := 0; k < 4*n*n && tu.Norm(residual) > small; k++ {
		image, before := part(tu.Mul(direction, gram)), tu.Inner(residual, residual)
		step := before / tu.Inner(direction, image)
		a, residual = tu.Add(a, step, direction), tu.Add(residual, -step, image)
		direction = tu.Add(residual, tu.Inner(residual, residual)/before, direction)
	}
	return tu.Objective(a, x, b) + o.Ridge*tu.Inner(a, a) - 2*tu.Inner(lambda, tu.Add(a, -o.MinEig, tu.Eye(n)))
}

func TestDualProvesTheBound(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		settings := []options{{}, {MinEig: 3e3}, {Ridge: 1e-4}, {MaxIter: 1}, {MaxIter: 2}, {Init: procrustes.InitIdentity}}
		for _, method := range procrustes.Methods()[2:] {
			settings = append(settings, options{Method: method}, options{Method: method, MaxIter: 12})
		}
		x, b := gaussianPair(1, 5, 9)
		x = tu.Scale(1e-2, x)
		for k, b := range []*mat.Dense{tu.Scale(1e2, b), tu.Scale(-1e4, x), tu.Add(tu.Scale(1e4, x), 1, b)} {
			for _, o := range settings {
				o.Dual = true
				res, _ := c.solve(ctx, x, b, &o)
				if !tu.PSD(res.Dual) || !tu.Equal(res.Dual, tu.T(res.Dual)) {
					t.Fatalf("problem %d, %+v: Λ is not symmetric PSD", k, o)
				}
				if got := c.leastLagrangian(x, b, res.Dual, &o); math.Abs(got-res.LowerBound) > 1e-10*res.Objective {
					t.Errorf("problem %d, %+v: Λ gives %v, and the bound is %v", k, o, got, res.LowerBound)
				}
			}
		}
		if res := c.optimum(t, x, b, nil); res.Dual != nil {
			t.Error("a dual that nobody asked for")
		}
	})
}

func TestComplexDual(t *testing.T) {
	eachCone(t, func(t *testing.T, c cone) {
		rng := problems.Rand(2)
		x, b := randomComplex(rng, 4, 7), randomComplex(rng, 4, 7)
		res, err := c.solveComplex(ctx, x, b, &options{Dual: true})
		if err != nil || !tu.PSD(tu.RealForm(res.Dual)) {
			t.Fatal(res, err)
		}
		near(t, "the least Lagrangian", c.leastLagrangian(tu.RealForm(x), tu.RealForm(b), tu.RealForm(res.Dual), new(options))/2, res.LowerBound, 1e-10)
	})
}

func TestDualIsTheGradientForADeficientX(t *testing.T) {
	x, b := gaussianPair(3, 7, 4)
	res := cones[1].optimum(t, x, b, &options{Dual: true})
	nearMatrix(t, "Λ", res.Dual, gradientAt(res.A, x, b), 1e-4)
}
