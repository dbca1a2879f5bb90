package reduction

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/space"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func reduce(t *testing.T, in Input) *Problem {
	t.Helper()
	_, m := in.X.Dims()
	in.Count = float64(m)
	d, err := Scale(&in)
	if err != nil {
		t.Fatal(err)
	}
	p, err := new(Reducer).Reduce(t.Context(), &d, new(mat.Multiplier), new(space.Scratch))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// objective is that of a in the caller's units, in plain loops.
func objective(in *Input, a *mat.Dense) float64 {
	n, m := in.X.Dims()
	sum := in.Ridge * tu.Inner(a, a)
	for j := range m {
		x, b := in.X.View(0, j, n, 1), in.B.View(0, j, n, 1)
		sum += in.rootWeight(j) * in.rootWeight(j) * tu.Objective(a, &x, &b)
	}
	return sum
}

func TestReductionKeepsEveryObjective(t *testing.T) {
	for seed := range 48 {
		rng := problems.Rand(seed)
		n, m := 1+rng.IntN(7), []int{2, 7, 300}[seed%3]
		in := Input{X: tu.Scale(1e9, problems.Gaussian(rng, n, m)), B: tu.Scale(1e-3, problems.Gaussian(rng, n, m))}
		in.MinEig, in.Ridge = float64(seed/3%2)*1e-12, float64(seed/6%2)*1e18
		if seed/12%2 == 1 {
			in.Weights = problems.Fill(1, m, func(_, j int) float64 { return float64((j+1)%3) * 0.7 }).Row(0)
		}
		p := reduce(t, in)
		above := problems.Gaussian(rng, n, n) // A less the floor, in the inner units
		a := tu.Add(above, p.Floor, tu.Eye(n))
		want := objective(&in, tu.Scale(math.Ldexp(1, p.Units.A()), a))

		sigma, core := tu.Diag(p.Sigma...), tu.Mul(tu.T(&p.U), above, &p.U)
		reduced := p.Rest + math.Pow(tu.Dist(tu.Mul(core, sigma), &p.Core), 2)
		if p.R < n {
			outside := tu.Add(tu.Mul(above, &p.U), -1, tu.Mul(&p.U, core))
			reduced += math.Pow(tu.Norm(tu.Mul(tu.Add(outside, -1, &p.Z), sigma)), 2)
		}
		var e Evaluator
		floor, _ := e.EvaluateFloor(&p.Data, new(space.Pool))
		wantFloor := objective(&in, tu.Scale(in.MinEig, tu.Eye(n)))
		for what, pair := range map[string][2]float64{
			"reduced":       {reduced, want},
			"plain":         {e.Evaluate(&p.Data, a, false, new(mat.Multiplier), new(space.Pool)).Objective, want},
			"precise":       {e.Evaluate(&p.Data, a, true, new(mat.Multiplier), new(space.Pool)).Objective, want},
			"floor":         {floor.Objective, wantFloor},
			"reduced floor": {p.FloorObjective, wantFloor},
		} {
			if got := p.OuterObjective(pair[0]); !(math.Abs(got-pair[1]) <= 1e-12*pair[1]) {
				t.Errorf("seed %d: the %s objective is %v, want %v", seed, what, got, pair[1])
			}
		}
		if p.Units.A()%2 != 0 {
			t.Errorf("seed %d: a factor of A would not scale exactly", seed)
		}
	}
}

// A = FFᵀ divides Z by small eigenvalues, so whatever of Z lies along U spoils the fit.
func TestZIsOrthogonalToUHoweverSmall(t *testing.T) {
	rng := problems.Rand(1)
	x := problems.Gaussian(rng, 9, 4)
	p := reduce(t, Input{X: x, B: tu.Add(tu.Mul(x, problems.Gaussian(rng, 4, 4)), 1e-11, problems.Gaussian(rng, 9, 4))})
	if overlap := tu.Norm(tu.Mul(tu.T(&p.U), &p.Z)) / tu.Norm(&p.Z); !(overlap < 1e-14) {
		t.Errorf("‖UᵀZ‖ is %g of ‖Z‖", overlap)
	}
}

func TestRank(t *testing.T) {
	straddling := []float64{1, 1, 1.0000001e-3, 0.9999999e-3}
	for name, c := range map[string]struct {
		in    Input
		sigma []float64
		want  int
	}{
		"a tolerance":                     {Input{RankTol: 1e-3}, straddling, 3},
		"a pair is kept whole":            {Input{RankTol: 1e-3, Complex: true}, straddling, 2},
		"few measurements":                {Input{Count: 4}, []float64{1, 1e-14, 1e-16, 0}, 2},
		"complex measurements count once": {Input{Count: 48, Complex: true}, []float64{1, 1, 8e-15, 8e-15}, 4},
		"many measurements":               {Input{Count: 1e4}, []float64{1, 1e-14, 1e-16, 0}, 1},
		"fourth powers in range":          {Input{RankTol: 1e-300}, []float64{1, 1e-50, 1e-100, 0}, 2},
	} {
		if got := (&Data{Input: c.in, N: 4}).rank(c.sigma); got != c.want {
			t.Errorf("%s: rank %d, want %d", name, got, c.want)
		}
	}
}

func TestPreciseProductSurvivesCancellation(t *testing.T) {
	rng := problems.Rand(2)
	x, a := problems.Gaussian(rng, 6, 20), problems.Gaussian(rng, 6, 6)
	in := Input{X: x, B: tu.Add(tu.Mul(a, x), 1e-12, problems.Gaussian(rng, 6, 20))}
	p, want := reduce(t, in), objective(&in, a)
	inner := tu.Scale(math.Ldexp(1, -p.Units.A()), a)
	fit := new(Evaluator).Evaluate(&p.Data, inner, true, new(mat.Multiplier), new(space.Pool))
	if got := p.OuterObjective(fit.Objective); math.Abs(got-want) > 1e-8*want || !p.Cancels(inner, fit.Objective) || p.Cancels(inner, p.NormB2) {
		t.Errorf("the objective is %v, want %v", got, want)
	}
}

func TestReduceStopsAtTheFirstBlock(t *testing.T) {
	x := problems.Gaussian(problems.Rand(3), 4, 5000)
	d, _ := Scale(&Input{X: x, B: x})
	whole := &tu.Countdown{Context: t.Context(), Checks: math.MaxInt64}
	if _, err := new(Reducer).Reduce(whole, &d, new(mat.Multiplier), new(space.Scratch)); err != nil || whole.Calls() < 10 {
		t.Fatalf("%d checks of the context, %v", whole.Calls(), err)
	}
	for checks := range whole.Calls() {
		ctx := &tu.Countdown{Context: t.Context(), Checks: checks}
		if _, err := new(Reducer).Reduce(ctx, &d, new(mat.Multiplier), new(space.Scratch)); !errors.Is(err, context.Canceled) || ctx.Calls() > checks+3 {
			t.Errorf("after %d checks: %v, at check %d", checks, err, ctx.Calls())
		}
	}
}
