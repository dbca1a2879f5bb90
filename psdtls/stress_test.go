package psdtls

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

var stressCases = flag.Int("stress", 100, "the number of cases in TestStress")

// stressData draws D and T of any shape, rank, condition and noise, at size 1.
func stressData(rng *rand.Rand) (d, target *mat.Dense) {
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	n := 1 + rng.IntN(9)
	m := max(1, int(float64(n)*pick(0.5, 1, 1.5, 3, 3, 10)))
	conditioned := func(rows int) *mat.Dense {
		k := min(rows, n)
		if rng.IntN(6) == 0 {
			k = 1 + rng.IntN(k)
		}
		kappa := pick(1, 1, 10, 1e3, 1e6, 1e10, 1e14)
		right := problems.Orthonormal(rng, n, k)
		if rng.IntN(5) == 0 {
			right = problems.Fill(n, k, tu.Eye(n).At)
		}
		return tu.Scale(1/kappa, tu.Mul(problems.Orthonormal(rng, rows, k), tu.Diag(problems.Geometric(k, kappa)...), tu.T(right)))
	}
	d = conditioned(m)
	if rng.IntN(3) == 0 {
		return d, conditioned(m)
	}
	_, _, x := problems.PlantedTLS(rng, 1, n, 1+rng.IntN(n), 0)
	noise := pick(0, 0, 1e-12, 1e-6, 1e-2, 1) * tu.Norm(d) / math.Sqrt(float64(m*n))
	target = tu.Add(tu.Scale(pick(1, 1, 1, 1, -1), tu.Mul(d, x)), noise, problems.Gaussian(rng, m, n))
	return tu.Add(d, pick(0, noise), problems.Gaussian(rng, m, n)), target
}

func TestStress(t *testing.T) {
	cases, counts := *stressCases, map[string]int{}
	if testing.Short() {
		cases = min(cases, 6)
	}
	for seed := range cases {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := problems.Rand(seed)
			d, target := stressData(rng)
			_, n := d.Dims()
			// Powers of two near 1e±100 leave the data exact for the judge.
			alpha, beta := math.Ldexp(1, 332*(rng.IntN(3)-1)), math.Ldexp(1, 332*(rng.IntN(3)-1))
			opts := &Options{Rank: []int{0, 1, n, 1 + rng.IntN(n)}[rng.IntN(4)], Method: methods[rng.IntN(3)]}
			opts.By = []Measure{"", "", ByError, ByDistance, ByResidual}[rng.IntN(5)]
			res, err := Solve(t.Context(), tu.Scale(alpha, d), tu.Scale(beta, target), opts)
			if res == nil {
				if counts["deficient D"]++; !errors.Is(err, ErrDeficient) || tu.EigAbove(tu.Mul(tu.T(d), d), 1e-13*square(tu.Norm(d))) {
					t.Fatal(err)
				}
				return
			}
			counts[string(res.Status)]++
			if (err != nil) != (res.Status == procrustes.IterationLimit) {
				t.Errorf("status %s with the error %v", res.Status, err)
			}
			checkFactors(t, res)
			if sum := res.Objective + res.Distance + res.Residual + res.Gradient; math.IsNaN(sum) || math.IsInf(sum, 0) || res.LowerBound > res.Objective {
				t.Fatalf("%+v, bound %v, gradient %v", res.Fit, res.LowerBound, res.Gradient)
			}
			for j := range res.Values {
				res.Values[j] *= alpha / beta
			}
			if res.Minimised != ByError {
				judgeMisfit(t, d, target, res, opts, beta/alpha)
			} else if res.Status == procrustes.Optimal && res.Rank > 0 {
				judgeOptimal(t, d, target, res)
			}
		})
	}
	t.Log(counts)
}

// judgeMisfit compares the least distance or residual with the truncated convex
// fit, where the data let plain loops do so, and checks a claim to be optimal. T
// was solved in that unit, relative to D.
func judgeMisfit(t *testing.T, d, target *mat.Dense, res *Result, opts *Options, unit float64) {
	_, n := d.Dims()
	if res.Unbounded || !tu.EigAbove(tu.Mul(tu.T(d), d), 1e-8*square(tu.Norm(d))) {
		return
	}
	a := problems.Compose(res.Vectors, res.Values, res.Vectors)
	rounding := 1e-12 * (tu.Norm(target) + tu.Norm(d)*tu.Norm(a))
	above := func(by Measure, rank int) bool {
		return misfitOf(by, d, target, a) > (1+1e-9)*misfitOf(by, d, target, truncatedConvexFit(t, d, target, rank))+rounding
	}
	if opts.Rank > 0 && (opts.By == ByResidual || unit == 1) && above(opts.By, min(opts.Rank, res.RankT)) {
		t.Errorf("%+v is above the truncated convex fit", res.Fit)
	}
	if res.Status == procrustes.Optimal && above(ByResidual, n) {
		t.Errorf("%+v is optimal, but above the convex fit", res.Fit)
	}
}

