package estimate_test

import (
	"errors"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/stream"
)

func accumulate(t *testing.T, x, b *mat.Dense, lo, hi int) *stream.Accumulator {
	n, _ := x.Dims()
	acc, err := stream.New(n, 1)
	check(t, err)
	xs, bs := x.View(0, lo, n, hi-lo), b.View(0, lo, n, hi-lo)
	check(t, acc.AddBlock(&xs, &bs))
	return acc
}

func solveStream(t *testing.T, acc *stream.Accumulator, o *options) *result {
	t.Helper()
	res, err := estimate.SolveStream(ctx, acc, o)
	check(t, err)
	return res
}

func TestStreamIsTheBatch(t *testing.T) {
	r := bar(1, 400, 0.01)
	x, b := shifted(r.x, []float64{1e4, 0, 5, 0, -7, 0}), shifted(r.b, r.noise)
	acc := accumulate(t, x, b, 0, 100)
	check(t, acc.ImportState(accumulate(t, x, b, 100, 200).State()))
	check(t, acc.Merge(accumulate(t, x, b, 200, 300)))
	for j := 300; j < 400; j++ {
		check(t, acc.Add(tu.T(x).Row(j), tu.T(b).Row(j)))
	}
	for name, o := range map[string]options{
		"plain": {}, "noise": {AutoNoise: true}, "offset": {AutoNoise: true, Offset: true},
		"structure": {Noise: r.noise, Offset: true, Structure: structure{Band: 4}},
	} {
		o.Errors = true
		want, got := solve(t, x, b, &o), solveStream(t, acc, &o)
		if !near(got.Objective, want.Objective, 1e-8) || tu.Dist(got.A, want.A) > 1e-6*tu.Norm(want.A) || tu.Dist(got.Errors, want.Errors) > 1e-8*tu.Norm(want.Errors) ||
			!near(got.ConditionX, want.ConditionX, 1e-8) || len(got.Warnings) != len(want.Warnings) || o.Offset && tu.Dist(got.Offset, want.Offset) > 1e-6*tu.Norm(want.Offset) {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
	for _, o := range []options{{Robust: true}, {Residuals: true}, {Options: procrustes.Options{Weights: []float64{1}}}} {
		if _, err := estimate.SolveStream(ctx, acc, &o); !errors.Is(err, procrustes.ErrOption) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}

func TestImportedPairs(t *testing.T) {
	r := bar(2, 100, 0.01)
	want := solve(t, r.x, r.b, &options{AutoNoise: true})
	var x, b mat.Dense
	accumulate(t, r.x, r.b, 0, 100).Export(&x, &b)
	acc, _ := stream.New(6, 1)
	check(t, acc.Import(&x, &b, 100))
	if got := solveStream(t, acc, &options{AutoNoise: true}); entryError(got.A, want.A) > 1e-9 || got.Warnings != nil {
		t.Errorf("got %+v", got)
	}
	if _, err := estimate.SolveStream(ctx, acc, &options{Offset: true}); !errors.Is(err, procrustes.ErrOption) {
		t.Errorf("an offset without the means: %v", err)
	}

	// A pair may hold the residual of all the outputs as one number.
	last := b.View(0, 6, 6, 1)
	mat.Copy(&last, tu.T(tu.Rows([]float64{last.Norm(), 0, 0, 0, 0, 0})))
	acc.Reset()
	check(t, acc.Import(&x, &b, 100))
	if got := solveStream(t, acc, &options{AutoNoise: true}); entryError(got.A, r.a) > 0.01 || len(got.Warnings) != 1 || got.Warnings[0].Code != estimate.NoiseGuessed {
		t.Errorf("got %+v", got)
	}
	if got := solveStream(t, acc, &options{Noise: want.Noise}); entryError(got.A, want.A) > 1e-9 || !near(got.Objective, want.Objective, 0.1) || got.Warnings != nil {
		t.Errorf("got %+v", got)
	}
}

// After varied loads, one is held, or all rest, for thirty times the memory.
func TestHeldLoad(t *testing.T) {
	const n, forget = 4, 0.99
	var drift, kept float64
	for seed := range seeds(20) {
		r := even(seed, n, 300, 0.01)
		level := float64(min(seed%4, 1))
		held := measure(r.rng, r.a, shifted(tu.Scale(1e-5, problems.Gaussian(r.rng, n, 3000)), []float64{level, -level, 0, 2 * level}), 0)
		held.b = tu.Add(held.b, 0.02, problems.Gaussian(r.rng, n, 3000))
		plain, _ := stream.New(n, forget)
		directional, _ := stream.NewDirectional(n, forget)
		for _, acc := range []*stream.Accumulator{plain, directional} {
			check(t, acc.AddBlock(r.x, r.b))
			if w := solveStream(t, acc, nil).Warnings; w != nil {
				t.Errorf("seed %d, before the hold: %v", seed, w)
			}
			check(t, acc.AddBlock(held.x, held.b))
		}
		res := solveStream(t, plain, nil)
		if drift = max(drift, tu.Norm(res.A)/tu.Norm(r.a)); find(res.Warnings, estimate.IllDetermined) == nil {
			t.Errorf("seed %d: ‖A‖ is %.0f times its size, with the warnings %v", seed, tu.Norm(res.A)/tu.Norm(r.a), res.Warnings)
		}
		res = solveStream(t, directional, nil)
		if kept = max(kept, entryError(res.A, r.a)); res.Warnings != nil {
			t.Errorf("seed %d, directional: %v", seed, res.Warnings)
		}
	}
	if t.Logf("plain forgetting drifts to %.0f times the size; directional keeps A within %.2f%%", drift, 100*kept); drift < 20 || kept > 0.01 {
		t.Fail()
	}
}
