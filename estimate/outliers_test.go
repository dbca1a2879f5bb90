package estimate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
)

// missed counts the entries of want that got lacks.
func missed(got, want []int) (count int) {
	for _, j := range want {
		if !slices.Contains(got, j) {
			count++
		}
	}
	return count
}

func TestRobustNamesTheGrossErrors(t *testing.T) {
	slow(t)
	const m = 150
	for _, count := range []int{5, m / 5} {
		var worstRatio float64
		var mostSound int
		for place := range even(0, 6, m, 0).places() {
			for seed := range seeds(20) {
				r := []rig{bar(seed, m, 0.01), even(seed, 6, m, 0.01)}[seed%2]
				o := options{AutoNoise: true, Offset: seed%4 > 1}
				bad := r.spoil(count, r.places()[place])
				sound := o
				sound.Weights = slices.Repeat([]float64{1}, m)
				for _, j := range bad {
					sound.Weights[j] = 0
				}
				o.Robust = true
				res := solve(t, r.x, r.b, &o)
				ratio := entryError(res.A, r.a) / entryError(solve(t, r.x, r.b, &sound).A, r.a)
				worstRatio, mostSound = max(worstRatio, ratio), max(mostSound, missed(bad, res.Outliers))
				if missed(res.Outliers, bad) > 0 || missed(bad, res.Outliers) > 3 || ratio > 1.5 {
					t.Errorf("%d in %s, seed %d: named %v, want %v; the error is %.2f times that without them", count, place, seed, res.Outliers, bad, ratio)
				}
			}
		}
		t.Logf("%d bad: at most %d sound ones named, and %.2f times the error without the bad ones", count, mostSound, worstRatio)
	}
}

func TestRobustLeavesSoundDataAlone(t *testing.T) {
	slow(t)
	for name, make := range soundRigs() {
		var named, all int
		for seed := range seeds(20) {
			r := make(seed)
			n, m := r.x.Dims()
			if m >= n+4 && n < 20 {
				named, all = named+len(solve(t, r.x, r.b, &options{Robust: true}).Outliers), all+m
			}
		}
		if t.Logf("%s: %d of %d", name, named, all); named > all/100 {
			t.Errorf("%s: too many", name)
		}
	}
}

func TestRobustOnAwkwardData(t *testing.T) {
	slow(t)
	for seed := range seeds(5) {
		for name, c := range map[string]func() (rig, []int){
			"exact": func() (rig, []int) {
				r := even(seed, 5, 40, 0)
				return r, r.spoil(6, r.places()["X and B"])
			},
			"sentinels": func() (rig, []int) {
				r := even(seed, 5, 60, 0.01)
				r.x.Set(2, 7, 9.9e37)
				r.b.Set(0, 9, -1e300)
				r.x.Set(4, 30, 1e300)
				return r, []int{7, 9, 30}
			},
			"more than a sample": func() (rig, []int) {
				r := even(seed, 3, 5000, 0.01)
				return r, r.spoil(700, r.places()["X and B"])
			},
			"order 20": func() (rig, []int) {
				r := even(seed, 20, 200, 0.003)
				return r, r.spoil(30, r.places()["X and B"])
			},
			"a stuck logger": func() (rig, []int) {
				r := even(seed, 4, 100, 0.01)
				for k := range 4 * 20 {
					r.x.Set(k%4, k/4, 3)
					r.b.Set(k%4, k/4, -5)
				}
				return r, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19}
			},
			"an axis that is seldom loaded": func() (rig, []int) {
				rng := problems.Rand(seed)
				x := problems.Gaussian(rng, 4, 100)
				clear(x.Row(3)[6:])
				r := measure(rng, definite(rng, 4), x, 0.01)
				for j := range 100 {
					x.Row(3)[j] += 1e-3 * rng.NormFloat64()
				}
				r.b.Row(0)[50] += 5
				return r, []int{50}
			},
		} {
			r, bad := c()
			res := solve(t, r.x, r.b, &options{Robust: true})
			if missed(res.Outliers, bad) > 0 || missed(bad, res.Outliers) > 1 || entryError(res.A, r.a) > 0.02 {
				t.Errorf("%s, seed %d: missed %d, named %d sound ones, error %g", name, seed, missed(res.Outliers, bad), missed(bad, res.Outliers), entryError(res.A, r.a))
			}
		}
	}
}

func TestRobustWithWeightsAndComplexData(t *testing.T) {
	a, x, b := hermitian(1, 80, 0.01, 0.01, 0.01)
	x.Set(1, 11, x.At(1, 11)+4i)
	b.Set(2, 40, b.At(2, 40)+1i)
	b.Set(0, 60, 50)
	b.Set(0, 70, b.At(0, 70)+1)
	weights := slices.Repeat([]float64{4}, 80)
	weights[60], weights[70] = 0, 1e-4 // left out; and declared to be that noisy
	o := complexOptions{Options: procrustes.Options{Weights: weights}}
	if find(solve(t, x, b, &o).Warnings, estimate.Outliers) == nil {
		t.Error("no warning")
	}
	o.Robust = true
	res := solve(t, x, b, &o)
	if miss := tu.Dist(tu.RealForm(res.A), tu.RealForm(a)); !slices.Equal(res.Outliers, []int{11, 40}) || miss > 0.01 || math.IsNaN(miss) {
		t.Errorf("named %v, and A is off by %g", res.Outliers, miss)
	}
}
