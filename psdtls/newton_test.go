package psdtls

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	for seed, size := range [][3]int{{9, 2, 1}, {12, 6, 1}, {12, 6, 3}, {30, 7, 6}, {7, 7, 2}} {
		rng, n, r := problems.Rand(seed), size[1], size[2]
		d, target := problems.UniformTLS(rng, size[0], n)
		s := mustPrepare(t, d, target)
		s.newton.At.y = *problems.Orthonormal(rng, n, r)
		if err := s.place(&s.newton.At); err != nil {
			t.Fatal(err)
		}
		m, err := s.Expand(&s.newton.At)
		if err != nil {
			t.Fatal(err)
		}
		u, v := problems.Gaussian(rng, 1, r*(n-r)).Row(0), problems.Gaussian(rng, 1, r*(n-r)).Row(0)
		e := func(a, b float64) float64 {
			var trial point
			step := make([]float64, len(u))
			asm.Axpy(a, u, step)
			asm.Axpy(b, v, step)
			if !s.Move(&trial, step) {
				t.Fatal("no trial point")
			}
			a1, err := s.spectral(&trial)
			if err != nil {
				t.Fatal(err)
			}
			return paperError(&s.D, &s.T, a1.y, a1.values)
		}
		const h = 3e-5
		if got, want := 2*asm.Dot(m.Gradient, u), (e(h, 0)-e(-h, 0))/(2*h); !near(got, want, 1e-6) {
			t.Errorf("%v: slope %v, by differences %v", size, got, want)
		}
		hv := make([]float64, len(v))
		m.Hessian(hv, v)
		if got, want := 2*asm.Dot(u, hv), (e(h, h)-e(h, -h)-e(-h, h)+e(-h, -h))/(4*h*h); !near(got, want, 1e-4) {
			t.Errorf("%v: curvature %v, by differences %v", size, got, want)
		}
	}
}

func TestFixedRankIsStationary(t *testing.T) {
	sizes := [][3]int{{20, 10, 5}, {6, 6, 4}, {100, 20, 10}, {200, 100, 50}}
	if testing.Short() {
		sizes = sizes[:2]
	}
	for seed, size := range sizes {
		d, target := problems.UniformTLS(problems.Rand(seed), size[0], size[1])
		for _, method := range methods {
			if method == Explicit && size[1] > 20 {
				continue
			}
			res := mustSolve(t, d, target, &Options{Rank: size[2], Method: method})
			checkFigures(t, d, target, res)
			gradient := paperGradient(d, target, res)
			if res.Status != procrustes.Stationary || res.Rank != size[2] || res.Method != method || res.Table != nil ||
				gradient > 1e-10 || math.Abs(gradient-res.Gradient) > 1e-13 {
				t.Errorf("%v, %s: %+v, gradient %g, reported %g", size, method, res.Fit, gradient, res.Gradient)
			}
		}
	}
}

func TestFinalConvergenceIsQuadratic(t *testing.T) {
	rng := problems.Rand(2)
	d, target := problems.UniformTLS(rng, 40, 12)
	end := mustSolve(t, d, target, &Options{Rank: 5}).Vectors
	var qr mat.QR
	if err := qr.Factorize(tu.Add(end, 2e-3, problems.Gaussian(rng, 12, 5))); err != nil {
		t.Fatal(err)
	}
	start := mat.New(12, 5)
	qr.Q(start)
	for _, method := range methods {
		s := mustPrepare(t, d, target)
		s.run.Method, s.run.Tol = method.optimiser(), 1e-15
		var gradients []float64
		for steps := 0; len(gradients) == 0 || gradients[steps-1] > 1e-12; steps++ {
			if steps > 4 {
				t.Fatalf("%s: gradients %v", method, gradients)
			}
			s.run.Loop.Begin(t.Context(), steps, nil)
			a, err := s.descend(start, nil)
			if err != nil {
				t.Fatal(err)
			}
			if gradients = append(gradients, a.gradient); steps > 0 && a.gradient > 300*square(gradients[steps-1])+1e-14 {
				t.Errorf("%s: gradients %v do not square", method, gradients)
			}
		}
		if gradients[0] < 1e-4 {
			t.Errorf("the start is too close: gradient %g", gradients[0])
		}
	}
}

// The paper's lemma 3.1 and its note claim a convex problem with one solution.
func TestRandomStartsEndInDifferentMinima(t *testing.T) {
	rng := problems.Rand(4)
	d, target := problems.Gaussian(rng, 12, 8), problems.Gaussian(rng, 12, 8)
	s := mustPrepare(t, d, target)
	lowest, highest := math.Inf(1), 0.0
	for range 20 {
		previous := math.Inf(1)
		s.run.Loop.Begin(t.Context(), 100, func(p procrustes.Progress) {
			if p.Objective > previous*(1+1e-13) {
				t.Errorf("E rose from %v to %v", previous, p.Objective)
			}
			previous = p.Objective
		})
		a, err := s.descend(problems.Orthonormal(rng, 8, 3), nil)
		if err != nil || a.fit.Status != procrustes.Stationary {
			t.Fatalf("a random start did not converge: %+v, %v", a, err)
		}
		hessian := mat.New(15, 15)
		for i := range 15 {
			s.model.apply(hessian.Row(i), tu.Eye(15).Row(i))
		}
		if !tu.EigAbove(hessian, 0) {
			t.Error("a run ended at a saddle")
		}
		lowest, highest = min(lowest, a.Value), max(highest, a.Value)
	}
	if highest < 1.01*lowest {
		t.Errorf("all minima lie between %v and %v", lowest, highest)
	}
	if res := mustSolve(t, d, target, &Options{Rank: 3}); res.Status != procrustes.Stationary || res.LowerBound != 0 {
		t.Errorf("status %s with the bound %v", res.Status, res.LowerBound)
	}
}

func TestNarrowValleyIsFollowed(t *testing.T) {
	if testing.Short() {
		t.Skip("takes hundreds of steps")
	}
	rng := problems.Rand(4)
	_, _, x := problems.PlantedTLS(rng, 1, 10, 5, 0)
	d := tu.Mul(problems.Gaussian(rng, 30, 10), tu.Diag(problems.Geometric(10, 1e6)...), problems.Orthonormal(rng, 10, 10))
	target := tu.Add(tu.Mul(d, x), 0.1, problems.Gaussian(rng, 30, 10))
	if res := mustSolve(t, d, target, &Options{Rank: 2}); res.Status != procrustes.Stationary || res.Iterations > 500 {
		t.Errorf("%+v", res.Fit)
	}
}
