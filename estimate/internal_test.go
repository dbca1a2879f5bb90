package estimate

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestMedian(t *testing.T) {
	rng := problems.Rand(1)
	for trial := range 500 {
		v := make([]float64, 1+trial%23)
		for i := range v {
			v[i] = float64(rng.IntN(1 + trial/5))
		}
		sorted := slices.Sorted(slices.Values(v))
		if got, want := median(v), (sorted[(len(v)-1)/2]+sorted[len(v)/2])/2; got != want {
			t.Errorf("the median of %v is %v, not %v", sorted, want, got)
		}
		v[rng.IntN(len(v))] = math.NaN()
		median(v) // must end, and stay in range
	}
}

// The quantiles are Student's two-sided ones at 1% and at 0.1%.
func TestStudentLimit(t *testing.T) {
	for _, c := range [][3]float64{{1, 4, 4.604}, {1, 10, 3.169}, {10, 10, 4.587}, {10, 30, 3.646}, {10, 1e9, 3.290}} {
		if got := studentLimit(c[0], c[1]); got < c[2] || got > 1.05*c[2] {
			t.Errorf("%v: got %v", c, got)
		}
	}
}

func TestCauchyTerms(t *testing.T) {
	a := append(problems.Geometric(200, 1e20), 0)
	terms := cauchyTerms(a)
	for i, ai := range a[:200] {
		for j, aj := range a {
			var sum float64
			for _, c := range terms {
				sum += c[i] * c[j]
			}
			if math.Abs(sum*(ai+aj)-1) > 1e-5 {
				t.Fatalf("entry %d, %d is %v of its value", i, j, sum*(ai+aj))
			}
		}
	}
	if few := len(cauchyTerms(problems.Geometric(1000, 100))); few > 20 {
		t.Errorf("%d terms for a spread of 100", few)
	}
}

// The free fit that comes from the solver's reduction must be the one from a digest.
func TestFreeFitFromTheSolver(t *testing.T) {
	rng := problems.Rand(2)
	for _, m := range []int{3, 30} {
		x, b := tu.Scale(1e5, problems.Gaussian(rng, 5, m)), problems.Gaussian(rng, 5, m)
		for name, o := range map[string]Options[*mat.Dense]{
			"plain": {}, "floor": {Options: procrustes.Options{MinEig: 1e-5}}, "ridge": {Options: procrustes.Options{Ridge: 1e10}},
			"noise and offset": {Noise: []float64{1, 9, 2, 4, 3}, Offset: true},
		} {
			j, err := newJob(context.Background(), x, b, &o)
			if err != nil || j.prepare() != nil {
				t.Fatal(name, err)
			}
			fit, _ := j.solve(o.Options)
			if name == "ridge" && m == 3 && fit.free == nil {
				continue
			}
			g, _ := j.digest()
			want, _ := g.regress(relative(j.scale()), 0)
			for i, pair := range [][2][]float64{
				{fit.free.sigma, want.sigma}, {fit.free.normX, want.normX}, {slices.Concat(fit.free.normB, fit.free.misfit), slices.Concat(want.normB, want.misfit)},
				{{fit.free.dof}, {want.dof}}, {tu.Mul(tu.Rows(ones(5)), fit.free.response, fit.free.whiten).Row(0), tu.Mul(tu.Rows(ones(5)), want.response, want.whiten).Row(0)},
			} {
				if !(tu.Dist(tu.Rows(pair[0]), tu.Rows(pair[1])) <= 1e-12*norm(pair[1])) {
					t.Errorf("%s, m = %d: part %d is %v, want %v", name, m, i, pair[0], pair[1])
				}
			}
		}
	}
}
