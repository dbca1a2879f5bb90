package engine

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/mat"
)

// Reference returns what a gap at this objective is measured against.
func (e *Engine) Reference(objective float64) float64 {
	return max(objective, reduction.Eps*e.Problem.NormB2)
}

// gapTarget is where a method stops. It leaves most of Tol for rounding.
func (e *Engine) gapTarget(objective float64) float64 {
	return e.Options.Tol / 4 * e.Reference(objective)
}

// Slack returns how far the objective may exceed an infimum that is not attained.
func (e *Engine) Slack() float64 {
	if e.vanishing {
		return e.Options.Slack * e.Problem.NormB2
	}
	return e.Options.Slack * e.bound
}

// estimateBlur returns the norm of the change in AX−B that rounding causes: the reduced
// problem is exact for data that differ from X and B by a few units of their
// last place. size is that of UᵀAU.
func (e *Engine) estimateBlur(size float64) float64 {
	p := &e.Problem
	size = math.Sqrt(size*size+dense.Squares(&p.Z)) + p.Floor*math.Sqrt(float64(p.N))
	return 4 * reduction.Eps * (size*p.NormX/math.Sqrt(float64(p.N)) + math.Sqrt(p.NormB2))
}

// allowance estimates how far that change can move the optimum. Only its part
// along the residual counts to first order, and it has no preferred direction.
func (e *Engine) allowance() float64 {
	second := e.Blur + e.tilt(e.bound)
	return 2*e.Blur*math.Sqrt(e.bound/float64(e.Problem.N)) + second*second
}

// tilt returns how much of a residual the same change brings within reach of A,
// by turning the weakest row of X.
func (e *Engine) tilt(objective float64) float64 {
	p := &e.Problem
	if p.R == 0 {
		return 0
	}
	return 2 * reduction.Eps * p.NormX / p.Sigma[p.R-1] * math.Sqrt(objective/float64(p.N))
}

// copies is the number of times that the real form holds the caller's problem.
func (e *Engine) copies() float64 {
	if e.Problem.Input.Paired {
		return 2
	}
	return 1
}

// outer takes an objective to the caller's units.
func (e *Engine) outer(objective float64) float64 {
	return math.Ldexp(objective/e.copies(), e.Problem.Units.Objective())
}

// outerBound takes a bound to the caller's units, where it stays a bound.
func (e *Engine) outerBound(bound, objective float64) float64 {
	return min(e.outer(max(0, min(bound, objective))), math.MaxFloat64)
}

func (e *Engine) report(l *loop.Loop, objective float64) {
	if e.Options.Progress != nil || e.Options.History {
		l.Report(e.outer(objective), e.outerBound(e.bound-e.allowance(), objective))
	}
}

// Measure completes e.A, by the complex structure and the floor, and returns its
// objective on the original data.
func (e *Engine) Measure() float64 {
	p := &e.Problem
	if p.Input.Paired {
		averageBlocks(&e.A)
	}
	if e.Options.MinEig > 0 {
		e.Altered = addFloor(&e.A, p.Floor, e.cone.Skew()) || e.Altered
	}
	e.objective, e.misfit = p.Evaluate(&e.A, e.Model, e.Mul())
	return e.objective
}

// addFloor adds floor to the diagonal of a matrix in the cone. Where that would
// drown in the matrix's rounding, it adds enough for a Cholesky factorisation to
// succeed, and says so. A matrix formed as FFᵀ has errors in proportion to its
// diagonal.
func addFloor(a *mat.Dense, floor float64, skew bool) (raised bool) {
	n, _ := a.Dims()
	size := a.MaxAbs()
	for i := range n {
		row := a.Row(i)
		if !skew {
			size = row[i]
		}
		row[i] += max(floor, choleskyMargin(n)*size)
		raised = raised || choleskyMargin(n)*size > floor
	}
	return raised
}

// choleskyMargin is the least eigenvalue, relative to the diagonal, at which a
// Cholesky factorisation of order n is safe.
func choleskyMargin(n int) float64 { return 4 * float64(n+1) * reduction.Eps }

