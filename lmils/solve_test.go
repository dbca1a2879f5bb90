package lmils_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
)

// ones is a pattern that says nothing, but keeps a problem from the cheap ways.
func ones(n int) *mat.Dense { return problems.Fill(n, n, func(_, _ int) float64 { return 1 }) }

func mustSolve[M lmils.Matrix](t *testing.T, p *lmils.Problem[M], opts *lmils.Options) *lmils.Result[M] {
	t.Helper()
	r, err := lmils.Solve(ctx, p, opts)
	if err != nil {
		t.Fatal(err)
	}
	if fault := breach(p, r); fault != "" {
		t.Fatal(fault)
	}
	return r
}

// sameAnswers solves p by its cheap way and by the iteration.
func sameAnswers[M lmils.Matrix](t *testing.T, p lmils.Problem[M], n int) *lmils.Result[M] {
	t.Helper()
	opts := &lmils.Options{Dual: true}
	cheap := mustSolve(t, &p, opts)
	p.Pattern = ones(n)
	slow := mustSolve(t, &p, opts)
	if cheap.Method == "interior-point" || cheap.Status != procrustes.Optimal || slow.Status != procrustes.Optimal {
		t.Fatalf("%s by %s, and %s", cheap.Status, cheap.Method, slow.Status)
	}
	near(t, "the objective", slow.Objective, cheap.Objective, 2e-10*cheap.Objective)
	near(t, "the relative error", slow.RelativeError, cheap.RelativeError, 1e-5)
	near(t, "the difference in A", gridOf(slow.A).plus(-1, gridOf(cheap.A)).norm(), 0, 1e-4)
	near(t, "the difference in the dual", gridOf(slow.Dual).plus(-1, gridOf(cheap.Dual)).norm(), 0, 1e-3*(1+gridOf(cheap.Dual).norm()))
	if slow.Rank != cheap.Rank || slow.Free != cheap.Free {
		t.Errorf("the ranks are %d and %d, and the parameters %d and %d", slow.Rank, cheap.Rank, slow.Free, cheap.Free)
	}
	return slow
}

func cheapWays[M lmils.Matrix](t *testing.T) {
	for i := range 32 {
		g := newPlant[M](problems.Rand(i))
		n := 2 + i%4
		draw := func(cols int) M { return matrixOf[M](g.gaussian(n, cols)) }
		var p lmils.Problem[M]
		if p.Nonsymmetric = i&1 != 0; i&2 != 0 {
			p.Ridge, p.Prior = 0.5, draw(n)
		}
		if i&4 != 0 {
			p.MinEig = 0.125
		}
		fit := p
		fit.X, fit.B = draw(2*n), draw(2*n)
		for k := 0; k < 2*n && i&8 != 0; k++ {
			fit.Weights = append(fit.Weights, float64(k))
		}
		for k := 0; k < n && i&16 != 0 && i&5 == 0; k++ {
			fit.Noise = append(fit.Noise, 1+float64(k))
		}
		sameAnswers(t, fit, n)
		if p.Target = draw(n); i&8 != 0 {
			p.Trace = 1
		}
		if i&16 != 0 {
			p.MaxEig = 0.6
		}
		sameAnswers(t, p, n)
	}
}

func TestCheapWaysAgreeWithTheIteration(t *testing.T) {
	t.Run("real", cheapWays[*mat.Dense])
	t.Run("complex", cheapWays[*mat.Complex])
}

func TestNoStructureAgreesWithBothCones(t *testing.T) {
	const n = 8
	for i, kappa := range []float64{1, 1e3, 1e6, 1e8} {
		rng := problems.Rand(i)
		x := testutil.Mul(problems.Orthonormal(rng, n, n), testutil.Diag(problems.Geometric(n, kappa)...), problems.Orthonormal(rng, n, n))
		b := problems.Gaussian(rng, n, n)
		for nonsymmetric, solve := range map[bool]func(context.Context, *mat.Dense, *mat.Dense, *procrustes.Options) (*procrustes.Result, error){
			false: psdp.Solve, true: nspsdp.Solve,
		} {
			want, err := solve(ctx, x, b, nil)
			if err != nil {
				t.Fatal(err)
			}
			p := &problem{X: x, B: b, Structure: structure{Nonsymmetric: nonsymmetric}}
			if !testutil.Equal(mustSolve(t, p, nil).A, want.A) {
				t.Errorf("κ = %g: the answers differ", kappa)
			}
			p.Pattern = ones(n)
			got := mustSolve(t, p, nil)
			t.Logf("κ = %g: %s in %d steps, gap %.1e", kappa, got.Status, got.Iterations, 1-got.LowerBound/got.Objective)
			near(t, "the iteration's objective", got.Objective, want.Objective, max(2e-10, 1e-14*kappa)*want.Objective)
		}
	}
}

