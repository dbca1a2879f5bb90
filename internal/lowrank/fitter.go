package lowrank

import (
	"cmp"
	"math"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/mat"
)

// DefaultSlack is about how far above an infimum that is not attained a misfit
// ends, relative to ‖T‖². It is psdp's default too.
const DefaultSlack = 1e-6

// optimism is the factor by which a descent may gain more than its gradient
// promises. The preconditioner keeps that near 1, except along flat valleys.
const optimism = 100

// Goal says what a [Fitter] minimises: ‖(DA − T)(I + Tau²A²)^(−½)‖².
type Goal struct {
	// Tau is 0 for the residual, and 1 for the distance.
	Tau float64
	// Bound is a value that no matrix goes below.
	Bound float64
	// Slack caps the eigenvalues at ‖T‖/(Slack·‖D‖), or above those of the convex
	// fit if that is more. Zero, with Tau = 0 and a D of full rank, sets no cap.
	Slack float64
	// Paired says that D and T are real forms of complex matrices, and that A
	// must be one too. Ranks are then even.
	Paired bool
}

// Fitter minimises the residual or the distance of a fit DA ≈ T, over the
// matrices A ⪰ 0 of bounded rank.
type Fitter struct {
	misfit
	run    *Run
	bound  float64
	newton Newton[Spectrum]

	convex  *mat.Dense // a factor of the convex fit
	axes    *mat.Dense // its eigenvectors
	leading *mat.Dense // the right singular vectors of what A is to reproduce
}

// Fit is the end of a descent.
type Fit struct {
	Spectrum
	// Status is optimal if the misfit meets the goal's bound.
	Status procrustes.Status
	// Gradient is the relative size of the gradient.
	Gradient float64
}

// Target holds the largest misfit and squared residual of a fit that is of use.
type Target struct{ Value, Residual float64 }

// NewFitter prepares a search from convex, a factor of the A ⪰ 0 of least
// residual. Neither D nor T may be zero.
func NewFitter(w *Algebra, run *Run, data *Data, goal Goal, convex *mat.Dense) (*Fitter, error) {
	f := &Fitter{run: run, bound: goal.Bound, convex: convex, axes: convex}
	f.misfit = misfit{Algebra: w, Data: data, tau: goal.Tau, ceiling: data.TNorm / data.DNorm / goal.Slack, paired: goal.Paired}
	if _, rank := convex.Dims(); rank > 0 {
		s, err := w.SVD(convex)
		if err != nil {
			return nil, err
		}
		f.axes, f.ceiling = s.U().Clone(), max(f.ceiling, 2*square(s.Values()[0]))
	}
	// The distance may correct D to suit T. The residual cannot, so only the part
	// of T that the convex fit reproduces is within its reach.
	reach := &data.T
	if goal.Tau == 0 {
		reach = new(mat.Dense)
		w.Mul(&f.dy, &data.D, plain, convex, plain)
		w.Mul(reach, &f.dy, plain, convex, transposed)
	}
	s, err := w.SVD(reach)
	if err != nil {
		return nil, err
	}
	f.leading = s.V().Clone()
	return f, nil
}

// Solve returns the best fit of at most that rank that it finds. below, if not
// nil, is the fit of a lower rank. The misfit is never above that of below, nor
// that of the convex fit cut to any choice of that many eigenvectors.
//
// A fit that the run cut short has that status, and no error. A target, if not
// nil, asks only whether that rank can meet it: the search takes its lowest start
// alone, and is left as stopped once it clearly cannot.
func (f *Fitter) Solve(rank int, below *Fit, target *Target) (*Fit, error) {
	starts, err := f.starts(rank, below)
	if err != nil {
		return &Fit{Spectrum: starts[0], Status: procrustes.Stopped}, f.run.Failure(err)
	}
	if target != nil {
		starts = starts[:1]
	}
	var best *Fit
	for _, start := range starts {
		found, err := f.descend(start, rank, best, target)
		if err != nil {
			return nil, err
		}
		if best == nil || found.Below(best.Level) || Halted(best.Status) && !best.Below(found.Level) {
			best = found
		}
		if best.Status == procrustes.Optimal || f.run.Ended() {
			break
		}
	}
	best.Status, _ = f.run.Loop.Outcome(best.Status)
	return best, nil
}

