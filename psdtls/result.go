package psdtls

import (
	"errors"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/mat"
)

// ErrDeficient reports that D vanishes in a direction where T does not, so that
// X would have an infinite eigenvalue.
var ErrDeficient = errors.New("data matrix is rank deficient")

// Result is the answer to a total least squares problem.
type Result struct {
	// A is the paper's X, n×n, symmetric and positive semidefinite.
	A *mat.Dense
	// Factor is YS, an n×Rank matrix F with A = FFᵀ.
	Factor *mat.Dense
	// Vectors is Y, the orthonormal eigenvectors of A, n×Rank.
	Vectors *mat.Dense
	// Values is the diagonal of S², the positive eigenvalues of A, descending.
	Values []float64
	// Minimised names the measure that A minimises at its rank. Status, Gradient
	// and History speak of it.
	Minimised Measure
	// Unbounded says that the measure keeps falling as an eigenvalue of A grows.
	// That eigenvalue is capped at about 1e6·‖T‖/‖D‖, and means nothing.
	Unbounded bool
	// Fit describes A. If the rank was chosen, Iterations counts the steps at
	// all ranks, and Status is that of the choice as a whole.
	Fit
	// LowerBound is a value of E that no matrix of this rank goes below, up to
	// rounding. It is zero between ranks 1 and n, and if E was not minimised.
	LowerBound float64
	// Gradient is the norm of the gradient of E with respect to Y, along the
	// manifold YᵀY = I, divided by ‖D‖‖T‖. If another measure was minimised, it
	// is the relative gradient of that.
	Gradient float64
	// RankT is the numerical rank of T, which Rank never exceeds.
	RankT int
	// Method is the method for the Newton equation.
	Method Method
	// Table has a row for each rank tried, in ascending order. It is nil if the
	// rank was given.
	Table []Fit
	// Unscaled is set by [Correlation] only. It is the fit before its diagonal
	// was scaled to 1.
	Unscaled *Result
	// History has the first point and each step, if [Options] asked.
	History []procrustes.Progress
}

// Fit says how well an answer of one rank fits the data.
type Fit struct {
	// Rank is the rank of the answer.
	Rank int
	// Objective is E = ‖DYS − TYS⁻¹‖². It is +Inf if that exceeds the range of
	// float64.
	Objective float64
	// Distance is the least ‖[ΔD ΔT]‖ for which (D+ΔD)A = T+ΔT.
	Distance float64
	// Residual is ‖DA−T‖.
	Residual float64
	// Score is mn·log(f/‖T‖²) + (rn − r(r−1)/2)·log(mn) at rank r, where f is the
	// squared residual, or the squared distance once D has the norm of T. The
	// rank chosen has the least, of those whose residual is not a quarter above that
	// of the best lower rank. It is zero unless it chose the rank.
	Score float64
	// Status is optimal where the measure minimised is proven least for this
	// rank: for an exact fit, for E at ranks 1 and n, and for a residual that no
	// rank improves on. Otherwise a run that converged is stationary. It is
	// rounding-limited if float64 cannot show either to Tol. In a table, a rank is
	// stopped once it is clear that it cannot be chosen.
	Status procrustes.Status
	// Iterations counts the Newton steps, from all starting points.
	Iterations int
}

// by returns the measure of that name.
func (f *Fit) by(m Measure) float64 {
	switch m {
	case ByResidual:
		return f.Residual
	case ByError:
		return f.Objective
	}
	return f.Distance
}
