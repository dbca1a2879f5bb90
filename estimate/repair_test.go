package estimate_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
)

type repairer func(m *mat.Dense, o *repairOptions) (*repair, error)

func nearest(m *mat.Dense, o *repairOptions) (*repair, error) { return estimate.Nearest(ctx, m, o) }

func covariance(m *mat.Dense, o *repairOptions) (*repair, error) {
	return estimate.Covariance(ctx, m, o)
}

func correlation(m *mat.Dense, o *repairOptions) (*repair, error) {
	return estimate.Correlation(ctx, m, o)
}

func (f repairer) must(t *testing.T, m *mat.Dense, o *repairOptions) *repair {
	t.Helper()
	r, err := f(m, o)
	check(t, err)
	return r
}

// invalid returns a symmetric matrix with a unit diagonal that is seldom semidefinite.
func invalid(seed, n int) *mat.Dense {
	rng := problems.Rand(seed)
	c := tu.Sym(problems.Fill(n, n, func(int, int) float64 { return 3*rng.Float64() - 1.5 }))
	for i := range n {
		c.Set(i, i, 1)
	}
	return c
}

// graded returns DcD, and D, whose entries spread over 1e±decades.
func graded(seed int, c *mat.Dense, decades float64) (*mat.Dense, []float64) {
	rng := problems.Rand(-seed)
	n, _ := c.Dims()
	d := problems.Fill(1, n, func(int, int) float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }).Row(0)
	return problems.Fill(n, n, func(i, j int) float64 { return c.At(i, j) * (d[i] * d[j]) }), d
}

func TestCovarianceKeepsVariancesAtAnySpread(t *testing.T) {
	for seed := range seeds(30) {
		n := 3 + seed%15
		unit := invalid(seed, n)
		want, err := corr.Solve(ctx, unit, nil)
		check(t, err)
		c, d := graded(seed, unit, []float64{0, 9, 140}[seed%3])
		r := repairer(covariance).must(t, c, nil)
		back := problems.Fill(n, n, func(i, j int) float64 { return r.A.At(i, j) / d[i] / d[j] })
		if tu.Dist(back, want.A) > 1e-5 || !tu.Equal(r.A, tu.T(r.A)) || !tu.EigAbove(r.A, 0) || new(mat.Cholesky).Factorize(r.A) != nil || r.Warnings != nil {
			t.Errorf("seed %d: %+v", seed, r)
		}
		for i := range n {
			if r.A.At(i, i) != c.At(i, i) {
				t.Errorf("seed %d: variance %d moved", seed, i)
			}
		}
		if len(r.Moved) != len(want.Moved) || len(r.Moved) > 0 && math.Abs(r.Moved[0].To-want.Moved[0].To)+math.Abs(r.Moved[0].From-want.Moved[0].From) > 1e-5 ||
			r.LeastAfter <= 0 || !tu.EigAbove(unit, r.LeastBefore-1e-9) || tu.EigAbove(unit, r.LeastBefore+1e-9) || !near(r.Distance, tu.Dist(r.A, c), 1e-12) {
			t.Errorf("seed %d: reports %+v", seed, r)
		}
	}
}

func TestValidMatricesComeBackUnchanged(t *testing.T) {
	for seed := range seeds(30) {
		n := 2 + seed%9
		c, _ := graded(seed, definite(problems.Rand(seed), n), []float64{0, 12, 60}[seed%3])
		for name, f := range map[string]repairer{"Nearest": nearest, "Covariance": covariance} {
			r := f.must(t, c, nil)
			if !tu.Equal(r.A, c) || r.Moved != nil || r.Distance != 0 || r.Warnings != nil || r.LeastAfter != r.LeastBefore {
				t.Errorf("%s, seed %d: %+v", name, seed, r)
			}
			if name == "Nearest" && (!tu.EigAbove(c, 0.99999*r.LeastBefore) || tu.EigAbove(c, 1.00001*r.LeastBefore)) {
				t.Errorf("seed %d: the least eigenvalue is not %g", seed, r.LeastBefore)
			}
		}
	}
}

