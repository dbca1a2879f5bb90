package lowrank

import (
	"fmt"
	"math"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
)

// rigid is a misfit whose moves keep the eigenvalues that the step gives, so that
// differences of its values measure the whole model.
type rigid struct{ *misfit }

// Move takes the angle path, and evaluates the misfit of its end in plain loops.
func (f rigid) Move(to *Spectrum, step []float64) bool {
	f.spread(step)
	s, err := f.SVD(f.anglePath())
	if err != nil {
		return false
	}
	*to = Spectrum{Y: tu.Mul(&f.model.q, s.U()), Capped: f.model.at.Capped, size: 1}
	to.Value = square(tu.Dist(&f.T, tu.Mul(&f.T, to.Y, tu.T(to.Y))))
	for j, root := range s.Values() {
		lambda, y := square(root), Columns(to.Y, []int{j})
		if j < to.Capped {
			lambda = f.ceiling
		} else if f.tau > 0 {
			lambda = math.Tan(f.tau*lambda) / f.tau
		}
		to.Values = append(to.Values, lambda)
		to.Value += square(tu.Dist(tu.Scale(lambda, tu.Mul(&f.D, y)), tu.Mul(&f.T, y))) / (1 + square(f.tau*lambda))
	}
	return true
}

func TestMisfitModelMatchesDifferences(t *testing.T) {
	for seed, c := range []struct {
		n, rank, capped int
		tau, ceiling    float64
	}{{5, 2, 0, 0, 1e6}, {5, 2, 0, 1, 1e6}, {4, 4, 0, 0.3, 1e6}, {6, 1, 0, 5, 1e6}, {5, 3, 1, 0, 6}, {5, 3, 1, 1, 6}} {
		rng := problems.Rand(seed)
		y, d := problems.Orthonormal(rng, c.n, c.n), problems.Gaussian(rng, 2*c.n, c.n)
		target := tu.Add(tu.Mul(d, problems.Compose(y, problems.Geometric(c.n, 9), y)), 0.2, problems.Gaussian(rng, 2*c.n, c.n))
		run := &Run{Tol: 1e-12, Report: func(float64) {}}
		run.Begin(t.Context(), 0, nil, false)
		f := &Fitter{run: run, misfit: misfit{
			Algebra: new(Algebra), Data: &Data{D: *d, T: *target, DNorm: d.Norm(), TNorm: target.Norm()}, tau: c.tau, ceiling: c.ceiling,
		}}
		fit, err := f.descend(f.place(y, c.rank), c.rank, nil, nil)
		if err != nil || fit.Status != procrustes.Stationary || len(fit.Values) != c.rank || fit.Capped != c.capped || run.Loop.Iterations > 10 {
			t.Fatalf("%+v: %+v after %d steps, %v", c, fit, run.Loop.Iterations, err)
		}
		t.Run(fmt.Sprint(c), func(t *testing.T) { checkModel(t, rng, rigid{&f.misfit}, &fit.Spectrum) })
	}
}

func TestBestValueBeatsAGrid(t *testing.T) {
	rng := problems.Rand(1)
	for range 200 {
		f := misfit{tau: []float64{0, 0.1, 1, 10}[rng.IntN(4)], ceiling: 50}
		d, target := problems.Gaussian(rng, 2, 1), problems.Gaussian(rng, 2, 1)
		term := func(lambda float64) float64 {
			return square(tu.Dist(tu.Scale(lambda, d), target)) / (1 + square(f.tau*lambda))
		}
		lambda, gain := f.bestValue(tu.Inner(d, d), tu.Inner(target, target), tu.Inner(d, target))
		if gain <= 0 {
			lambda, gain = 0, 0
		}
		for other := f.ceiling; other > 1e-4; other *= 0.8 {
			if lambda > f.ceiling || term(other) < term(lambda)-1e-13 || math.Abs(term(0)-term(lambda)-gain) > 1e-12 {
				t.Fatalf("τ = %v: %v leaves %v and gains %v, but %v leaves %v", f.tau, lambda, term(lambda), gain, other, term(other))
			}
		}
	}
}

func TestSphereModelMatchesDifferences(t *testing.T) {
	const n = 7
	for rank := 2; rank <= 3; rank++ {
		rng := problems.Rand(rank)
		w, c := problems.UniformTLS(rng, n, n)
		w = tu.Sym(w)
		for i := range n {
			w.Set(i, i, 0)
		}
		s := &Sphere{Algebra: new(Algebra), Run: &Run{Tol: 1e-12, Report: func(float64) {}}, W: w, C: tu.Sym(c)}
		s.Run.Begin(t.Context(), 0, nil, false)
		end, err := s.Descend(leadingRows(problems.Gaussian(rng, n, rank), rank, 0))
		if err != nil || end.Status != procrustes.Stationary {
			t.Fatalf("%+v, %v", end, err)
		}
		checkModel(t, rng, s, &end)
	}
}
