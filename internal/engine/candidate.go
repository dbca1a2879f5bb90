package engine

import (
	"context"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/mat"
)

// Candidate is a feasible matrix and its measured fit, in the inner units.
type Candidate struct {
	// A is nil if the cone cannot tell from a solution that is not final whether
	// the infimum is attained, and so asks for a more accurate one.
	A *mat.Dense
	// Factor has A = Factor·Factorᵀ + Floor·I. It is nil if A has a skew part.
	Factor *mat.Dense
	Rank   int
	Measurement

	// Attained says that some matrix reaches the infimum. If none does, the
	// objective may exceed it by Slack.
	Attained bool
	Slack    float64
	// Altered says that A differs from the solution by more than rounding.
	Altered bool
	// Dropped bounds the norm of the part of ZΣ that A leaves out as rounding.
	Dropped float64
	// Unfinished is the context's error, if that kept A from having a property
	// that was asked for and that the gap does not show.
	Unfinished error

	solution *Solution // that A comes from, if it comes from the reduced problem
	expected float64   // the objective, as the method saw it
}

// Measurement is what a [Meter] finds.
type Measurement struct {
	reduction.Fit
	// Raised says that the diagonal took more than the floor.
	Raised bool
}

// Meter completes matrices of the cone, and measures them on the original data.
type Meter struct{ evaluator reduction.Evaluator }

// Measure gives a the complex structure and the floor, in place, and returns its
// fit. expected is a guess at the objective.
func (m *Meter) Measure(p *Problem, a *mat.Dense, expected float64, w *Workspace) (found Measurement) {
	if p.Input.Complex {
		averageBlocks(a)
	}
	if p.Options.MinEig > 0 {
		found.Raised = addFloor(a, p.Floor, p.Skew)
	}
	found.Fit = m.evaluator.Evaluate(&p.Data, a, p.Cancels(a, expected), &w.Mul, &w.Pool)
	return found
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
func choleskyMargin(n int) float64 { return 4 * float64(n+1) * float.Epsilon }

// shrink scales c's matrix down, in place, where rounding has made it fit worse
// than the floor alone, as it can near κ = 1e15. The damage falls with the square
// of the scale, and the gain only with the scale.
func shrink(ctx context.Context, p *Problem, c Candidate, meter *Meter, w *Workspace) Candidate {
	const maxSteps = 40 // which take A to 1e-24 of its size
	worse := p.FloorObjective * (1 + p.Options.Slack)
	for k := 0; k < maxSteps && c.expected < p.FloorObjective && c.Objective > worse && ctx.Err() == nil; k++ {
		dense.AddIdentity(c.A, -p.Floor)
		dense.Scale(c.A, 0.25)
		if c.Factor != nil {
			dense.Scale(c.Factor, 0.5)
		}
		c.Measurement, c.Altered = meter.Measure(p, c.A, c.expected, w), true
	}
	return c
}