func TestNearestSaysWhatMoved(t *testing.T) {
	// The eigenvalues of the block are 3e-12 and −1e-12, and the latter is taken out.
	m := tu.Rows([]float64{1e-12, 0, 2e-12}, []float64{0, 1e9, 0}, []float64{2e-12, 0, 1e-12})
	r := repairer(nearest).must(t, m, &repairOptions{Names: []string{"a", "b", "c"}})
	want, _ := psdp.Nearest(m, 0)
	if !tu.Equal(r.A, want) || !near(r.LeastBefore, -1e-12, 1e-9) || r.LeastAfter > 1e-20 || r.LeastAfter < 0 || !near(r.Moved[0].Change, 0.5, 1e-9) || !near(r.Objective, r.Distance*r.Distance, 1e-15) {
		t.Errorf("got %+v", r)
	}
	if w := says(t, r.Warnings, estimate.VarianceMoved, "by 50%", "procrustes cov"); w.Remedy.Command != "cov" {
		t.Errorf("got %v", w)
	}

	// An asymmetry counts on the scale of its own variables.
	m.Set(0, 2, 0.5e-12)
	m.Set(2, 0, 0.4e-12)
	says(t, repairer(nearest).must(t, m, nil).Warnings, estimate.AsymmetricMatrix, "not symmetric", "1e-13", "variable 1 with variable 3")
	if r := repairer(nearest).must(t, m, &repairOptions{Nonsymmetric: true}); r.Warnings != nil || !tu.Equal(r.A, m) || !near(r.Asymmetry, 1e-13, 1e-9) {
		t.Errorf("got %+v", r)
	}
	m = tu.Rows([]float64{1, 0}, []float64{0.5, 1})
	for _, f := range []repairer{nearest, covariance, correlation} {
		if w := says(t, f.must(t, m, nil).Warnings, estimate.OneTriangle, "above"); !w.Remedy.Mirror {
			t.Errorf("got %v", w)
		}
	}
}

// corr, for real symmetric matrices, and lmils, for the others, solve the same problem.
func TestNearestWithFixedEntriesAndWeights(t *testing.T) {
	const n = 5
	for seed := range seeds(10) {
		m, _ := graded(seed, invalid(seed, n), 0.5)
		fixed, weights := mat.New(n, n), problems.Fill(n, n, func(i, j int) float64 { return float64(1 + i*j) })
		fixed.Set(1, 1, 1)
		fixed.Set(3, 0, 1)
		o := corr.Options{Fixed: fixed, Weights: weights, MinEig: 0.01}
		r := repairer(nearest).must(t, m, &repairOptions{Options: o})
		z, err := estimate.Nearest(ctx, complexOf(m, mat.New(n, n)), &estimate.RepairOptions[*mat.Complex]{Options: o})
		check(t, err)
		s := repairer(nearest).must(t, m, &repairOptions{Options: o, Structure: structure{MaxEig: 1e3}})
		if r.A.At(1, 1) != m.At(1, 1) || r.A.At(0, 3) != m.At(0, 3) || real(z.A.At(0, 3)) != m.At(0, 3) || !tu.EigAbove(r.A, 0.0099) ||
			!near(z.Objective, r.Objective, 1e-8) || !near(s.Objective, r.Objective, 1e-8) || !near(z.Distance, r.Distance, 1e-4) {
			t.Errorf("seed %d: objectives %g, %g and %g", seed, r.Objective, z.Objective, s.Objective)
		}
	}
	r := repairer(nearest).must(t, tu.Diag(4, 1), &repairOptions{Ridge: 1, Prior: tu.Diag(2, 2)})
	if tu.Dist(r.A, tu.Diag(3, 1.5)) > 1e-12 || !near(r.Objective, 2.5, 1e-12) {
		t.Errorf("with a prior: %+v", r)
	}
}

func TestMissingEntriesAreFree(t *testing.T) {
	nan := math.NaN()
	c := tu.Rows([]float64{4, 1.8, nan}, []float64{1.8, 1, 2.7}, []float64{nan, nan, 9})
	for name, f := range map[string]repairer{"Nearest": nearest, "Covariance": covariance} {
		r := f.must(t, c, nil)
		if r.Missing != 1 || r.Distance != 0 || r.Moved != nil || r.Warnings != nil || r.A.At(2, 1) != 2.7 || !tu.PSD(r.A) {
			t.Errorf("%s: %+v", name, r)
		}
	}
	// Where the given entries cannot all stand, a missing one is one of weight zero.
	c, weights := invalid(3, 6), problems.Fill(6, 6, func(i, j int) float64 { return min(1, math.Abs(float64(i*j-20))) })
	want, err := corr.Solve(ctx, c, &corr.Options{Weights: weights})
	check(t, err)
	c.Set(4, 5, nan)
	c.Set(5, 4, nan)
	if r := repairer(correlation).must(t, c, nil); !near(r.Objective, want.Objective, 1e-9) || !near(r.Distance*r.Distance, r.Objective, 1e-9) || r.Objective == 0 {
		t.Errorf("got %+v, want the objective %g", r, want.Objective)
	}
}

