package engine

import (
	"context"
	"math"
)

// verdict is what can be proven of a candidate.
type verdict struct {
	optimal bool
	// bound holds for the original data: rounding is allowed for.
	bound float64
	// interrupted is the context's error, if it has ended with the proof missing.
	interrupted error
}

// prove judges c by a bound of the reduced problem. A is feasible only to
// rounding, so its objective can lie below the optimum. That is as much a sign
// of rounding as one above.
func prove(ctx context.Context, p *Problem, c *Candidate, bound float64, meter *Meter, w *Workspace) verdict {
	tolerance := p.Options.Tol*p.Reference(c.Objective) + c.Slack
	margin := min(p.forwardError(bound), bound)
	v := verdict{bound: bound - margin, optimal: math.Abs(c.Objective-bound)+margin <= tolerance}
	if v.optimal {
		return v
	}
	if v.interrupted = ctx.Err(); v.interrupted == nil && isExact(p, c) {
		lo, hi := bracket(p, c, meter, w)
		v.bound = max(v.bound, lo)
		v.optimal = max(c.Objective-v.bound, hi-c.Objective) <= tolerance
	}
	return v
}

// isExact reports whether c is the reduced solution to rounding, of data from
// which nothing was cut or summarised.
func isExact(p *Problem, c *Candidate) bool {
	_, k := p.X.Dims()
	return c.solution != nil && !p.Input.Summarised && p.R == k && c.Attained && !c.Altered && !c.Raised
}

// bracket returns bounds on the optimum that owe nothing to the forward error.
//
// The reduced problem is exact for slightly different data, which moves the
// optimum by about κε of itself. Where that exceeds Tol, the shift is measured.
// For any Λ ⪰ 0, the Lagrangian
//
//	L(A) = ‖AX−B‖² − 2⟨Λ,A⟩
//
// has a minimum over all A that bounds the optimum from below. The answer is
// within the gap of that minimum, and L is flat there. So L, evaluated precisely
// on the original data, leaves only the square of the rounding error.
func bracket(p *Problem, c *Candidate, meter *Meter, w *Workspace) (lo, hi float64) {
	const sumError = 1e-14 // of the objective, from adding up its squares
	s, factor, mul := c.solution, &w.Square, &w.Mul
	factor.Reset(p.R, s.Nulls) // Λ = U·factor·factorᵀ·Uᵀ
	for i, scale := range s.Scale {
		out := factor.Row(i)
		for j, lambda := range s.Lambda[:s.Nulls] {
			out[j] = s.Q.At(i, j) * scale * math.Sqrt(lambda)
		}
	}
	distance := math.Sqrt(s.Gap) // from A to the minimiser, in the norm of AX
	if p.Input.Complex {
		distance *= 3 // averaging the blocks moves A by at most twice that
	}
	backward := max(p.BackwardError, p.backwardError(math.Hypot(c.A.Norm(), p.Z.Norm())))
	distance += c.Dropped + p.subspaceError(c.Objective) + 4*backward
	fit := c.Fit
	if !fit.Precise {
		fit = meter.evaluator.Evaluate(&p.Data, c.A, true, mul, &w.Pool)
	}
	lagrangian := fit.Objective - 2*meter.evaluator.Inner(p.Problem, c.A, factor, mul, &w.Pool)
	margin := distance*distance + sumError*fit.Objective
	return lagrangian - margin, lagrangian + margin
}
