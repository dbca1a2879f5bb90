package engine_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

var stressCases = flag.Int("stress", 0, "number of stress cases (default: a quick slice)")

// planted is a problem built from its optimality conditions. FFᵀ + S − Sᵀ is
// feasible exactly, and optimal but for the rounding of B, so its objective
// bounds the optimum tightly from above.
type planted struct {
	x, b, f, s *mat.Dense
	// reach adds to B a part that moves no infimum, but that a symmetric A may
	// be unable to attain.
	reach *mat.Dense
	kappa float64
}

func plant(rng *rand.Rand, c cone) planted {
	n, m := 1+rng.IntN(12), 1+rng.IntN(24)
	r := min(n, m)
	if rng.IntN(3) == 0 {
		r = 1 + rng.IntN(r)
	}
	kappa := math.Pow(10, 14*math.Pow(rng.Float64(), 1.5))
	sigma := problems.Geometric(r, kappa)
	if rng.IntN(4) == 0 {
		sigma = problems.Clustered(rng, r, kappa/2)
	}
	u, v, q := problems.Orthonormal(rng, n, n), problems.Orthonormal(rng, m, m), problems.Orthonormal(rng, r, r)
	graded := func(basis *mat.Dense, power float64, first, count int) *mat.Dense {
		rows, _ := basis.Dims()
		columns := basis.View(0, 0, rows, r)
		return tu.Mul(&columns, problems.Fill(r, count, func(i, j int) float64 { return math.Pow(sigma[i], power) * q.At(i, first+j) }))
	}

	// H = FFᵀ and Λ = KKᵀ are complementary, and the residual R has RXᵀ = Λ.
	rank, grade := rng.IntN(r+1), []float64{0, 0.5, 0.5}[rng.IntN(3)]
	active := rng.IntN(r - rank + 1)
	p := planted{x: problems.Compose(u, sigma, v), f: graded(u, -grade, 0, rank), s: mat.New(n, n), kappa: kappa}
	residual := tu.Mul(graded(u, grade, rank, active), tu.T(graded(v, grade-1, rank, active)))
	unprobed, unreached := u.View(0, r, n, n-r), v.View(0, r, m, m-r)
	residual = tu.Add(residual, float64(rng.IntN(2)), tu.Mul(problems.Gaussian(rng, n, m-r), tu.T(&unreached)))
	if c.skew {
		half := graded(u, -grade, 0, r)
		p.s = tu.Mul(half, problems.Gaussian(rng, r, r), tu.T(half))
	}
	a := tu.Add(tu.Mul(p.f, tu.T(p.f)), 1, tu.Add(p.s, -1, tu.T(p.s)))
	noise := []float64{1, 1, 1e-3, 1e-8, 0}[rng.IntN(5)]
	p.b = tu.Add(tu.Mul(a, p.x), -noise, residual)
	if r < n && rng.IntN(2) == 0 {
		p.reach = tu.Mul(&unprobed, problems.Gaussian(rng, n-r, r), tu.T(graded(v, 0, 0, r)))
	}
	return p
}

// upperBound evaluates the planted answer in 300 bits.
func (p planted) upperBound() float64 {
	wide := func(v float64) *big.Float { return new(big.Float).SetPrec(300).SetFloat64(v) }
	add := func(sum, a, b *big.Float) { sum.Add(sum, new(big.Float).Mul(a, b)) }
	n, m := p.x.Dims()
	total, row := wide(0), make([]*big.Float, n)
	for i := range n {
		for k := range n {
			row[k] = wide(p.s.At(i, k))
			row[k].Sub(row[k], wide(p.s.At(k, i)))
			for l, v := range p.f.Row(i) {
				add(row[k], wide(v), wide(p.f.At(k, l)))
			}
		}
		for j := range m {
			entry := wide(-p.b.At(i, j))
			for k, a := range row {
				add(entry, a, wide(p.x.At(k, j)))
			}
			add(total, entry, entry)
		}
	}
	bound, _ := total.Float64()
	return bound
}