func TestCorrelationIsCorrWithWarnings(t *testing.T) {
	c := invalid(1, 8)
	want, err := corr.Solve(ctx, c, nil)
	check(t, err)
	r := repairer(correlation).must(t, c, nil)
	for i, m := range r.Moved {
		if !reflect.DeepEqual(m.Move, want.Moved[i]) {
			t.Errorf("move %d is %v, want %v", i, m, want.Moved[i])
		}
	}
	if !tu.Equal(r.A, want.A) || len(r.Moved) != 10 || !near(r.Distance, want.Distance, 1e-15) || r.Warnings != nil {
		t.Errorf("got %+v", r)
	}
	if w := says(t, repairer(correlation).must(t, tu.Scale(100, want.A), nil).Warnings, estimate.Percentages); w.Remedy.Scale != 0.01 {
		t.Errorf("got %v", w)
	}
	says(t, repairer(correlation).must(t, tu.Scale(7, want.A), nil).Warnings, estimate.LooksLikeCovariance, "procrustes cov")
}

func TestCovariancesThatMustBeSingular(t *testing.T) {
	r := repairer(covariance).must(t, tu.Rows([]float64{4, 0.1}, []float64{0.1, 0}), nil)
	if says(t, r.Warnings, estimate.Singular, "variable 2"); !tu.Equal(r.A, tu.Diag(4, 0)) {
		t.Errorf("got %v", r.A)
	}
	tied, mask := tu.Rows([]float64{4, 6, 1}, []float64{6, 9, -1}, []float64{1, -1, 1}), mat.New(3, 3)
	mask.Set(0, 1, 1)
	r = repairer(covariance).must(t, tied, &repairOptions{Options: corr.Options{Fixed: mask}})
	if says(t, r.Warnings, estimate.Singular, "fixed"); r.A.At(1, 0) != 6 || !tu.PSD(r.A) {
		t.Errorf("got %v", r.A)
	}
}

func TestCovarianceOfLowRank(t *testing.T) {
	c, _ := graded(1, invalid(1, 6), 5)
	r := repairer(covariance).must(t, c, &repairOptions{Options: corr.Options{Rank: 2}})
	if _, rank := r.Factor.Dims(); rank != 2 || entryError(tu.Mul(r.Factor, tu.T(r.Factor)), r.A) > 1e-14 || r.A.At(3, 3) != c.At(3, 3) {
		t.Errorf("got %+v", r)
	}
}

func TestRepairsRefuse(t *testing.T) {
	failure := func(_ *repair, err error) error { return err }
	gap := tu.Rows([]float64{1, math.NaN()}, []float64{math.NaN(), 1})
	for _, c := range []struct {
		err, kind error
		text      string
	}{
		{failure(covariance(nil, nil)), procrustes.ErrShape, "C is nil"},
		{failure(covariance(mat.New(2, 3), nil)), procrustes.ErrShape, "square"},
		{failure(covariance(tu.Diag(1, -2), nil)), procrustes.ErrInfeasible, "C[1,1] is -2"},
		{failure(covariance(tu.Diag(1, math.NaN()), nil)), procrustes.ErrNotFinite, "every variance"},
		{failure(covariance(tu.Diag(1, math.Inf(1)), nil)), procrustes.ErrNotFinite, "C[1,1]"},
		{failure(covariance(tu.Eye(2), &repairOptions{Nonsymmetric: true})), procrustes.ErrOption, "Nonsymmetric"},
		{failure(correlation(tu.Eye(2), &repairOptions{Structure: structure{Band: 1}})), procrustes.ErrOption, "Structure"},
		{failure(correlation(gap, &repairOptions{Options: corr.Options{Fixed: tu.Rows([]float64{0, 1}, []float64{0, 0})}})), procrustes.ErrOption, "missing"},
		{failure(correlation(gap, &repairOptions{Options: corr.Options{Weights: tu.Eye(3)}})), procrustes.ErrShape, "Weights"},
		{failure(nearest(tu.Eye(2), &repairOptions{Names: []string{"a"}})), procrustes.ErrShape, "Names"},
		{failure(nearest(tu.Eye(2), &repairOptions{Options: corr.Options{Fixed: tu.Eye(2)}, Structure: structure{Known: tu.Diag(2, 2)}})), procrustes.ErrInfeasible, "Known"},
	} {
		if !errors.Is(c.err, c.kind) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want an error with %q", c.err, c.text)
		}
	}
}