func TestUnitsDoNotMatterToTheIteration(t *testing.T) {
	p := cantilever(12, 6, 0.5)
	plain := mustBeOptimal(t, p)
	units := testutil.Diag(1e-9, 3, 1e7, 0.02, 1e-4, 1e12, 5, 1e-12, 7e3, 1, 1e9, 1e-6)
	inverse := problems.Fill(12, 12, func(i, j int) float64 { return float64(btoi(i == j)) / units.At(i, i) })
	p.X, p.B = testutil.Mul(inverse, p.X), testutil.Mul(units, p.B)
	for i := range 12 {
		p.Noise = append(p.Noise, units.At(i, i))
	}
	scaled := mustBeOptimal(t, p)
	if scaled.Iterations != plain.Iterations || plain.Iterations == 0 {
		t.Errorf("%d steps, and %d in other units", plain.Iterations, scaled.Iterations)
	}
	near(t, "the difference", testutil.Dist(testutil.Mul(inverse, scaled.A, inverse), plain.A), 0, 1e-8*testutil.Norm(plain.A))
}

func TestExtremeScales(t *testing.T) {
	p := cantilever(6, 5, 2)
	want := mustBeOptimal(t, p).A
	for _, scales := range [][2]float64{{1e150, 1e150}, {1e-200, 1e-200}, {1e-150, 1e150}, {1e300, 1e10}} {
		r, err := lmils.Solve(ctx, &problem{X: testutil.Scale(scales[0], p.X), B: testutil.Scale(scales[1], p.B), Structure: p.Structure}, nil)
		if err != nil || r.Status != procrustes.Optimal {
			t.Fatal(scales, err)
		}
		near(t, "the difference", testutil.Dist(testutil.Scale(scales[0]/scales[1], r.A), want), 0, 1e-7)
	}
	for _, scale := range []float64{1e200, 1e-200} {
		if _, err := lmils.Solve(ctx, &problem{X: testutil.Scale(1/scale, p.X), B: testutil.Scale(scale, p.B), Structure: p.Structure}, nil); !errors.Is(err, procrustes.ErrRange) {
			t.Errorf("an answer of %g²: %v", scale, err)
		}
	}
}

// These need far less memory than the iteration would, and get no more.
func TestFeasibleFreeFitNeedsLittleMemory(t *testing.T) {
	const n = 90
	rng := problems.Rand(1)
	truth := testutil.Add(testutil.Sym(problems.Gaussian(rng, n, n)), 30, testutil.Eye(n))
	x := problems.Gaussian(rng, n, 2*n)
	known := problems.Fill(n, n, func(i, j int) float64 { return []float64{math.NaN(), truth.At(i, j)}[btoi(i == j+7)] })
	few := cantilever(n, 8, 0.01)
	few.B = testutil.Add(few.B, 5, few.X)
	for name, p := range map[string]*problem{
		"product": {X: x, B: testutil.Add(testutil.Mul(truth, x), 1, problems.Gaussian(rng, n, 2*n)), Structure: structure{Known: known, Trace: 30 * n, MaxEig: 100}},
		"nearest": {Target: truth, EntryWeights: testutil.Add(ones(n), 3, testutil.Eye(n)), Structure: structure{Band: 40, Nonsymmetric: true, MinEig: 1}},
		"few":     few,
	} {
		opts := &lmils.Options{MaxMemory: 3 << 20}
		if need := lmils.Memory(p, nil); need < opts.MaxMemory {
			t.Fatalf("%s: the iteration needs only %d bytes", name, need)
		}
		r := mustSolve(t, p, opts)
		if r.Status != procrustes.Optimal || r.Rank != n {
			t.Errorf("%s: %s, of rank %d", name, r.Status, r.Rank)
		}
		// At the optimum the gradient vanishes on the free entries, but for the trace's multiplier.
		var slope *mat.Dense
		if p.X != nil {
			slope = testutil.Sym(testutil.Mul(testutil.Add(testutil.Mul(r.A, p.X), -1, p.B), testutil.T(p.X)))
		} else {
			slope = testutil.Add(r.A, -1, truth)
		}
		for i := range n {
			for j := range i + 1 {
				if want := float64(btoi(i == j && p.Trace != 0)) * slope.At(0, 0); (p.Band == 0 || i-j <= p.Band) && (p.Known == nil || i != j+7) {
					near(t, name+"'s gradient", slope.At(i, j), want, 1e-8)
				}
			}
		}
		if p.MaxEig = 20; name != "few" {
			p.Trace = 0
			if _, err := lmils.Solve(ctx, p, opts); !errors.Is(err, lmils.ErrMemory) {
				t.Errorf("%s with a ceiling that binds: %v", name, err)
			}
		}
	}
}

