package stream_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/stream"
)

var ctx = context.Background()

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// accumulate takes the columns from lo to hi, in blocks of the given width. A
// width of 0 takes them one at a time.
func accumulate(t *testing.T, forget float64, x, b *mat.Dense, lo, hi, width int) *stream.Accumulator {
	t.Helper()
	n, _ := x.Dims()
	acc, err := stream.New(n, forget)
	check(t, err)
	for j := lo; j < hi; j += max(width, 1) {
		count := min(max(width, 1), hi-j)
		xs, bs := x.View(0, j, n, count), b.View(0, j, n, count)
		if width == 0 {
			check(t, acc.Add(tu.T(&xs).Row(0), tu.T(&bs).Row(0)))
		} else {
			check(t, acc.AddBlock(&xs, &bs))
		}
	}
	return acc
}

func export(acc *stream.Accumulator) (x, b *mat.Dense) {
	x, b = new(mat.Dense), new(mat.Dense)
	acc.Export(x, b)
	return x, b
}

func TestSummaryKeepsEveryObjective(t *testing.T) {
	for _, size := range [][2]int{{1, 5}, {3, 2}, {5, 600}, {16, 40}, {35, 300}} {
		n, m := size[0], size[1]
		rng := problems.Rand(n)
		x, b, a := problems.Gaussian(rng, n, m), problems.Gaussian(rng, n, m), problems.Gaussian(rng, n, n)
		for _, forget := range []float64{1, 0.97} {
			aged := func(v *mat.Dense) *mat.Dense {
				return problems.Fill(n, m, func(i, j int) float64 { return v.At(i, j) * math.Pow(forget, float64(m-1-j)/2) })
			}
			want, count := tu.Objective(a, aged(x), aged(b)), float64(m)
			if forget < 1 {
				count = (1 - math.Pow(forget, count)) / (1 - forget)
			}
			for width, scale := range map[int]float64{0: 1e200, 1: 1, 7: 1e-200, m: 1e250} {
				acc := accumulate(t, forget, tu.Scale(scale, x), tu.Scale(1/scale, b), 0, m, width)
				xs, bs := export(acc)
				if got := tu.Objective(a, tu.Scale(1/scale, xs), tu.Scale(scale, bs)); !(math.Abs(got/want-1) < 1e-13) || math.Abs(acc.Count()-count) > 1e-9 {
					t.Errorf("%v, forget %v, width %d: objective %v of %v measurements, want %v of %v", size, forget, width, got, acc.Count(), want, count)
				}
			}
		}
	}
}

func TestSolvesLikeTheBatch(t *testing.T) {
	const n, m = 8, 400
	for name, p := range map[string]struct {
		sigma []float64
		tol   float64
	}{
		"κ = 10":  {problems.Geometric(n, 10), 1e-10},
		"κ = 1e8": {problems.Geometric(n, 1e8), 1e-9},
		"rank 5":  {problems.Geometric(5, 10), 1e-7},
	} {
		rng := problems.Rand(2)
		x, b := problems.WithSpectrum(rng, n, m, p.sigma), problems.Gaussian(rng, n, m)
		merged := accumulate(t, 1, x, b, 0, 3, 0)
		check(t, merged.Merge(accumulate(t, 1, x, b, 3, 150, 50)))
		shard := accumulate(t, 1, x, b, 150, m, 0)
		xs, bs := export(shard)
		check(t, merged.Import(xs, bs, shard.Count()))
		if merged.Count() != m {
			t.Errorf("the merged count is %v", merged.Count())
		}

		for _, acc := range []*stream.Accumulator{accumulate(t, 1, x, b, 0, m, 0), accumulate(t, 1, x, b, 0, m, 33), merged} {
			for _, skew := range []bool{false, true} {
				batch, streamed := psdp.Solve, psdp.SolveStream
				if skew {
					batch, streamed = nspsdp.Solve, nspsdp.SolveStream
				}
				want, err := batch(ctx, x, b, nil)
				check(t, err)
				got, err := streamed(ctx, acc, nil)
				check(t, err)
				for _, v := range [][2]float64{{got.Objective, want.Objective}, {tu.Objective(got.A, x, b), want.Objective},
					{got.LowerBound, want.LowerBound}, {got.RelativeError, want.RelativeError}} {
					if !(math.Abs(v[0]/v[1]-1) <= p.tol) {
						t.Errorf("%s: %v from the stream, %v from the batch", name, v[0], v[1])
					}
				}
				if got.RankX != len(p.sigma) || got.Attained != want.Attained || tu.Dist(got.A, want.A) > 1e-3*tu.Norm(want.A) {
					t.Errorf("%s: got %+v, want %+v", name, got.Report, want.Report)
				}
			}
		}
	}
}

func TestLongSilenceThenData(t *testing.T) {
	acc, _ := stream.New(2, 0.5)
	check(t, acc.Add([]float64{1, 2}, []float64{5, -7}))
	for k := range 2400 { // the old measurement fades through the subnormals
		check(t, acc.Add([]float64{0, 0}, []float64{0, 0}))
		if _, err := psdp.SolveStream(ctx, acc, nil); k%100 == 0 && err != nil {
			t.Fatal(k, err)
		}
	}
	check(t, acc.AddBlock(tu.Eye(2), tu.Diag(3, 4)))
	res, err := psdp.SolveStream(ctx, acc, nil)
	check(t, err)
	if tu.Dist(res.A, tu.Diag(3, 4)) > 1e-14 {
		t.Errorf("got %v", res.A)
	}
}