// stressOne solves case seed, and returns its status.
func stressOne(t *testing.T, seed int) procrustes.Status {
	rng, c := problems.Rand(seed), cones[seed%2]
	p := plant(rng, c)
	upper, b := p.upperBound(), p.b
	if p.reach != nil {
		// The planted answer no longer fits, and the rounding of X moves the infimum.
		b = tu.Add(b, 1, p.reach)
		moved := 16 * tu.Eps * p.kappa * tu.Norm(b)
		upper = math.Pow(math.Sqrt(upper)+moved, 2)
	}
	var o options
	if rng.IntN(4) == 0 {
		o = options{Method: procrustes.Methods()[rng.IntN(8)], MaxIter: 1 + rng.IntN(300), Init: inits[rng.IntN(len(inits))]}
	} else {
		o.MinNorm = rng.IntN(4) == 0
	}
	ex, eb := rng.IntN(665)-332, rng.IntN(665)-332 // 1e±100
	x, scaledB := tu.Scale(math.Ldexp(1, ex), p.x), tu.Scale(math.Ldexp(1, eb), b)

	var a *mat.Dense
	var report procrustes.Report
	var err error
	rx, rb, copies := p.x, b, 1.0
	if rng.IntN(5) == 0 { // multiplying both by 1+i doubles the objective
		var res *procrustes.ComplexResult
		if res, err = c.solveComplex(ctx, complexOf(x, x), complexOf(scaledB, scaledB), &o); res == nil {
			t.Fatal(err)
		}
		a, report, upper = tu.RealForm(res.A), res.Report, 2*upper
		rx, rb, copies = tu.RealForm(complexOf(rx, rx)), tu.RealForm(complexOf(rb, rb)), 2
	} else {
		var res *procrustes.Result
		if res, err = c.solve(ctx, x, scaledB, &o); res == nil {
			t.Fatal(err)
		}
		a, report = res.A, res.Report
	}

	a = tu.Scale(math.Ldexp(1, ex-eb), a)
	c.feasible(t, a)
	objective, normB2 := tu.Objective(a, rx, rb)/copies, tu.Inner(rb, rb)/copies
	reference := max(objective, tu.Eps*normB2)
	fail := func(what string) {
		t.Errorf("%s: objective %.15g, planted %.15g, ‖B‖² %.3g, κ %.1e, %v, %v, bound %.15g %+v", what, objective, upper, normB2, p.kappa,
			fmt.Sprint(rx.Dims()), p.reach != nil, math.Ldexp(report.LowerBound, -2*eb), report)
	}
	if cut := report.Status == procrustes.IterationLimit; cut != (err != nil) || cut && o.MaxIter == 0 {
		fail("cut short")
	}
	if !(math.Abs(math.Ldexp(report.Objective, -2*eb)-objective) <= 1e-12*reference+productError(a, rx, objective)) {
		fail("a wrong objective")
	}
	if !(math.Ldexp(report.LowerBound, -2*eb) <= upper+1e-12*reference) {
		fail("the bound is too high")
	}
	allowed := 1e-10 * reference
	if !report.Attained {
		if allowed += 1e-6 * upper; upper <= 2*tu.Eps*normB2 || report.LowerBound <= math.Ldexp(tu.Eps*normB2, 2*eb) {
			allowed += 1e-6 * normB2
		}
	}
	if report.Status == procrustes.Optimal && !(objective <= upper+allowed) {
		fail("not optimal")
	}
	return report.Status
}

func stressCount() int { return cmp.Or(*stressCases, sized(1000, 30)) }

func TestStress(t *testing.T) {
	counts := map[procrustes.Status]int{}
	for seed := range stressCount() {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { counts[stressOne(t, seed)]++ })
	}
	t.Log(counts)
}

// In these, A leaves out several columns of P as rounding, and their images add up to
// more than orthogonal ones would.
func TestDroppedColumnsGiveNoFalseBound(t *testing.T) {
	for _, seed := range []int{61412, 69420, 96852, 137082} {
		stressOne(t, seed)
	}
}