func TestNearestToAFarTargetKeepsItsTrace(t *testing.T) {
	r := mustSolve(t, &problem{Target: testutil.Diag(1e20, 1e20, -3e19), Structure: structure{Trace: 1}}, nil)
	near(t, "the error", testutil.Dist(r.A, testutil.Diag(0.5, 0.5, 0)), 0, 1e-15)
}

func TestATinyFloorAllowsCholesky(t *testing.T) {
	root := problems.Gaussian(problems.Rand(1), 6, 2)
	for _, pattern := range []*mat.Dense{nil, ones(6)} {
		mustSolve(t, &problem{Target: testutil.Mul(root, testutil.T(root)), Structure: structure{MinEig: 1e-300, Pattern: pattern}}, nil)
	}
}

func TestSetsWithoutInterior(t *testing.T) {
	nan, target := math.NaN(), testutil.Rows([]float64{2, 1, 1}, []float64{1, 1, 0}, []float64{1, 0, 3})
	for name, c := range map[string]struct {
		structure
		want *mat.Dense
	}{
		"a zero on the diagonal": {
			structure{Known: testutil.Rows([]float64{0, nan, nan}, []float64{nan, nan, nan}, []float64{nan, nan, nan})},
			testutil.Diag(0, 1, 3),
		},
		"a singular submatrix": {
			structure{Known: testutil.Rows([]float64{1, 1, nan}, []float64{nan, 1, nan}, []float64{nan, nan, nan})},
			testutil.Rows([]float64{1, 1, 0.5}, []float64{1, 1, 0.5}, []float64{0.5, 0.5, 3}),
		},
		"a trace at the floor":   {structure{Trace: 0.3, MinEig: 0.1, Band: 1}, testutil.Diag(0.1, 0.1, 0.1)},
		"a floor at the ceiling": {structure{MinEig: 2, MaxEig: 2, Band: 1}, testutil.Diag(2, 2, 2)},
		"a basis of low rank":    {structure{Basis: []*mat.Dense{ones(3), testutil.Diag(-1, 0, 0)}}, nil},
		"a traceless basis":      {structure{Basis: []*mat.Dense{testutil.Diag(1, 0, -1)}}, mat.New(3, 3)},
	} {
		t.Run(name, func(t *testing.T) {
			if r := mustBeOptimal(t, &problem{Target: target, Structure: c.structure}); c.want != nil {
				near(t, "the error", testutil.Dist(r.A, c.want), 0, 1e-14)
			}
		})
	}
}

func TestUndeterminedData(t *testing.T) {
	p := cantilever(10, 2, 0.5) // 20 equations, of which symmetry makes one redundant, in 34 unknowns
	var open *lmils.UndeterminedError
	if _, err := lmils.Solve(ctx, p, nil); !errors.As(err, &open) || open.Parameters != 15 {
		t.Fatal(err)
	}
	p.Trace = 100
	if r := mustBeOptimal(t, p); r.Undetermined != 14 || r.Free != 33 {
		t.Errorf("with a trace, %d of %d are undetermined", r.Undetermined, r.Free)
	}
	p.Trace, p.MaxEig = 0, 20
	if r := mustBeOptimal(t, p); r.Undetermined != 15 {
		t.Errorf("with a ceiling, %d are undetermined", r.Undetermined)
	}
	p.MaxEig, p.Ridge = 0, 1e-3
	if r := mustBeOptimal(t, p); r.Undetermined != 0 {
		t.Errorf("with a ridge, %d are undetermined", r.Undetermined)
	}
}