// salvage scales A down where rounding has made it fit worse than the floor alone,
// as it can near κ = 1e15. The damage falls with the square of the scale, and the
// gain only with the scale.
func (e *Engine) salvage() {
	const maxSteps = 40
	p := &e.Problem
	for k := 0; k < maxSteps && e.Model < p.Trivial && e.objective > p.Trivial*(1+e.Options.Slack); k++ {
		dense.AddIdentity(&e.A, -p.Floor)
		dense.Scale(&e.A, 0.25)
		dense.Scale(&e.Factor, 0.5)
		e.Altered = true
		e.Measure()
	}
}

// prove sets e.proven, and reports whether it shows A to be optimal. A is feasible
// only to rounding, so its objective can lie below the optimum. That is as much
// a sign of rounding as one above.
func (e *Engine) prove() bool {
	tolerance := e.Options.Tol * e.Reference(e.objective)
	if !e.attained {
		tolerance += e.Slack()
	}
	allowance := min(e.allowance(), e.bound)
	e.proven = e.bound - allowance
	if math.Abs(e.objective-e.bound)+allowance <= tolerance {
		return true
	}
	if !e.canSharpen() {
		return false
	}
	lo, hi := e.bracketOptimum()
	e.proven = max(e.proven, lo)
	return max(e.objective-e.proven, hi-e.objective) <= tolerance
}

// finish judges the measured A, and returns it in the caller's units.
func (e *Engine) finish() (*procrustes.Result, error) {
	p := &e.Problem
	e.salvage()
	status, cutShort := procrustes.Optimal, error(nil)
	if !e.prove() {
		status, cutShort = e.loop.Outcome(procrustes.RoundingLimited)
	}
	if e.unfinished {
		status, cutShort = e.aside.Outcome(status)
	}

	factor, err := e.leaveInnerUnits()
	if err != nil {
		return nil, err
	}
	relative := math.Sqrt(e.outer(e.misfit))
	if p.NormB2 > 0 {
		relative = math.Sqrt(e.misfit / p.NormB2)
	}
	e.result = procrustes.Result{A: &e.A, Factor: factor, Report: procrustes.Report{
		Status: status, Objective: e.outer(e.objective), LowerBound: e.outerBound(e.proven, e.objective),
		RelativeError: relative, Attained: e.attained, RankX: p.R, Rank: e.Rank,
		Method: e.method, Iterations: e.loop.Iterations,
	}}
	if !usesSplitting(e.method) && e.method != procrustes.ClosedForm {
		e.result.Evaluations = e.descent.Evaluations
	}
	if e.Options.History {
		e.result.History = e.loop.History
	}
	e.start.lastN, e.start.lastPaired = p.N, p.Input.Paired
	return &e.result, cutShort
}

// leaveInnerUnits rescales A, and returns its factor if it has one.
func (e *Engine) leaveInnerUnits() (*mat.Dense, error) {
	n, exponent := e.Problem.N, e.Problem.Units.A()
	if err := rescaleAnswer(&e.A, exponent, e.Options.MinEig); err != nil {
		return nil, err
	}
	if e.Options.MinEig > 0 {
		e.Rank = n
	}
	switch {
	case e.cone.Skew():
		return nil, nil
	case e.Options.MinEig == 0:
		dense.Ldexp(&e.Factor, exponent/2)
		return &e.Factor, nil
	}
	if err := e.cholesky.Factorize(&e.A); err != nil {
		return nil, fault.New("MinEig is too small for float64 to keep A positive definite", procrustes.ErrRange)
	}
	dense.Assign(&e.Factor, e.cholesky.L())
	return &e.Factor, nil
}

// rescaleAnswer multiplies a by 2^exponent, unless that loses it. minEig may have
// underflowed in the inner units, so it replaces any zero on the diagonal.
func rescaleAnswer(a *mat.Dense, exponent int, minEig float64) error {
	largest := a.MaxAbs()
	if outer := math.Ldexp(largest, exponent); !fault.Finite(outer) || largest > 0 && outer < 0x1p-1022 {
		return fault.New("the entries of the answer are outside the range of float64: change the units of the data", procrustes.ErrRange)
	}
	dense.Ldexp(a, exponent)
	if n, _ := a.Dims(); minEig > 0 {
		for i := range n {
			if row := a.Row(i); row[i] == 0 {
				row[i] = minEig
			}
		}
	}
	return nil
}