// judgeOptimal looks for a lower E than that of res, in 300-bit arithmetic.
func judgeOptimal(t *testing.T, d, target *mat.Dense, res *Result) {
	bd, bt, y := widen(d), widen(target), widen(res.Vectors)
	p := bd.mul(y).mul(widen(powers(res.Values, 0.5)))
	q := bt.mul(y).mul(widen(powers(res.Values, -0.5)))
	residual := p.add(-1, q)
	e, _ := residual.transpose().mul(residual).trace().Float64()
	allowed := 1e-10 * max(e, float.Epsilon*tu.Norm(d)*tu.Norm(target))
	switch _, n := d.Dims(); {
	case e <= allowed:
	case res.Rank == 1:
		pencil := func(value float64) wide {
			r := bt.add(-value, bd)
			return r.transpose().mul(r)
		}
		for k := -60; k <= 60; k++ {
			// A coarse grid over all scales, and a fine one about the answer.
			for _, value := range []float64{math.Exp(float64(k) / 2), res.Values[0] * math.Exp(math.Pow(float64(k)/60, 7))} {
				if _, ok := pencil(value).add(-value*(e-allowed), widen(tu.Eye(n))).cholesky(); !ok {
					t.Fatalf("optimal with E = %v, but the eigenvalue %v does better", e, value)
				}
			}
		}
	case res.Rank == n:
		// E exceeds its minimum by the least ‖P − OQ‖² over orthogonal O.
		lp, _ := p.transpose().mul(p).cholesky()
		lq, _ := q.transpose().mul(q).cholesky()
		difference := lp.add(-1, lq)
		if gap, _ := difference.transpose().mul(difference).trace().Float64(); gap > allowed {
			t.Errorf("optimal with E = %v, but the gap may be %v", e, gap)
		}
	default:
		t.Errorf("optimal at rank %d of %d with E = %v", res.Rank, n, e)
	}
}

// wide is a matrix of 300-bit numbers.
type wide [][]*big.Float

func number(v float64) *big.Float { return new(big.Float).SetPrec(300).SetFloat64(v) }

func fillWide(rows, cols int, f func(i, j int) *big.Float) wide {
	a := make(wide, rows)
	for i := range a {
		for j := range cols {
			a[i] = append(a[i], f(i, j))
		}
	}
	return a
}

func widen(m *mat.Dense) wide {
	rows, cols := m.Dims()
	return fillWide(rows, cols, func(i, j int) *big.Float { return number(m.At(i, j)) })
}

func (a wide) transpose() wide {
	return fillWide(len(a[0]), len(a), func(i, j int) *big.Float { return a[j][i] })
}

func (a wide) add(beta float64, b wide) wide {
	return fillWide(len(a), len(a[0]), func(i, j int) *big.Float {
		v := number(beta)
		return v.Add(v.Mul(v, b[i][j]), a[i][j])
	})
}

func wideDot(x, y []*big.Float) *big.Float {
	sum, term := number(0), number(0)
	for k := range x {
		sum.Add(sum, term.Mul(x[k], y[k]))
	}
	return sum
}

func (a wide) mul(b wide) wide {
	b = b.transpose()
	return fillWide(len(a), len(b), func(i, j int) *big.Float { return wideDot(a[i], b[j]) })
}

func (a wide) trace() *big.Float {
	sum := number(0)
	for i := range a {
		sum.Add(sum, a[i][i])
	}
	return sum
}

func (a wide) cholesky() (l wide, ok bool) {
	l = fillWide(len(a), len(a), func(int, int) *big.Float { return number(0) })
	for i := range a {
		for j := range i + 1 {
			v := number(0).Sub(a[i][j], wideDot(l[i][:j], l[j][:j]))
			if j < i {
				l[i][j].Quo(v, l[j][j])
			} else if v.Sign() > 0 {
				l[i][i].Sqrt(v)
			} else {
				return l, false
			}
		}
	}
	return l, true
}