func TestLimitsAndProgress(t *testing.T) {
	p := cantilever(12, 6, 2)
	var seen []procrustes.Progress
	full := mustSolve(t, p, &lmils.Options{History: true, Progress: func(p procrustes.Progress) { seen = append(seen, p) }})
	if len(seen) != full.Iterations+1 || len(full.History) != len(seen) || seen[len(seen)-1].Objective != full.Objective {
		t.Fatalf("%d steps, but %v and %v", full.Iterations, seen, full.History)
	}
	for limit := 1; limit < full.Iterations; limit++ {
		r, err := lmils.Solve(ctx, p, &lmils.Options{MaxIter: limit})
		if !errors.Is(err, procrustes.ErrIterationLimit) || r == nil || r.Status != procrustes.IterationLimit || r.Iterations != limit {
			t.Fatalf("limit %d: %v", limit, err)
		}
		if fault := breach(p, r); fault != "" || r.LowerBound > full.Objective || seen[limit].LowerBound > full.Objective {
			t.Errorf("limit %d: the bound is %v. %s", limit, r.LowerBound, fault)
		}
	}
	cancellable, cancel := context.WithCancel(ctx)
	r, err := lmils.Solve(cancellable, p, &lmils.Options{Progress: func(p procrustes.Progress) {
		if p.Iteration == 2 {
			cancel()
		}
	}})
	if !errors.Is(err, procrustes.ErrStopped) || !errors.Is(err, context.Canceled) || r.Status != procrustes.Stopped || r.Iterations != 2 || breach(p, r) != "" {
		t.Errorf("cancelled at step 2: %v", err)
	}
	for _, p := range []*problem{p, {Target: ones(3)}} {
		if r, err := lmils.Solve(cancellable, p, nil); r != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled from the start: %v", err)
		}
	}
	if loose := mustSolve(t, p, &lmils.Options{Tol: 1e-3}); loose.Iterations >= full.Iterations || loose.Objective > 1.001*full.Objective {
		t.Errorf("a loose tolerance gives %v in %d steps", loose.Objective, loose.Iterations)
	}
}

// The free fit is linear in the data, so its variance is the sum of the squares of
// its changes when each measured value moves by its standard deviation.
func TestStandardErrorsAreThoseOfTheFreeFit(t *testing.T) {
	for _, n := range []int{3, 15} { // the larger has more parameters than one panel
		rng, m := problems.Rand(n), n*n/2+3*n
		p := &problem{Directions: problems.Gaussian(rng, n, m), Y: make([]float64, m), Offset: true, Structure: structure{Trace: 1e4}}
		y := mat.New(m+1, m)
		for k := range m {
			column := p.Directions.View(0, k, n, 1)
			p.Y[k], p.Weights = 7+1e4/float64(n)*math.Pow(column.Norm(), 2), append(p.Weights, 1+float64(k%3))
		}
		for k := range m + 1 {
			if copy(y.Row(k), p.Y); k < m {
				y.Row(k)[k] += 1 / math.Sqrt(p.Weights[k])
			}
		}
		r := mustSolve(t, p, &lmils.Options{Errors: true})
		near(t, "the offset", r.Offset, 7, 1e-8)
		moved, err := lmils.SolveBatch(ctx, p, y, nil)
		if err != nil {
			t.Fatal(err)
		}
		for at := range n * n {
			column := testutil.Add(problems.Fill(m, 1, func(k, _ int) float64 { return moved.A.At(k, at) }), -moved.A.At(m, at), problems.Fill(m, 1, func(_, _ int) float64 { return 1 }))
			near(t, "a standard error", r.Errors.At(at/n, at%n), testutil.Norm(column), 1e-8)
		}
		for k, leverage := range r.Leverage { // a residual of 1 in weight leaves 1 − leverage
			near(t, "a leverage", leverage, 1-moved.Objective[k], 1e-8)
		}
		if len(r.Leverage) != m || r.Free != n*(n+1)/2-1 {
			t.Errorf("%d leverages, and %d parameters", len(r.Leverage), r.Free)
		}
	}
}

func TestStandardErrorsWithNoiseAndABasis(t *testing.T) {
	// A₀₁ = θ₁(2 + 2i) is seen twice, with noise 3 and 4: Var θ₁ = 1/(8/9 + 8/16).
	entry := func(a, b complex128) *mat.Complex {
		return mat.WrapComplex(2, 2, 2, []complex128{a, b, complex(real(b), -imag(b)), 0})
	}
	p := &lmils.Problem[*mat.Complex]{X: matrixOf[*mat.Complex](identity(2)), B: entry(1, 0), Noise: []float64{3, 4}}
	p.Basis = []*mat.Complex{matrixOf[*mat.Complex](identity(2).times(100)), entry(0, 2+2i)}
	r := mustSolve(t, p, &lmils.Options{Errors: true})
	want := 1 / math.Sqrt(8.0/9+8.0/16)
	near(t, "the error of θ₁", r.ThetaErrors[1], want, 1e-14)
	near(t, "the error of θ₀", r.ThetaErrors[0], 2.4/100, 1e-14)
	near(t, "the error of A₀₁", r.Errors.At(0, 1), math.Sqrt(8)*want, 1e-14)
}
