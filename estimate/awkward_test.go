package estimate_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
)

func TestExactDataComeBack(t *testing.T) {
	for seed := range seeds(20) {
		for _, m := range []int{6, 7, 8, 24} {
			r := bar(seed, m, 0)
			res := solve(t, r.x, r.b, &options{AutoNoise: true, Errors: true})
			guessed := find(res.Warnings, estimate.NoiseGuessed) != nil
			if entryError(res.A, r.a) > 1e-10 || entryError(tu.Add(r.a, 1, res.Errors), r.a) > 1e-10 || guessed != (m < 10) || len(res.Warnings) > 1 || !guessed && res.Warnings != nil {
				t.Errorf("seed %d, m = %d: entry error %g, %v", seed, m, entryError(res.A, r.a), res.Warnings)
			}
		}
		r := bar(seed, 4, 0)
		res := solve(t, r.x, r.b, &options{AutoNoise: true})
		if miss := tu.Add(tu.Mul(res.A, r.x), -1, r.b); !res.Attained || res.RankX != 4 || tu.Norm(tu.Rows(miss.Row(0))) > 1e-9*tu.Norm(tu.Rows(r.b.Row(0))) {
			t.Errorf("seed %d, four loads: %+v", seed, res)
		}
	}
}

func TestRowsOfZeros(t *testing.T) {
	for seed := range seeds(20) {
		rng := problems.Rand(seed)
		a, x := definite(rng, 4), problems.Gaussian(rng, 4, 40)
		for i := range 4 { // output 1 never responds
			a.Set(i, 1, 0)
			a.Set(1, i, 0)
		}
		if seed%2 == 0 { // and is not driven either
			clear(x.Row(1))
		}
		r := measure(rng, a, x, 0.01)
		res := solve(t, r.x, r.b, &options{AutoNoise: true, Robust: true, Errors: true})
		if tu.Dist(res.A, a) > 0.05 || !(res.Errors.At(0, 0) < 0.01) || math.IsInf(res.Errors.At(1, 1), 1) != (seed%2 == 0) ||
			len(res.Warnings) != 1-seed%2 || seed%2 == 0 && res.Warnings[0].Code != estimate.IllDetermined {
			t.Errorf("seed %d: %+v", seed, res)
		}
	}
}

// awkward returns small data with some of: zero and constant rows, repeated
// measurements, exactness, and extreme scales.
func awkward(seed int) (x, b *mat.Dense) {
	rng := problems.Rand(seed)
	n := 1 + rng.IntN(5)
	m := []int{1, 2, n, n + 1, n + 4, 30}[rng.IntN(6)]
	r := even(seed, n, m, []float64{0, 0.01, 3}[rng.IntN(3)])
	for _, in := range []*mat.Dense{r.x, r.b} {
		scale := []float64{1, 1, 1, 1e-140, 1e140, 0}[rng.IntN(6)]
		for i := range n {
			row, unit, kind := in.Row(i), math.Pow(10, float64(rng.IntN(3)-1)*9*float64(seed%2)), rng.IntN(12)
			for j, v := range row {
				row[j] = scale * unit * []float64{0, 0.3, math.Round(v), v}[min(kind, 3)]
			}
		}
	}
	return r.x, r.b
}

// sensible checks that a fit holds no NaN, or else failed with an error of a known kind.
func sensible[M estimate.Matrix](t *testing.T, name string, res *estimate.Result[M], err error) {
	t.Helper()
	if res == nil {
		undetermined := new(lmils.UndeterminedError)
		if !errors.Is(err, procrustes.ErrShape) && !errors.Is(err, procrustes.ErrRange) && !errors.Is(err, procrustes.ErrStopped) && !errors.As(err, &undetermined) {
			t.Errorf("%s: %v", name, err)
		}
		return
	}
	errs := res.Errors
	res.Errors, res.Objective, res.RelativeError = nil, min(res.Objective, 1), min(res.RelativeError, 1) // these may be infinite
	if text := fmt.Sprintf("%+v", *res); strings.Contains(text, "NaN") || strings.Contains(text, "+Inf") || errs != nil && math.IsNaN(errs.MaxAbs()) {
		t.Errorf("%s: %s %v", name, text, errs)
	}
}

func TestAwkwardDataNeverGiveNaN(t *testing.T) {
	for seed := range seeds(600) {
		x, b := awkward(seed)
		rng := problems.Rand(-seed)
		coin := func(sides int) bool { return rng.IntN(sides) == 0 }
		o := options{AutoNoise: coin(2), Offset: coin(2), Robust: coin(5), Errors: coin(2), Residuals: coin(2), Nonsymmetric: coin(4)}
		o.MaxIter, o.Ridge, o.MinEig = 100, []float64{0, 0, 0, 1e-3}[rng.IntN(4)], []float64{0, 0, 0, 1e-3}[rng.IntN(4)]
		name := fmt.Sprint("seed ", seed)
		if coin(4) {
			res, err := estimate.Solve(ctx, complexOf(x, x), complexOf(b, tu.Scale(0.5, b)), &complexOptions{Options: o.Options, AutoNoise: o.AutoNoise, Offset: o.Offset, Robust: o.Robust, Errors: o.Errors})
			sensible(t, name+", complex", res, err)
			continue
		}
		o.Structure.Diagonal = coin(6)
		res, err := estimate.Solve(ctx, x, b, &o)
		sensible(t, name, res, err)
	}
}

// The warnings must never cost a caller the answer that psdp gives.
func TestPlainFitAtTheEndsOfTheRange(t *testing.T) {
	r := even(1, 3, 40, 0.01)
	for _, scales := range [][2]float64{{1e307, 1e307}, {1e-310, 1e-310}, {1e-150, 1e150}, {1e300, 1}, {1, 1e307}} {
		for _, ridge := range []float64{0, 1} {
			x, b, o := tu.Scale(scales[0], r.x), tu.Scale(scales[1], r.b), procrustes.Options{Ridge: ridge}
			want, _ := psdp.Solve(ctx, x, b, &o)
			got, err := estimate.Solve(ctx, x, b, &options{Options: o})
			if want != nil && (err != nil || !tu.Equal(got.A, want.A) || !(got.ConditionX < 10) || got.Warnings != nil) {
				t.Errorf("%v, ridge %v: %+v, %v", scales, ridge, got, err)
			}
		}
	}
}
