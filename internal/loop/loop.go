// Package loop holds what every iteration shares: the limit, cancellation,
// progress, history, and the checks of their options.
//
//	for l.Report(objective, bound); !converged && l.Next(); l.Report(objective, bound) {
//		step()
//	}
//	status, err := l.Outcome(procrustes.Optimal)
package loop

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/internal/space"
)

// Loop counts the iterations of one run.
type Loop struct {
	// Iterations is the number of times that Next returned true.
	Iterations int
	// History holds what was reported since Record.
	History []procrustes.Progress

	ctx      context.Context
	maxIter  int
	progress func(procrustes.Progress)
	record   bool
	ended    procrustes.Status
	err      error
}

// Begin starts a run. ctx and progress may be nil.
func (l *Loop) Begin(ctx context.Context, maxIter int, progress func(procrustes.Progress)) {
	*l = Loop{ctx: ctx, maxIter: maxIter, progress: progress, History: l.History[:0]}
}

// historyRoom is the room made for the history ahead of a run. A longer run
// grows it as it goes.
func historyRoom(maxIter int) int { return min(maxIter, 1<<17) + 1 }

// PlanHistory plans the history of a run.
func (l *Loop) PlanHistory(p *space.Plan, maxIter int) {
	if p.Add(24 * int64(historyRoom(maxIter))) {
		l.makeRoom(maxIter)
	}
}

func (l *Loop) makeRoom(maxIter int) {
	if room := historyRoom(maxIter); cap(l.History) < room {
		l.History = make([]procrustes.Progress, 0, room)
	}
}

// Record keeps what is reported from now on.
func (l *Loop) Record() {
	l.record = true
	l.makeRoom(l.maxIter)
}

// Report passes on the current iterate's figures, in the caller's units.
func (l *Loop) Report(objective, lowerBound float64) {
	p := procrustes.Progress{Iteration: l.Iterations, Objective: objective, LowerBound: lowerBound}
	if l.record {
		l.History = append(l.History, p)
	}
	if l.progress != nil {
		l.progress(p)
	}
}

// Next reports whether another iteration may run, and counts it.
func (l *Loop) Next() bool {
	if l.Cancelled() {
		return false
	}
	if l.Iterations >= l.maxIter {
		l.ended, l.err = procrustes.IterationLimit, procrustes.ErrIterationLimit
		return false
	}
	l.Iterations++
	return true
}

// Interrupted reports whether the context has ended. It changes nothing.
func (l *Loop) Interrupted() bool { return l.ctx != nil && l.ctx.Err() != nil }

// Cancelled ends the run if the context has ended, and reports whether the run
// is over. Work that cannot go on without iterations calls it.
func (l *Loop) Cancelled() bool {
	if l.ended == "" && l.Interrupted() {
		l.ended, l.err = procrustes.Stopped, Stopped(l.ctx.Err())
	}
	return l.ended != ""
}

// Stopped returns the error of a run that a context ended with the error cause.
func Stopped(cause error) error {
	return fault.New(procrustes.ErrStopped.Error()+": "+cause.Error(), procrustes.ErrStopped, cause)
}

// Stop ends the run short of its tolerance.
func (l *Loop) Stop() { l.ended, l.err = procrustes.Stopped, procrustes.ErrStopped }

// Outcome returns the status and error of a run that was cut short, and
// otherwise converged and nil.
func (l *Loop) Outcome(converged procrustes.Status) (procrustes.Status, error) {
	if l.ended != "" {
		return l.ended, l.err
	}
	return converged, nil
}