// starts returns, lowest first: the best eigenvectors of the convex fit; that fit
// compressed to the leading singular vectors; and below, with its rank raised.
// After an error it still has the first of those.
func (f *Fitter) starts(rank int, below *Fit) ([]Spectrum, error) {
	starts := []Spectrum{f.place(f.axes, rank)}
	if below != nil {
		grown, err := f.exchange(&below.Spectrum, rank)
		if starts = append(starts, grown); err != nil {
			return lowestFirst(starts), err
		}
	}
	n, known := f.leading.Dims()
	var y, part, compressed mat.Dense
	span := f.leading.View(0, 0, n, min(rank, known))
	f.Mul(&part, &span, transposed, f.convex, plain)
	f.Gram(&compressed, &part, plain)
	e, err := f.Eigen(&compressed)
	if err == nil {
		f.Mul(&y, &span, plain, e.Vectors(), plain)
		starts = append(starts, f.place(&y, rank))
	}
	return lowestFirst(starts), err
}

func lowestFirst(points []Spectrum) []Spectrum {
	slices.SortStableFunc(points, func(a, b Spectrum) int { return cmp.Compare(a.Value, b.Value) })
	return points
}

// descend runs Newton's method from start, and again whenever new eigenvectors
// lower its end. known is the end of an earlier descent, or nil. One that is bound
// for it ends early, and returns it.
func (f *Fitter) descend(start Spectrum, rank int, known *Fit, target *Target) (*Fit, error) {
	at := &f.newton.At
	joins := func() bool {
		return known != nil && !Halted(known.Status) && at.Value >= known.Value && f.Joins(at.Y, known.Y)
	}
	hopeless := func() bool {
		gain := optimism * square(f.model.slope)
		return target != nil && (len(at.Values) == rank && at.Value-gain > target.Value || gain < at.Value && at.Residual > target.Residual)
	}
	for *at = start; ; {
		f.model.slope = math.Inf(1)
		ending, err := f.newton.Descend(f.run, &f.misfit, func() bool { return joins() || hopeless() })
		if err != nil || Halted(ending) {
			return &Fit{Spectrum: *at, Status: ending}, err
		}
		if joins() {
			return known, nil
		}
		fit := &Fit{Spectrum: *at, Gradient: f.model.relative}
		if hopeless() && (fit.Gradient > f.run.Tol || at.Residual > target.Residual) {
			fit.Status = procrustes.Stopped
			return fit, nil
		}
		next, err := f.exchange(at, rank)
		if err != nil {
			fit.Status = procrustes.Stopped
			return fit, f.run.Failure(err)
		}
		if !next.Below(at.Level) || next.Value > (1-f.run.Tol)*at.Value {
			fit.Status = f.judge(fit)
			return fit, nil
		}
		*at = next
	}
}

// judge gives the status of a fit that converged.
func (f *Fitter) judge(fit *Fit) procrustes.Status {
	switch {
	case fit.Value-f.bound+square(fit.Noise) <= f.run.Tol*max(fit.Value, float.Epsilon*fit.size):
		return procrustes.Optimal
	case fit.Gradient <= f.run.Tol:
		return procrustes.Stationary
	}
	return procrustes.RoundingLimited
}

// Exact reports whether the misfit is rounding error, to within the tolerance tol
// of an optimal answer.
func (s *Spectrum) Exact(tol float64) bool {
	return s.Value <= max(tol*float.Epsilon*s.size, square(s.Noise))
}

// Factor returns the F with FFᵀ = 2ᵉ·Y·diag(values)·Yᵀ, and the eigenvalues of that
// product. ok is false if they lie outside the range of float64.
func Factor(y *mat.Dense, values []float64, e int) (f *mat.Dense, scaled []float64, ok bool) {
	scaled, roots := make([]float64, len(values)), make([]float64, len(values))
	for j, v := range values {
		scaled[j] = math.Ldexp(v, e)
		if !(scaled[j] >= 0x1p-1022 && scaled[j] <= math.MaxFloat64/2) {
			return nil, nil, false
		}
		roots[j] = math.Sqrt(scaled[j])
	}
	f = y.Clone()
	dense.ScaleColumns(f, roots)
	return f, scaled, true
}
