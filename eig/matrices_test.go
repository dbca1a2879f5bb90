package eig_test

import (
	"math"
	"math/rand/v2"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

type generator func(rng *rand.Rand, n int) *mat.Dense

// families are the kinds of matrix on which eigensolvers are known to fail.
var families = []struct {
	name string
	make generator
}{
	{"random", random},
	{"zero", entries(func(i, j, n int) float64 { return 0 })},
	{"ones", entries(func(i, j, n int) float64 { return 1 })},
	{"Hilbert", entries(func(i, j, n int) float64 { return 1 / float64(i+j+1) })},
	{"arrow", entries(func(i, j, n int) float64 { return indicator(j == 0) + indicator(i == j) })},
	{"reversal", entries(func(i, j, n int) float64 { return indicator(i+j == n-1) })},
	{"graded down", graded(func(x float64) float64 { return -20 * x })},
	{"graded up", graded(func(x float64) float64 { return -20 * (1 - x) })},
	{"graded to underflow", graded(func(x float64) float64 { return -170 * x })},
	{"graded valley", graded(func(x float64) float64 { return -60 * x * (1 - x) })},
	{"clustered", planted(func(i, n int) float64 { return float64(i%3-1) + 1e-14*float64(i) })},
	{"loosely clustered", planted(func(i, n int) float64 { return float64(i%2) + 1e-8*float64(i) })},
	{"repeated", planted(func(i, n int) float64 { return float64(i%3 - 1) })},
	{"geometric", planted(func(i, n int) float64 { return math.Pow(-1, float64(i)) * math.Pow(1e-16, fraction(i, n)) })},
	{"heavy deflation", planted(func(i, n int) float64 { return indicator(i == 0) + testutil.Eps })},
	{"diagonal", tridiagonal(func(i, n int) (d, e float64) { return math.Sin(float64(i)), 0 })},
	{"nearly the identity", tridiagonal(func(i, n int) (d, e float64) { return 1, 1e-15 })},
	{"weak coupling", tridiagonal(func(i, n int) (d, e float64) { return float64(i % 5), 1e-7 })},
	{"second difference", tridiagonal(func(i, n int) (d, e float64) { return 2, -1 })},
	{"Clement", tridiagonal(func(i, n int) (d, e float64) { return 0, math.Sqrt(float64(i * (n - i))) })},
	{"graded coupling", tridiagonal(func(i, n int) (d, e float64) { return 0, math.Pow(1e-40, 1-fraction(i, n)) })},
	{"Wilkinson", tridiagonal(func(i, n int) (d, e float64) { return math.Abs(float64(2*i-n+1)) / 2, 1 })},
	{"glued Wilkinson 1e-4", glued(1e-4)},
	{"glued Wilkinson 1e-8", glued(1e-8)},
	{"glued Wilkinson 1e-14", glued(1e-14)},
	{"wild tridiagonal", wild},
	{"patterned", randomPattern},
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func fraction(i, n int) float64 { return float64(i) / float64(max(n-1, 1)) }

// symmetric returns the matrix with entries f(i, j) for i ≥ j.
func symmetric(n int, f func(i, j int) float64) *mat.Dense {
	s := mat.New(n, n)
	for i := range n {
		for j := range i + 1 {
			s.Set(i, j, f(i, j))
			s.Set(j, i, s.At(i, j))
		}
	}
	return s
}

func random(rng *rand.Rand, n int) *mat.Dense {
	return symmetric(n, func(int, int) float64 { return rng.NormFloat64() })
}

func entries(f func(i, j, n int) float64) generator {
	return func(_ *rand.Rand, n int) *mat.Dense {
		return symmetric(n, func(i, j int) float64 { return f(i, j, n) })
	}
}

// graded scales row and column i of a random matrix by 10^exponent(i/(n−1)).
func graded(exponent func(x float64) float64) generator {
	return func(rng *rand.Rand, n int) *mat.Dense {
		return symmetric(n, func(i, j int) float64 {
			return rng.NormFloat64() * math.Pow(10, exponent(fraction(i, n))+exponent(fraction(j, n)))
		})
	}
}

// planted has the given eigenvalues and random eigenvectors.
func planted(value func(i, n int) float64) generator {
	return func(rng *rand.Rand, n int) *mat.Dense {
		return compose(problems.Orthonormal(rng, n, n), func(i int) float64 { return value(i, n) })
	}
}

// compose returns V·diag(value)·Vᵀ.
func compose(v *mat.Dense, value func(i int) float64) *mat.Dense {
	n, _ := v.Dims()
	values := problems.Fill(1, n, func(_, k int) float64 { return value(k) }).Row(0)
	return symmetric(n, func(i, j int) (sum float64) {
		right := v.Row(j)
		for k, left := range v.Row(i) {
			sum += left * values[k] * right[k]
		}
		return sum
	})
}

// tridiagonal has d at (i, i) and e at (i, i−1).
func tridiagonal(f func(i, n int) (d, e float64)) generator {
	return entries(func(i, j, n int) float64 {
		if i > j+1 {
			return 0
		}
		d, e := f(i, n)
		return d*indicator(i == j) + e*indicator(i == j+1)
	})
}

// glued joins copies of Wilkinson's matrix of order 21 by a small coupling.
func glued(glue float64) generator {
	return tridiagonal(func(i, _ int) (d, e float64) {
		if i%21 == 0 {
			return 10, glue
		}
		return math.Abs(float64(i%21 - 10)), 1
	})
}

// wild has entries of random sign, spread over a random number of decades.
func wild(rng *rand.Rand, n int) *mat.Dense {
	decades := 40 * rng.Float64()
	entry := func() float64 { return rng.NormFloat64() * math.Pow(10, -decades*rng.Float64()) }
	return tridiagonal(func(int, int) (d, e float64) { return entry(), entry() })(rng, n)
}

// patterned fills a band with a repeating pattern of powers of two, which gives
// the ties, exact zeros and wide ranges that random entries never have.
func patterned(n, band int, pattern []byte) *mat.Dense {
	next := 0
	return symmetric(n, func(i, j int) float64 {
		if i-j > band {
			return 0
		}
		code := int(pattern[next%len(pattern)])
		next++
		return math.Ldexp(indicator(code > 0)*float64(code%2*2-1), -code/2)
	})
}

func randomPattern(rng *rand.Rand, n int) *mat.Dense {
	pattern := make([]byte, 1+rng.IntN(12))
	for i := range pattern {
		pattern[i] = byte(rng.IntN(256) >> rng.IntN(8))
	}
	return patterned(n, 1+rng.IntN(2)*rng.IntN(n), pattern)
}

// errorsOf returns ‖SV − VΛ‖/‖S‖ and ‖VᵀV − I‖, in units of n·2⁻⁵².
func errorsOf(s *mat.Dense, values []float64, v *mat.Dense) (residual, orthogonality float64) {
	n := len(values)
	vt := testutil.T(v)
	dot := func(x, y []float64) (sum float64) {
		for i := range x {
			sum += x[i] * y[i]
		}
		return sum
	}
	for k, value := range values {
		vector := vt.Row(k)
		for i := range n {
			r := dot(s.Row(i), vector) - value*vector[i]
			residual += r * r
			if i <= k {
				o := dot(vt.Row(i), vector) - indicator(i == k)
				orthogonality += o * o * (2 - indicator(i == k))
			}
		}
	}
	unit := float64(n) * testutil.Eps
	if residual != 0 {
		residual = math.Sqrt(residual) / testutil.Norm(s) / unit
	}
	return residual, math.Sqrt(orthogonality) / unit
}
