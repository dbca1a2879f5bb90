package corr

import (
	"errors"
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// plantFree builds a problem with a free diagonal from its optimality conditions:
// W∘(A−C) = Λ on the entries that are not fixed, with Λ ⪰ 0 and Λ(A − MinEig·I) = 0.
// The variances spread over the given factor.
func plantFree(seed, n int, spread float64, opts Options) planted {
	rng := problems.Rand(seed)
	q, rank, d := problems.Orthonormal(rng, n, n), n-1-rng.IntN(n/2), problems.Geometric(n, math.Sqrt(spread))
	f := problems.Fill(n, rank, func(i, j int) float64 { return d[i] * q.At(i, j) })
	k := problems.Fill(n, n-rank, func(i, j int) float64 { return d[n-1] * q.At(i, rank+j) / d[i] })
	answer, lambda := tu.Add(tu.Sym(tu.Mul(f, tu.T(f))), opts.MinEig, tu.Eye(n)), tu.Sym(tu.Mul(k, tu.T(k)))
	opts.FreeDiagonal = true
	return planted{problems.Fill(n, n, func(i, j int) float64 {
		pull := 0.3 * d[n-1] * d[n-1] * lambda.At(i, j)
		if opts.Fixed != nil && opts.Fixed.At(i, j) == 1 {
			pull = 0
		} else if opts.Weights != nil {
			pull /= opts.Weights.At(i, j)
		}
		return answer.At(i, j) - pull
	}), answer, opts}
}

func TestFreeDiagonalFindsPlantedAnswers(t *testing.T) {
	const n = 10
	rng := problems.Rand(1)
	weights := symmetric(n, 3, func(int, int) float64 { return math.Pow(100, rng.Float64()) })
	mask := func(chosen func(i, j int) bool) *mat.Dense {
		return tu.Add(pattern(n, chosen), 1, problems.Fill(n, n, func(i, j int) float64 {
			if i == j && chosen(i, j) {
				return 1
			}
			return 0
		}))
	}
	for name, opts := range map[string]Options{
		"plain":     {},
		"weights":   {Weights: weights},
		"floor":     {Weights: weights, MinEig: 2},
		"variances": {Fixed: tu.Eye(n)},
		"block":     {Fixed: mask(func(i, j int) bool { return i < 4 }), Weights: weights},
		"scattered": {Fixed: mask(func(i, j int) bool { return (i+2*j)%5 == 0 })},
		"band":      {Fixed: mask(func(i, j int) bool { return i-j == 1 }), MinEig: 1e-3},
	} {
		for seed, spread := range []float64{1, 1, 1e2, 1e3} {
			p := plantFree(seed, n, spread, opts)
			res, err := Solve(t.Context(), p.c, &p.opts)
			if err != nil {
				t.Fatal(name, err)
			}
			best := objective(p.answer, p.c, opts.Weights)
			if !near(objective(res.A, p.c, opts.Weights), best, 1e-9) || !near(res.Objective, best, 1e-9) || res.LowerBound > best || !near(res.LowerBound, best, 1e-8) {
				t.Errorf("%s, spread %g: %s after %d steps, objective %v and bound %v, optimum %v", name, spread, res.Status, res.Iterations, res.Objective, res.LowerBound, best)
			}
			if !tu.Equal(res.A, tu.T(res.A)) || !tu.EigAbove(res.A, opts.MinEig-1e-13*tu.Norm(res.A)) || res.Covariance {
				t.Errorf("%s, spread %g: A is not feasible", name, spread)
			}
			if opts.Fixed != nil && !tu.Equal(res.A, overlay(res.A, p.c, opts.Fixed)) {
				t.Errorf("%s, spread %g: a fixed entry moved", name, spread)
			}
		}
	}
}

func TestFreeDiagonalKeepsAValidMatrixOfAnyScales(t *testing.T) {
	d := tu.Diag(1e40, 1, 0, 1e-9, 3e-12)
	c := tu.Sym(tu.Mul(d, correlations(problems.Gaussian(problems.Rand(2), 5, 9)), d))
	for _, fixed := range []*mat.Dense{nil, tu.Eye(5)} {
		if res, err := Solve(t.Context(), c, &Options{FreeDiagonal: true, Fixed: fixed}); err != nil || !tu.Equal(res.A, c) || res.Status != procrustes.Optimal {
			t.Errorf("got %+v, %v", res, err)
		}
	}
}

func TestFreeDiagonalWithAMissingEntry(t *testing.T) {
	// Only the leading block is invalid, so the rest can stay as it is.
	c := tu.Rows([]float64{4, 5, 0}, []float64{5, 4, 0}, []float64{0, 0, 9})
	w := tu.Rows([]float64{1, 1, 0}, []float64{1, 1, 1}, []float64{0, 1, 1})
	res, err := Solve(t.Context(), c, &Options{FreeDiagonal: true, Weights: w})
	if err != nil || res.Status != procrustes.Optimal || !near(res.Objective, 1, 1e-10) || res.LowerBound > 1 {
		t.Errorf("got %+v, %v; want the objective 1", res, err)
	}
}

func TestFreeDiagonalRefusals(t *testing.T) {
	ones := symmetric(2, 1, func(int, int) float64 { return 1 })
	for _, bad := range []struct {
		c    *mat.Dense
		opts Options
		kind error
	}{
		{tu.Diag(1, -1), Options{Fixed: tu.Eye(2)}, procrustes.ErrInfeasible},
		{tu.Diag(1, 2), Options{Fixed: tu.Eye(2), MinEig: 1.5}, procrustes.ErrInfeasible},
		{tu.Rows([]float64{4, 7}, []float64{7, 9}), Options{Fixed: ones}, procrustes.ErrInfeasible},
		{ones, Options{Weights: tu.Diag(1, 0)}, procrustes.ErrOption},
	} {
		bad.opts.FreeDiagonal = true
		if res, err := Solve(t.Context(), bad.c, &bad.opts); res != nil || !errors.Is(err, bad.kind) {
			t.Errorf("got %+v, %v; want %v", res, err, bad.kind)
		}
	}
}
