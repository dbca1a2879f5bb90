package stream_test

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/stream"
	"github.com/procrustes/procrustes/svd"
)

// After a change in A, the error must fall at least a third as fast as with plain
// forgetting: also on top of a preload, after a long time, and in any units.
func TestDirectionalTracksAChange(t *testing.T) {
	const n, m, forget = 6, 400, 0.98
	rng := problems.Rand(2)
	before, after := tu.Eye(n), tu.Add(tu.Eye(n), 1, problems.Fill(n, n, func(i, j int) float64 { return 1 / float64(1+i+j) }))
	for _, preload := range []float64{0, 100} {
		x := problems.Fill(n, m, func(i, j int) float64 { return preload + math.Sin(0.3*float64((i+1)*j)) + 0.01*rng.NormFloat64() })
		var misses []float64
		for _, d := range []float64{1, 1e6} {
			up, down := tu.Diag(d, 1, 1/d, 1, 1, d), tu.Diag(1/d, 1, d, 1, 1, 1/d)
			acc, _ := stream.NewDirectional(n, forget)
			for range 5 {
				check(t, acc.AddBlock(tu.Mul(down, x), tu.Mul(up, before, x)))
			}
			for range 2 {
				check(t, acc.AddBlock(tu.Mul(down, x), tu.Mul(up, after, x)))
				s := acc.State()
				res, err := psdp.Solve(ctx, tu.Mul(up, s.X), tu.Mul(down, s.B), nil)
				check(t, err)
				misses = append(misses, tu.Dist(res.A, after))
			}
		}
		rate := math.Log(misses[1]/misses[0]) / (m * math.Log(forget))
		if t.Logf("preload %g: %.2f of the plain rate", preload, rate); !(rate > 1.0/3) || math.Abs(misses[3]/misses[1]-1) > 1e-4 {
			t.Errorf("preload %g: the errors are %v", preload, misses)
		}
	}
}

// However a load is held, each input must keep what was known of it apart from the
// held one. Plain forgetting keeps 1e-22 of that.
func TestDirectionalKeepsWhatIsNotProbed(t *testing.T) {
	const n, m = 4, 1000
	for seed := range 20 {
		rng := problems.Rand(seed)
		acc, _ := stream.NewDirectional(n, 0.95)
		check(t, acc.AddBlock(problems.Gaussian(rng, n, 200), problems.Gaussian(rng, n, 200)))
		least := func() float64 {
			var d svd.Thin
			check(t, d.Factorize(acc.State().X))
			return d.Values()[n-1]
		}
		before, held := least(), problems.Fill(1, n, func(int, int) float64 { return rng.NormFloat64() * math.Pow(10, float64(rng.IntN(4)-2)) }).Row(0)
		for range m {
			check(t, acc.Add(held, held))
		}
		if after := least(); after < before/3 {
			t.Errorf("seed %d: holding %v takes the least singular value from %g to %g", seed, held, before, after)
		}
	}
}

func TestDirectionalFromAStillStart(t *testing.T) {
	acc, _ := stream.NewDirectional(2, 0.9)
	for k := range 600 { // the response to one load changes, and no other is ever tried
		check(t, acc.Add([]float64{0.3, 0}, []float64{0.3 * float64(1+k/200), 0}))
	}
	res, err := psdp.SolveStream(ctx, acc, nil)
	if check(t, err); math.Abs(res.A.At(0, 0)-3) > 0.01 || res.RankX != 1 {
		t.Errorf("got %+v", res)
	}
	x := []float64{1, 2}
	if n := testing.AllocsPerRun(10, func() { err = acc.Add(x, x) }); n > 0 || err != nil {
		t.Errorf("%v allocations, %v", n, err)
	}
}
