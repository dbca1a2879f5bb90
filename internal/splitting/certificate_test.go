package splitting

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// exact returns a problem whose solution and optimum float64 holds exactly. Y and
// Λ are sums over different Hadamard columns, the weights are powers of two, and
// c = Y − Λ⊘w.
func exact(seed, n int, pull float64) (w, c, y *mat.Dense, optimum float64) {
	rng := problems.Rand(seed)
	y, lambda, order := mat.New(n, n), mat.New(n, n), rng.Perm(n)
	for k, column := range order {
		outer := problems.Fill(n, n, func(i, j int) float64 { return tu.Hadamard(i, column) * tu.Hadamard(j, column) })
		if size := float64(1 + rng.IntN(7)); k < n/2 {
			y = tu.Add(y, size, outer)
		} else {
			lambda = tu.Add(lambda, pull*size, outer)
		}
	}
	w = problems.Fill(n, n, func(i, j int) float64 { return float64(int(1) << (i * j % 3)) })
	c = problems.Fill(n, n, func(i, j int) float64 {
		optimum += square(lambda.At(i, j)) / w.At(i, j)
		return y.At(i, j) - lambda.At(i, j)/w.At(i, j)
	})
	return w, c, y, optimum
}

func TestNoBoundExceedsAnExactOptimum(t *testing.T) {
	for seed := range 40 {
		pull := math.Ldexp(1, -seed)
		w, c, _, optimum := exact(seed, 4<<(seed%3), pull)
		s := splitterOf(w, c)
		s.Start()
		j := solve(t, s, 0, 200)
		for k, cert := range j.seen {
			if cert.Bound() > optimum {
				t.Errorf("seed %d, step %d: the bound is %g above the optimum", seed, k, cert.Bound()/optimum-1)
			}
		}
		if bound := j.last.Bound(); j.why == Ended || bound < optimum*(1-1e-13/pull) {
			t.Errorf("seed %d: ended for reason %d with the bound %v of %v", seed, j.why, bound, optimum)
		}
	}
}

// leastLagrangian returns Σ min w(a−c)² − w(ĉ−c)² − 2Λa over |a| ≤ limit, plainly.
func leastLagrangian(w, c, lambda *mat.Dense, limit float64) (sum float64) {
	clip := func(v float64) float64 { return max(-limit, min(limit, v)) }
	n, _ := w.Dims()
	for i := range n {
		for j := range n {
			w, c, lambda := w.At(i, j), c.At(i, j), lambda.At(i, j)
			if IsFixed(w) {
				sum -= 2 * lambda * c
				continue
			}
			a := clip(c + lambda/w)
			sum += w*square(a-c) - w*square(clip(c)-c) - 2*lambda*a
		}
	}
	return sum
}

func TestCertificateIsTheLeastLagrangian(t *testing.T) {
	const n = 7
	for seed := range 20 {
		rng, limit := problems.Rand(seed), math.Inf(1)
		c := tu.Sym(problems.Gaussian(rng, n, n))
		w := tu.Sym(problems.Fill(n, n, func(i, j int) float64 { return math.Pow(3, float64(i+j)) * rng.Float64() }))
		limited := seed%2 == 1
		if limited {
			limit = 1
			for i := range n {
				w.Set(i, i, math.Inf(1))
				c.Set(i, i, 1)
			}
			w.Set(3, 1, 0)
			w.Set(1, 3, 0)
		}
		s := splitterOf(w, c)
		if limited {
			s.problem.Diagonal = []float64{1, 1, 1, 1, 1, 1, 1}
			s.problem.Scale = problems.Geometric(n, 10)
		}
		if err := s.StartAt(c, nil, 0); err != nil {
			t.Fatal(err)
		}
		solve(t, s, 1e-3, 1+seed/2)
		var y, lambda mat.Dense
		var z *mat.Dense
		s.Primal(&y)
		s.Dual(&lambda)
		if limited {
			z = problems.Fill(n, n, func(i, j int) float64 {
				if i == j {
					return 1
				}
				return max(-1, min(1, y.At(i, j)))
			})
		}
		cert, want := s.Certify(z, 1), leastLagrangian(w, c, &lambda, limit)
		if got := cert.Objective - cert.Overlap - cert.Gap; !(math.Abs(got-want) <= 1e-9*(cert.Objective+math.Abs(want))) || cert.Bound() >= got {
			t.Errorf("seed %d: the bound is %v, less its margin %v; want %v", seed, got, cert.Bound(), want)
		}
		if !tu.EigAbove(&lambda, -1e-12*tu.Norm(&lambda)-1e-9) || math.Abs(tu.Inner(&y, &lambda)) > 1e-9 {
			t.Errorf("seed %d: Y and Λ are not complementary", seed)
		}
	}
}

func TestZeroWeightWithoutALimitGivesNoBound(t *testing.T) {
	w, c := tu.Rows([]float64{1, 0}, []float64{0, 1}), tu.Rows([]float64{1, 3}, []float64{3, 1})
	s := splitterOf(w, c)
	if err := s.StartAt(c, nil, 0); err != nil {
		t.Fatal(err)
	}
	if bound := s.Certify(nil, 1).Bound(); !math.IsInf(bound, -1) {
		t.Errorf("the bound is %v", bound)
	}
}
