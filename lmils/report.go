package lmils

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/lmi"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// cutShort returns the error of a run that was cancelled before it had a point.
func cutShort(l *loop.Loop) error {
	_, err := conclude(&lmi.Solution{Outcome: lmi.CutShort}, l)
	return err
}

// conclude returns the status of a solution that is not infeasible, and its error.
func conclude(s *lmi.Solution, l *loop.Loop) (procrustes.Status, error) {
	status, err := l.Outcome(procrustes.Optimal)
	switch s.Outcome {
	case lmi.Optimal:
		return procrustes.Optimal, nil
	case lmi.RoundingLimited:
		return procrustes.RoundingLimited, nil
	case lmi.Stalled:
		status = procrustes.Stopped
		err = fault.New("the iteration stalled, as it can where the constraints leave no room or the data barely determine the answer", procrustes.ErrStopped)
	}
	if !s.Found {
		err = fault.New(err.Error()+"; no feasible point had been reached", err)
	}
	return status, err
}

// newReport returns the report of a run, in the caller's units.
func (o *objective) newReport(l *loop.Loop, status procrustes.Status, value, bound float64) procrustes.Report {
	r := procrustes.Report{
		Status: status, Attained: true, Method: procrustes.InteriorPoint, Iterations: l.Iterations,
		RelativeError: o.relativeError(),
	}
	r.Objective, r.LowerBound = o.units.outer(value, bound)
	if l.Iterations == 0 && status != procrustes.Stopped {
		r.Method = procrustes.ClosedForm
	}
	if len(l.History) > 0 {
		r.History = l.History
	}
	return r
}

func (f *fitter) report(status procrustes.Status, value, bound float64) {
	f.out.report = f.objective.newReport(&f.loop, status, value, bound)
}

// relativeError returns the norm of the last residual over that of the measured
// values, or if those are zero the norm itself.
func (o *objective) relativeError() float64 {
	if squares := o.measured + o.ySquares; squares > 0 {
		return math.Sqrt(o.misfit / squares)
	}
	return math.Ldexp(math.Sqrt(o.misfit), o.units.residual)
}

// setAnswer takes the real form of A to the output.
func (f *fitter) setAnswer(a *mat.Dense) error {
	f.out.a.setForm(a, f.task.n, f.data.units.a)
	return f.data.units.checkRange(a.MaxAbs())
}

// setDual takes the multiplier of the real form to the output. It spoils z.
func (f *fitter) setDual(z *mat.Dense) {
	u := &f.data.units
	dense.Scale(z, float64(f.task.parts())) // the real form holds each entry that often
	f.out.dual.setForm(z, f.task.n, 2*u.residual-u.a)
}
