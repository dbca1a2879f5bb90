package lowrank

import (
	"context"
	"math"
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

const (
	// stepsPerStart bounds a descent if the caller sets no limit of its own.
	stepsPerStart = 1000
	// patience is the number of steps in a row that may bring nothing above
	// rounding, in the value or in the gradient, before a descent ends.
	patience = 3
	// A step is taken if the value falls by more than acceptable times the
	// model's prediction. The region shrinks below poor, and may grow above good.
	acceptable, poor, good = 0.01, 0.25, 0.75
	// looseForcing is the least factor by which a solve of the Newton equation
	// cuts its residual. Far from a minimum more accuracy is wasted.
	looseForcing = 0.1
	// A long step gets up to maxCorrections short ones. Each is solved closely,
	// by correctionForcing, as it must find the floor of a narrow valley. That is
	// about the root of the excess away, and correctionReach allows for a rough
	// preconditioner.
	maxCorrections, correctionForcing, correctionReach = 4, 0.003, 30
	// joined is the sum of the squared sines of the angles between two ranges,
	// below which a descent from one is bound for a minimum at the other.
	joined = 0.01
)

// Method is a way to solve the Newton equation.
type Method int

// The methods are those of package psdtls. Explicit is CG where the equation has
// more than MaxExplicit unknowns.
const (
	CG Method = iota
	GMRES
	Explicit
)

// MaxExplicit is the order of the largest matrix that [Explicit] writes out.
const MaxExplicit = 2500

// Level is a sum of squares, and the rounding error in its root.
type Level struct{ Value, Noise float64 }

// Rounding returns the rounding error in the value.
func (l Level) Rounding() float64 { return l.Noise * (2*math.Sqrt(l.Value) + l.Noise) }

// Below reports whether l is lower than other by clearly more than rounding.
func (l Level) Below(other Level) bool {
	const margin = 8 // Noise is a typical error, not the largest
	return l.Value < other.Value-margin*Level{other.Value, min(l.Noise, other.Noise)}.Rounding()
}

// Model is the expansion of an objective about a point: a step v changes the
// value by about 2⟨Gradient, v⟩ + ⟨v, Hessian(v)⟩. The coordinates of v are to
// bring the Hessian near the identity, which gives the trust region its shape.
type Model struct {
	Gradient []float64
	Hessian  Operator
	// Relative is the size of the gradient against that of the data.
	Relative float64
}

// Objective is a sum of squares on a manifold, whose points have the type P.
type Objective[P any] interface {
	// Level returns the value at a point.
	Level(at *P) Level
	// Expand returns the model about a point. It is valid until the next call.
	Expand(at *P) (Model, error)
	// Move sets to the end of a step from the point last expanded, and reports
	// whether the objective is defined there.
	Move(to *P, step []float64) bool
}

// Run holds the settings and the count of steps that all descents of one solve
// share.
type Run struct {
	Loop loop.Loop
	// Tol bounds the relative gradient at the end of a descent.
	Tol    float64
	Method Method
	// Report passes on the value at the first point, and after each step.
	Report func(value float64)

	limited, started bool
	region           region
}

// Begin starts the run. If maxIter is zero, each descent has a limit instead.
func (r *Run) Begin(ctx context.Context, maxIter int, progress func(procrustes.Progress), history bool) {
	if r.limited = maxIter > 0; !r.limited {
		maxIter = math.MaxInt
	}
	r.Loop.Begin(ctx, maxIter, progress)
	if history {
		r.Loop.Record()
	}
	r.region.cancelled = r.Loop.Cancelled
}

// Continue is Begin after a convex solve that took some iterations, and has
// reported its own first point. They count towards maxIter.
func (r *Run) Continue(ctx context.Context, maxIter int, progress func(procrustes.Progress), history bool, iterations int) {
	r.Begin(ctx, maxIter, progress, history)
	r.Loop.Iterations, r.started = iterations, true
}

// Start reports a point of that value, if it is the first.
func (r *Run) Start(value float64) {
	if !r.started {
		r.started = true
		r.Report(value)
	}
}

// Ended reports whether the limit or the context has cut a descent short.
func (r *Run) Ended() bool {
	_, err := r.Loop.Outcome("")
	return err != nil
}

// Failure returns err, unless the end of the context caused it. That ends the
// run instead, whose best point so far still stands.
func (r *Run) Failure(err error) error {
	if err != nil && r.Loop.Cancelled() {
		return nil
	}
	return err
}

// Outcome returns the status and the error of a run whose answer has that status.
func (r *Run) Outcome(status procrustes.Status) (procrustes.Status, error) {
	status, err := r.Loop.Outcome(status)
	if err == nil && Halted(status) {
		err = fault.New("iteration limit reached: a start took "+strconv.Itoa(stepsPerStart)+" Newton steps without converging", procrustes.ErrIterationLimit)
	}
	return status, err
}

// Halted reports whether a limit or the context cut a descent short.
func Halted(status procrustes.Status) bool {
	return status == procrustes.Stopped || status == procrustes.IterationLimit
}

// solveModel solves the Newton equation within the radius, until its residual has
// fallen by the factor forcing.
func (r *Run) solveModel(m Model, radius, forcing float64) {
	t := &r.region
	t.g, t.radius, t.target = m.Gradient, radius, forcing*norm(m.Gradient)
	switch {
	case r.Method == GMRES:
		t.gmres(m.Hessian)
	case r.Method == Explicit && len(t.g) <= MaxExplicit:
		t.cg(t.explicit(m.Hessian))
	default:
		t.cg(m.Hessian)
	}
}

// Newton is Newton's method in a trust region. It owns its points.
type Newton[P any] struct {
	// At is the start of a descent, and afterwards its end.
	At P

	trial, corrected P
}

// Descend lowers f from n.At, and returns why it ended: Stationary if it
// converged as far as the tolerance or rounding allows, or if enough said so.
func (n *Newton[P]) Descend(run *Run, f Objective[P], enough func() bool) (procrustes.Status, error) {
	run.Start(f.Level(&n.At).Value)
	radius, least, idle := math.Sqrt(f.Level(&n.At).Value), math.Inf(1), 0
	for step := 0; !enough(); step++ {
		m, err := f.Expand(&n.At)
		if err != nil {
			return procrustes.Stopped, run.Failure(err)
		}
		// slope² is about the part of the value that a step could still remove.
		// excess is the factor by which the gradient must yet fall.
		at := f.Level(&n.At)
		slope, root := norm(m.Gradient), math.Sqrt(at.Value)
		excess := max(slope/root, 2*m.Relative) / run.Tol
		if slope < least/2 {
			least, idle = slope, 0
		}
		switch {
		case root <= at.Noise || excess <= 1 || idle >= patience:
			return procrustes.Stationary, nil
		case !run.limited && step == stepsPerStart:
			return procrustes.IterationLimit, nil
		case !run.Loop.Next():
			status, _ := run.Loop.Outcome("")
			return status, nil
		}

		// A forcing term of the order of the gradient keeps the rate quadratic.
		run.solveModel(m, radius, max(min(looseForcing, slope/root/looseForcing), looseForcing/excess))
		length, boundary, decrease := norm(run.region.x), run.region.boundary, run.region.decrease()
		// Adding the rounding of the value to both sides accepts the last steps,
		// whose gain is too small to measure.
		noise, ratio := at.Rounding(), 0.0
		if f.Move(&n.trial, run.region.x) {
			if length > root && decrease > noise {
				n.correct(run, f, at.Value-decrease, at.Value-good*decrease, length/2)
			}
			ratio = (at.Value - f.Level(&n.trial).Value + noise) / (math.Abs(decrease) + noise)
		}
		if idle++; decrease > noise {
			least, idle = slope, 0
		}
		if ratio < poor {
			radius = length / 4
		} else if ratio > good && boundary {
			radius *= 2
		}
		if ratio > acceptable {
			n.At, n.trial = n.trial, n.At
		}
		run.Report(f.Level(&n.At).Value)
	}
	return procrustes.Stationary, nil
}

// correct brings the value at n.trial down towards its prediction, until it is
// low enough. An ill-conditioned D with little noise makes a narrow, curved
// valley, and a long step runs up its wall. Short steps back to the floor save the
// long one, and with it most of the iterations.
func (n *Newton[P]) correct(run *Run, f Objective[P], predicted, enough, radius float64) {
	for range maxCorrections {
		value := f.Level(&n.trial).Value
		if value <= enough {
			return
		}
		m, err := f.Expand(&n.trial)
		if err != nil {
			return
		}
		run.solveModel(m, min(radius, correctionReach*math.Sqrt(value-predicted)), correctionForcing)
		if !f.Move(&n.corrected, run.region.x) || f.Level(&n.corrected).Value >= value {
			return
		}
		n.trial, n.corrected = n.corrected, n.trial
	}
}

// Joins reports whether the orthonormal y and known span so nearly the same range
// that a descent from y would end at known, if that is a minimum and no higher.
func (w *Algebra) Joins(y, known *mat.Dense) bool {
	_, rank := y.Dims()
	_, other := known.Dims()
	w.Mul(&w.spare, known, transposed, y, plain)
	return float64(max(rank, other))-square(w.spare.Norm()) < joined
}
