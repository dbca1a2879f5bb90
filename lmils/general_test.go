package lmils_test

import (
	"errors"
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// plantBlock returns a block with F(θ) singular, its multiplier Z, and adds ⟨Z, Fₖ⟩
// to gradient. Raising θ₀ makes it definite.
func plantBlock[M lmils.Matrix](g *plant[M], theta, units, gradient []float64) (block []M, z grid) {
	root := g.gaussian(g.n, g.n)
	for i := range root {
		root[i][0] = 0
	}
	rest, size := root.mul(root.adjoint()), g.spread(30)
	null := g.kernel(rest, 1)
	z, block = null.mul(null.adjoint()), make([]M, len(theta)+1)
	for k := range theta {
		f := identity(g.n)
		if k > 0 {
			f = g.gaussian(g.n, g.n).symmetric()
		}
		if k == 0 || g.chance(0.8) {
			rest, block[k+1] = rest.plus(-theta[k], f), matrixOf[M](f.times(size/units[k]))
			gradient[k] += z.inner(f)
		}
	}
	block[0] = matrixOf[M](rest.symmetric().times(size))
	return block, z.times(1 / size)
}

func TestGeneralFindsPlantedOptima(t *testing.T) {
	for number := range *stress / 6 {
		rng := problems.Rand(number)
		q := 2 + rng.IntN(8)
		theta, units, gradient := problems.Gaussian(rng, 1, q).Row(0), make([]float64, q), mat.New(q, 1)
		for k := range units {
			units[k] = math.Pow(10, 80*rng.Float64()-40)
		}
		var g lmils.General
		_, slope := gradient.Raw()
		for range rng.IntN(3) {
			block, _ := plantBlock(newPlant[*mat.Dense](rng), theta, units, slope)
			g.Blocks = append(g.Blocks, block)
		}
		for range rng.IntN(2) {
			block, _ := plantBlock(newPlant[*mat.Complex](rng), theta, units, slope)
			g.HermitianBlocks = append(g.HermitianBlocks, block)
		}
		point := mat.Wrap(q, 1, 1, theta)
		perUnit := func(m *mat.Dense) *mat.Dense {
			rows, _ := m.Dims()
			return problems.Fill(rows, q, func(i, k int) float64 { return m.At(i, k) / units[k] })
		}
		if count := rng.IntN(q - 1); count > 0 { // one row repeats the others, and none has θ₀
			c := testutil.Mul(problems.Gaussian(rng, count+1, count), problems.Fill(count, q, func(_, k int) float64 { return rng.NormFloat64() * float64(min(k, 1)) }))
			gradient = testutil.Add(gradient, 1, testutil.Mul(testutil.T(c), problems.Gaussian(rng, count+1, 1)))
			g.Equalities, g.Values = perUnit(c), testutil.T(testutil.Mul(c, point)).Row(0)
		}
		// With orthonormal columns in the design, the residual is the design times the gradient.
		basis := problems.Orthonormal(rng, q+3, q+1)
		design, outside := basis.View(0, 0, q+3, q), basis.View(0, q, q+3, 1)
		g.Design = perUnit(&design)
		g.Target = testutil.T(testutil.Add(testutil.Mul(&design, testutil.Add(point, -1, gradient)), 1, &outside)).Row(0)
		want := 1 + testutil.Inner(gradient, gradient)

		r, err := lmils.SolveGeneral(ctx, &g, nil)
		if err != nil || r.Status != procrustes.Optimal || r.LowerBound > want*(1+1e-13) || r.Iterations > 25 {
			t.Fatalf("case %d: %+v, %v", number, r, err)
		}
		near(t, "the objective", r.Objective, want, 1e-10*want)
		for k, v := range r.Theta {
			near(t, "a parameter", v/units[k], theta[k], 1e-5*math.Sqrt(want))
		}
	}
}

func scalar(values ...float64) (block []*mat.Dense) {
	for _, v := range values {
		block = append(block, testutil.Diag(v))
	}
	return block
}

func TestGeneralMultipliersAndErrors(t *testing.T) {
	// The least (2θ₀ − 6)² + (θ₁ − 3)² with 4 − 4θ₀ ≥ 0 and [1 iθ₁; −iθ₁ 1] ⪰ 0 is at (1, 1).
	g := &lmils.General{
		Design: testutil.Diag(2, 1), Target: []float64{6, 3}, Blocks: [][]*mat.Dense{scalar(4, -4, 0)},
		HermitianBlocks: [][]*mat.Complex{{matrixOf[*mat.Complex](identity(2)), nil, matrixOf[*mat.Complex](grid{{0, 1i}, {-1i, 0}})}},
	}
	r, err := lmils.SolveGeneral(ctx, g, &lmils.Options{Dual: true, Errors: true})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the objective", r.Objective, 20, 2e-9)
	near(t, "the relative error", r.RelativeError, math.Sqrt(20.0/45), 1e-9)
	near(t, "the scalar multiplier", r.Duals[0].At(0, 0), 2, 1e-6)
	near(t, "the Hermitian multiplier's error", gridOf(r.HermitianDuals[0]).plus(-1, grid{{1, -1i}, {1i, 1}}).norm(), 0, 1e-6)
	near(t, "a standard error", r.ThetaErrors[0], 0.5, 1e-15)

	solve := func(change func(g *lmils.General)) error {
		changed := *g
		change(&changed)
		_, err := lmils.SolveGeneral(ctx, &changed, nil)
		return err
	}
	var e *lmils.InfeasibleError
	err = solve(func(g *lmils.General) { g.Blocks = append(g.Blocks, scalar(-2e5, 1e5, 0)) })
	if wantError(t, err, procrustes.ErrInfeasible, "no θ meets Blocks[0] and Blocks[1]"); errors.As(err, &e) {
		near(t, "the proof's slope", -4*e.Proof[0].At(0, 0)+1e5*e.Proof[1].At(0, 0), 0, 1e-9*e.Proof[0].At(0, 0))
	}
	wantError(t, solve(func(g *lmils.General) { g.Equalities, g.Values = ones(2), []float64{1, 2} }), procrustes.ErrInfeasible, "row 1 of Equalities")
	wantError(t, solve(func(g *lmils.General) { g.Equalities = ones(2) }), procrustes.ErrShape, "Values has 0 values")
	wantError(t, solve(func(g *lmils.General) { g.Blocks = [][]*mat.Dense{scalar(1)} }), procrustes.ErrShape, "Blocks[0] has 1 matrices but needs 3")
	wantError(t, solve(func(g *lmils.General) { g.Blocks = [][]*mat.Dense{{nil, nil, nil}} }), procrustes.ErrShape, "all the matrices of Blocks[0]")
	wantError(t, solve(func(g *lmils.General) { g.Blocks = [][]*mat.Dense{{ones(2), nil, ones(3)}} }), procrustes.ErrShape, "Blocks[0][2] is 3×3")
	wantError(t, solve(func(g *lmils.General) { g.Design = nil }), procrustes.ErrShape, "Design is nil")
	_, err = lmils.SolveGeneral(ctx, g, &lmils.Options{MaxMemory: 100})
	wantError(t, err, lmils.ErrMemory, "MaxMemory")

	var open *lmils.UndeterminedError
	if err := solve(func(g *lmils.General) { g.Design = testutil.Diag(0, 1) }); !errors.As(err, &open) || open.Parameters != 1 {
		t.Errorf("θ₀ has no floor: %v", err)
	}
	if err := solve(func(g *lmils.General) { g.Design, g.Blocks = testutil.Diag(0, 1), append(g.Blocks, scalar(5, 3, 0)) }); err != nil {
		t.Errorf("θ₀ is bounded on both sides: %v", err)
	}
}