func TestAddAllocatesNothing(t *testing.T) {
	acc, _ := stream.New(20, 0.99)
	rng := problems.Rand(3)
	x, b := problems.Gaussian(rng, 20, 20), problems.Gaussian(rng, 20, 20)
	var errs [2]error
	if n := testing.AllocsPerRun(20, func() {
		xs, bs := x.View(0, 0, 20, 9), b.View(0, 0, 20, 9)
		errs = [2]error{acc.Add(x.Row(0), b.Row(0)), acc.AddBlock(&xs, &bs)}
	}); n > 0 || errs != [2]error{} {
		t.Errorf("%v allocations, %v", n, errs)
	}
}

func TestBadInputChangesNothing(t *testing.T) {
	acc, _ := stream.New(2, 0.9)
	other, _ := stream.New(3, 1)
	good := []float64{1, 2}
	_, emptyErr := psdp.SolveStream(ctx, acc, nil)
	check(t, acc.Add(good, good))
	x, b := export(acc)
	_, sizeErr := stream.New(0, 1)
	_, forgetErr := stream.New(2, 1.5)
	_, weightErr := psdp.SolveStream(ctx, acc, &procrustes.Options{Weights: good})
	for _, c := range []struct {
		err, kind error
		text      string
	}{
		{emptyErr, procrustes.ErrShape, "no measurements"},
		{sizeErr, procrustes.ErrShape, "n is 0"},
		{forgetErr, procrustes.ErrOption, "1.5"},
		{weightErr, procrustes.ErrOption, "Weights"},
		{acc.Add(good, []float64{1}), procrustes.ErrShape, "b has 1 entries"},
		{acc.Add(good, []float64{1, math.NaN()}), procrustes.ErrNotFinite, "b[1] is NaN"},
		{acc.Add([]float64{1e305, 0}, good), procrustes.ErrRange, "x[0]"},
		{acc.AddBlock(tu.Eye(3), tu.Eye(3)), procrustes.ErrShape, "X is 3×3"},
		{acc.AddBlock(tu.Eye(2), tu.Diag(1, math.Inf(1))), procrustes.ErrNotFinite, "B[1,1]"},
		{acc.AddBlock(nil, nil), procrustes.ErrShape, "X is nil"},
		{acc.Import(x, b, -1), procrustes.ErrOption, "count"},
		{acc.Merge(other), procrustes.ErrShape, "3×4"},
		{acc.Merge(nil), procrustes.ErrShape, "nil"},
		{new(stream.Accumulator).Add(nil, nil), procrustes.ErrShape, "takes 0"},
	} {
		if !errors.Is(c.err, c.kind) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want an error with %q", c.err, c.text)
		}
	}
	if xs, bs := export(acc); !tu.Equal(xs, x) || !tu.Equal(bs, b) || acc.Count() != 1 {
		t.Error("a refused call changed the accumulator")
	}
	acc.Reset()
	if xs, bs := export(acc); tu.Norm(xs)+tu.Norm(bs)+acc.Count() != 0 {
		t.Error("Reset left something")
	}
}

// The pair was exported by the first release, from four measurements with a forgetting
// factor of 1. It holds the residual of both outputs as one number.
func TestOpensAStoredPair(t *testing.T) {
	x, b := tu.Rows([]float64{1, 2, 0, -1}, []float64{0, 1, 3, 1}), tu.Rows([]float64{2, 5, 1, 0}, []float64{1, 4, 8, 3})
	storedX, storedB := tu.Rows([]float64{-2.449489742783178, 0, 0}, []float64{-0.4082482904638631, -3.2914029430219167, 0}),
		tu.Rows([]float64{-4.898979485566357, -1.8229308607505996, 1.897366596101027}, []float64{-2.4494897427831788, -9.114654303752998, 0})
	acc, _ := stream.New(2, 1)
	check(t, acc.Import(storedX, storedB, 4))
	again, _ := stream.New(2, 1)
	xs, bs := export(acc)
	check(t, again.Import(xs, bs, 4))
	want, err := psdp.Solve(ctx, x, b, nil)
	check(t, err)
	for _, acc := range []*stream.Accumulator{acc, again} {
		got, err := psdp.SolveStream(ctx, acc, nil)
		check(t, err)
		if s := acc.State(); tu.Dist(got.A, want.A) > 1e-14 || math.Abs(got.Objective-want.Objective) > 1e-13 || !s.Pooled || s.Constant != nil {
			t.Errorf("got %+v from %+v", got, s)
		}
	}
}

func TestStateKeepsEveryRowWithAnOffset(t *testing.T) {
	const n, m, forget = 17, 300, 0.98
	rng := problems.Rand(5)
	x, b, a, c := problems.Gaussian(rng, n, m), problems.Gaussian(rng, n, m), problems.Gaussian(rng, n, n), problems.Gaussian(rng, n, 1)
	roots := problems.Fill(1, m, func(_, j int) float64 { return math.Pow(forget, float64(m-1-j)/2) })
	want := tu.Add(tu.Mul(tu.Add(tu.Mul(a, x), -1, b), tu.Diag(roots.Row(0)...)), 1, tu.Mul(c, roots))
	for _, width := range []int{0, 70} {
		restored, _ := stream.New(n, 1)
		check(t, restored.ImportState(accumulate(t, forget, x, b, 0, m, width).State()))
		s := restored.State()
		got := tu.Add(tu.Add(tu.Mul(a, s.X), -1, s.B), 1, tu.Mul(c, tu.Rows(s.Constant)))
		for i := range n {
			if ratio := tu.Norm(tu.Rows(got.Row(i))) / tu.Norm(tu.Rows(want.Row(i))); !(math.Abs(ratio-1) < 1e-12) || s.Pooled {
				t.Errorf("width %d: row %d is off by the factor %v", width, i, ratio)
			}
		}
		s.Constant = s.Constant[1:]
		if err := restored.ImportState(s); !errors.Is(err, procrustes.ErrShape) {
			t.Errorf("a short Constant: %v", err)
		}
	}
}
