package lmils_test

import (
	"math"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

func checkPlanted[M lmils.Matrix](t *testing.T, number int) {
	g := newPlant[M](problems.Rand(number))
	g.structure()
	g.data()
	r, err := lmils.Solve(ctx, &g.p, nil)
	if err != nil || !r.Attained {
		return
	}
	v, err := lmils.Check(ctx, &g.p, matrixOf[M](g.a), nil)
	if err != nil || !v.Feasible {
		t.Fatalf("case %d (%s): %v, %v", number, g.about, v, err)
	}
	near(t, "the distance", v.Distance, g.a.plus(-1, gridOf(r.A)).norm(), 1e-12*(1+v.Distance))
	if g.p.Offset || g.p.Design != nil && g.a.norm() == 0 {
		return // the naive objective knows neither the best offset nor a dependent basis
	}
	want, terms := naiveObjective(&g.p, g.a, g.theta, 0)
	near(t, g.about+"root of the objective", math.Sqrt(v.Objective), math.Sqrt(want), 1e-12*terms)
	if want > 1e-6*terms*terms {
		near(t, "the excess", v.Excess, 1-r.LowerBound/want, 1e-9)
	}
}

func TestCheckAcceptsPlantedMatrices(t *testing.T) {
	for number := range 60 {
		checkPlanted[*mat.Dense](t, number)
		checkPlanted[*mat.Complex](t, number)
	}
}

func TestCheckNamesEachViolation(t *testing.T) {
	a := testutil.Rows([]float64{4, 1, 0.5}, []float64{1, 1, 0}, []float64{0.5, 0, 1})
	entry := known(1, 0, 3).View(0, 0, 3, 3)
	for text, s := range map[string]structure{
		"A[1,0] breaks Known by 2":                 {Known: &entry},
		"A[0,1] breaks Pattern by 1":               {Pattern: testutil.Eye(3)},
		"A[0,2] breaks Band by 0.5":                {Band: 1},
		"A[0,1] breaks Diagonal by 1":              {Diagonal: true},
		"A[1,1] breaks Toeplitz by 3":              {Toeplitz: true},
		"A lies outside the span of Basis by 2.92": {Basis: []*mat.Dense{testutil.Eye(3)}},
		"NullVectors away from zero by 1.41":       {NullVectors: testutil.Rows([]float64{0}, []float64{7}, []float64{0})},
		"the trace of A misses Trace by 1":         {Trace: 7},
		"an eigenvalue breaks MinEig by 0.371":     {MinEig: 1},
		"an eigenvalue breaks MaxEig by 0.371":     {MaxEig: 4},
		"an eigenvalue breaks Inertia by 1.37":     {Inertia: true},
	} {
		v, err := lmils.Check(ctx, &problem{Target: a, Structure: s}, a, nil)
		if err != nil || v.Feasible || len(v.Violations) != 1 || !strings.HasSuffix(v.Violations[0], text) {
			t.Errorf("got %v and %v, want %q", v, err, text)
		}
	}
	skew := testutil.Rows([]float64{1, 1}, []float64{-1, 1})
	for _, nonsymmetric := range []bool{false, true} {
		v, err := lmils.Check(ctx, &problem{Target: skew, Structure: structure{Nonsymmetric: nonsymmetric}}, skew, nil)
		if err != nil || v.Feasible != nonsymmetric || v.MinEig != 1 || math.Abs(v.Asymmetry-math.Sqrt(0.5)) > 1e-15 {
			t.Errorf("got %+v and %v", v, err)
		}
	}
	_, err := lmils.Check(ctx, &problem{Target: a}, skew, nil)
	wantError(t, err, procrustes.ErrShape, "A is 2×2 but must be 3×3")
}
