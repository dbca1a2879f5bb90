package psdtls

import (
	"cmp"
	"context"
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

var methods = []Method{CG, GMRES, Explicit}

func mustSolve(t testing.TB, d, target *mat.Dense, opts *Options) *Result {
	t.Helper()
	res, err := Solve(context.Background(), d, target, opts)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func mustPrepare(t testing.TB, d, target *mat.Dense) *solver {
	t.Helper()
	s, in := new(solver), &lowrank.Measurements{D: d, T: target}
	if err := cmp.Or(s.begin(context.Background(), in, noBound, &Options{By: ByError}), s.prepare(in)); err != nil {
		t.Fatal(err)
	}
	return s
}

func near(got, want, tol float64) bool { return math.Abs(got-want) <= tol*math.Abs(want) }

func relativeDist(a, want *mat.Dense) float64 { return tu.Dist(a, want) / tu.Norm(want) }

// powers returns the diagonal matrix of the values raised to p.
func powers(values []float64, p float64) *mat.Dense {
	out := make([]float64, len(values))
	for j, v := range values {
		out[j] = math.Pow(v, p)
	}
	return tu.Diag(out...)
}

// paperError returns ‖DYS − TYS⁻¹‖² in plain loops.
func paperError(d, target, y *mat.Dense, values []float64) float64 {
	return square(tu.Dist(tu.Mul(d, y, powers(values, 0.5)), tu.Mul(target, y, powers(values, -0.5))))
}

// paperGradient returns the norm of the gradient along the manifold, from the
// paper's A, B and C, divided by ‖D‖‖T‖.
func paperGradient(d, target *mat.Dense, res *Result) float64 {
	y := res.Vectors
	f := tu.Add(tu.Mul(tu.T(d), d, y, powers(res.Values, 1)), 1, tu.Mul(tu.T(target), target, y, powers(res.Values, -1)))
	f = tu.Add(f, -2, tu.Mul(tu.Sym(tu.Mul(tu.T(d), target)), y))
	return 2 * tu.Dist(f, tu.Mul(y, tu.Sym(tu.Mul(tu.T(y), f)))) / (tu.Norm(d) * tu.Norm(target))
}

// leastCorrection returns the norm of the least [ΔD ΔT] with
// (D+ΔD)X = T+ΔT, which is the part of [D T] outside the row space of [I X].
func leastCorrection(d, target, x *mat.Dense) float64 {
	m, n := d.Dims()
	beside := func(a, b *mat.Dense, rows int) *mat.Dense {
		return problems.Fill(rows, 2*n, func(i, j int) float64 { return [...]*mat.Dense{a, b}[j/n].At(i, j%n) })
	}
	graph, data := beside(tu.Eye(n), x, n), beside(d, target, m)
	remove := func(v, q []float64) {
		var along, length float64
		for k := range q {
			along, length = along+v[k]*q[k], length+q[k]*q[k]
		}
		for k := range q {
			v[k] -= along / length * q[k]
		}
	}
	for i := range n {
		for j := i + 1; j < n; j++ {
			remove(graph.Row(j), graph.Row(i))
		}
		for j := range m {
			remove(data.Row(j), graph.Row(i))
		}
	}
	return tu.Norm(data)
}

// checkFactors checks that A is symmetric, PSD and the product of its factors.
func checkFactors(t *testing.T, res *Result) {
	t.Helper()
	y := res.Vectors
	if _, r := y.Dims(); r != res.Rank || len(res.Values) != r {
		t.Fatalf("rank %d with %d vectors and %d values", res.Rank, r, len(res.Values))
	}
	if off := tu.Dist(tu.Mul(tu.T(y), y), tu.Eye(res.Rank)); !(off <= 1e-12) {
		t.Errorf("‖YᵀY−I‖ = %g", off)
	}
	for j, v := range res.Values {
		if !(v > 0) || j > 0 && v > res.Values[j-1] {
			t.Errorf("values %v are not positive and descending", res.Values)
		}
	}
	if res.Rank > 0 && !tu.PSD(res.A) || !tu.Equal(res.A, tu.T(res.A)) {
		t.Error("A is not symmetric and PSD")
	}
	for _, product := range []*mat.Dense{tu.Mul(y, powers(res.Values, 1), tu.T(y)), tu.Mul(res.Factor, tu.T(res.Factor))} {
		if !(tu.Dist(res.A, product) <= 1e-13*tu.Norm(res.A)) {
			t.Error("A is not the product of its factors")
		}
	}
}

// checkFigures checks the factors, and the figures reported for noisy data.
func checkFigures(t *testing.T, d, target *mat.Dense, res *Result) {
	t.Helper()
	checkFactors(t, res)
	for name, pair := range map[string][2]float64{
		"E":        {res.Objective, paperError(d, target, res.Vectors, res.Values)},
		"distance": {res.Distance, leastCorrection(d, target, res.A)},
		"residual": {res.Residual, tu.Dist(tu.Mul(d, res.A), target)},
	} {
		if !near(pair[0], pair[1], 1e-10) {
			t.Errorf("%s is %v, but recomputed %v", name, pair[0], pair[1])
		}
	}
}
