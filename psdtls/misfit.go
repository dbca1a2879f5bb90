package psdtls

import (
	"errors"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdp"
)

// widestUnits limits the ratio of the units of T and D that the distance sees.
// Beyond it the ratio changes the minimiser by less than rounding, and its square
// could overflow.
const widestUnits = 100

// residualRise is the most by which a higher rank may multiply the residual, and
// still be chosen. Where D is smaller than the noise in T, a huge eigenvalue lowers
// the distance by absorbing that noise. It explains nothing, and the residual soars.
// A true eigenvalue raises the residual only a little, even if D is half noise.
const residualRise = 1.25

// prepareMisfit sets up the search for the least distance or residual, which
// starts from the X ⪰ 0 of least residual.
func (s *solver) prepareMisfit() error {
	rows, _ := s.D.Dims()
	x, b := mat.New(s.order, rows), mat.New(s.order, rows)
	mat.Transpose(x, &s.D)
	mat.Transpose(b, &s.T)
	convex, err := psdp.Solve(s.Context, x, b, &procrustes.Options{Tol: s.opts.Tol / 2, Threads: s.opts.Threads})
	if err != nil && !errors.Is(err, procrustes.ErrIterationLimit) {
		return err
	}
	goal := lowrank.Goal{Slack: lowrank.DefaultSlack}
	switch {
	case s.opts.By == ByResidual:
		s.floor = convex.LowerBound
		if convex.RankX == s.order { // a cut D has its own bound, which need not hold here
			goal = lowrank.Goal{Bound: convex.LowerBound}
		}
	case s.task == chooseRank:
		goal.Tau = s.DNorm / s.TNorm
		if s.floor, err = s.leastSymmetricDistance(goal.Tau); err != nil {
			return err
		}
	default:
		goal.Tau = math.Ldexp(1, min(s.TExp-s.DExp, widestUnits))
	}
	s.run.Report = func(value float64) { s.run.Loop.Report(math.Ldexp(value, 2*s.TExp), 0) }
	s.fitter, err = lowrank.NewFitter(&s.Algebra, &s.run, &s.Data, goal, convex.Factor)
	return err
}

// leastSymmetricDistance returns the least ‖(DX−T)(I+τ²X²)^(−½)‖² over symmetric X
// of any rank and sign. That is ‖[D τT]V‖²/τ² for an orthonormal basis V of the
// columns of [τX; −I], and the best such V spans the negative eigenvectors of
//
//	[DᵀD − τ²TᵀT    τ(DᵀT + TᵀD)]
//	[τ(DᵀT + TᵀD)   τ²TᵀT − DᵀD ].
func (s *solver) leastSymmetricDistance(tau float64) (float64, error) {
	n := s.order
	t, both := s.T.Clone(), mat.New(2*n, 2*n)
	dense.Scale(t, tau)
	first, cross, last := both.View(0, 0, n, n), both.View(n, 0, n, n), both.View(n, n, n, n)
	s.Product.Gram(&first, 1, &s.D, transposed, 0)
	s.Product.Gram(&first, -1, t, transposed, 1)
	dense.Add(&last, -1, &first)
	s.Product.Mul(&cross, 1, &s.D, transposed, t, plain, 0)
	lowrank.AddTranspose(&cross)
	dense.Mirror(both)
	e, err := s.Eigen(both)
	if err != nil {
		return 0, err
	}
	negative := e.Vectors().View(0, 0, 2*n, n)
	s.Mul(&s.scratch[0], lowrank.Beside(&s.D, t), plain, &negative, plain)
	return square(s.scratch[0].Norm() / tau), nil
}

// leastMisfit returns the answer of at most that rank and least distance or
// residual. below is the answer of the rank before, and best the best of all
// lower ranks; or both are nil.
func (s *solver) leastMisfit(rank int, below, best *answer) (*answer, error) {
	var (
		warm   *lowrank.Fit
		target *lowrank.Target
	)
	if below != nil {
		if warm = below.misfit; s.task == chooseRank {
			target = &lowrank.Target{
				Value:    best.misfit.Value * math.Exp((s.price(best.fit.Rank)-s.price(rank))/s.entries()),
				Residual: square(residualRise) * best.misfit.Residual,
			}
		}
	}
	fit, err := s.fitter.Solve(rank, warm, target)
	if err != nil {
		return nil, err
	}
	s.run.Start(fit.Value)
	a := s.measure(fit.Y, fit.Values)
	a.misfit, a.gradient, a.fit.Status = fit, fit.Gradient, fit.Status
	if s.basis != nil && fit.Status == procrustes.Optimal && !fit.Exact(s.opts.Tol) {
		a.fit.Status = procrustes.Stationary // the bound holds only in the row space of T
	}
	if s.task == chooseRank {
		a.fit.Score = s.score(max(fit.Value, square(fit.Noise)), len(fit.Values))
	}
	return a, nil
}

// score returns the Bayesian information criterion of a squared misfit at that rank.
func (s *solver) score(misfit float64, rank int) float64 {
	return s.entries()*math.Log(misfit/square(s.TNorm)) + s.price(rank)
}

// price returns log(mn) for each of the rn − r(r−1)/2 numbers in an X of rank r.
func (s *solver) price(rank int) float64 {
	n, r := float64(s.n), float64(rank)
	return (r*n - r*(r-1)/2) * math.Log(s.entries())
}

func (s *solver) entries() float64 { return float64(s.m) * float64(s.n) }
