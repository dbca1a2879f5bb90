package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
)

// limitFlags declares the flags that end an iterative solve.
func (a *app) limitFlags(f *flagSet, tol *float64, maxIter *int, tolHelp, maxIterHelp string) {
	f.group = "Limits"
	f.add("--tol T", tolHelp+" (default 1e-10)", fraction(tol))
	f.add("--max-iter N", maxIterHelp, integer(maxIter, 1))
	f.add("--timeout D", "stop the solve after this time, such as 30s or 5m, and keep the best result",
		setter(&a.timeout, "a time such as 500ms, 30s or 5m", parseDuration, func(d time.Duration) bool { return d > 0 }))
	a.memoryFlag(f)
}

// parseDuration takes a bare number for seconds.
func parseDuration(text string) (time.Duration, error) {
	if _, err := parseFloat(text); err == nil {
		text += "s"
	}
	return time.ParseDuration(text)
}

// warnOfLayout warns if there are far more unknowns a side than measurements,
// which is how a table in the other layout looks.
func (a *app) warnOfLayout(n, measurements int, advice string) {
	if n >= 10 && n/4 >= measurements {
		a.warnf("layout", "this is %s of %d values each, and asks for a %d×%d answer. %s.", plural(measurements, "measurement"), n, n, n, advice)
	}
}

// A job is one call of a solver: its deadline, its clock and its progress line.
type job struct {
	ctx     context.Context
	elapsed time.Duration
	ended   string // why ctx ended the run, if it did

	mu     sync.Mutex
	latest *procrustes.Progress
}

// runJob calls solve, which passes j.ctx and j.progress to the solver.
func (a *app) runJob(solve func(j *job)) *job {
	j := &job{ctx: a.ctx}
	if a.timeout > 0 {
		var cancel context.CancelFunc
		j.ctx, cancel = context.WithTimeout(a.ctx, a.timeout)
		defer cancel()
	}
	start := time.Now()
	if a.progressAfter > 0 && !a.quiet {
		done, cleared := make(chan struct{}), make(chan struct{})
		go func() {
			a.showProgress(j, start, done)
			close(cleared)
		}()
		defer func() {
			close(done)
			<-cleared
		}()
	}
	solve(j)
	j.elapsed = time.Since(start)
	if a.ctx.Err() != nil {
		j.ended = "interrupted"
	} else if j.ctx.Err() != nil {
		j.ended = fmt.Sprintf("--timeout %v ended the run", a.timeout)
	}
	return j
}

func (j *job) progress(p procrustes.Progress) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.latest = &p
}

// showProgress keeps one line of the terminal up to date, and clears it at the end.
func (a *app) showProgress(j *job, start time.Time, done <-chan struct{}) {
	const width = 78
	timer := time.NewTimer(a.progressAfter)
	defer timer.Stop()
	for shown := false; ; shown = true {
		select {
		case <-done:
			if shown {
				fmt.Fprintf(a.stderr, "\r%*s\r", width, "")
			}
			return
		case <-timer.C:
			fmt.Fprintf(a.stderr, "\r%-*.*s", width, width, fmt.Sprintf("%.0f s: %s", time.Since(start).Seconds(), j.state()))
			timer.Reset(a.progressAfter / 4)
		}
	}
}

func (j *job) state() string {
	j.mu.Lock()
	p := j.latest
	j.mu.Unlock()
	switch {
	case j.ctx.Err() != nil:
		return "stopping with the best result so far"
	case p == nil:
		return "setting up"
	case p.LowerBound > 0:
		return fmt.Sprintf("iteration %d, objective %.8g, gap %.1e", p.Iteration, p.Objective, gap(p.Objective, p.LowerBound))
	}
	return fmt.Sprintf("iteration %d, objective %.8g", p.Iteration, p.Objective)
}

// gap returns the part of the objective that is not proven necessary.
func gap(objective, bound float64) float64 {
	if objective <= bound {
		return 0
	}
	return 1 - bound/objective
}

// sayStatus tells in words what the solver delivered.
func (a *app) sayStatus(j *job, status procrustes.Status, method string, iterations int) {
	meaning := map[procrustes.Status]string{
		procrustes.Optimal:         "proven by the lower bound",
		procrustes.RoundingLimited: "converged, but float64 cannot show the tolerance",
		procrustes.Stationary:      "the problem is not convex, so a better answer may exist",
		procrustes.IterationLimit:  "feasible, but not proven optimal",
		procrustes.Stopped:         "feasible, but not proven optimal",
	}[status]
	elapsed := j.elapsed.Round(time.Microsecond)
	if elapsed > 100*time.Millisecond {
		elapsed = elapsed.Round(time.Millisecond)
	}
	a.say("Status: %s (%s).", status, meaning)
	a.say("Method: %s, %s in %v.", method, plural(iterations, "iteration"), elapsed)
}

// figures returns the members that end every report of a solve.
func (j *job) figures(iterations int) object {
	return object{{"iterations", whole(iterations)}, {"seconds", number(j.elapsed.Seconds())}, {"kernel", text(asm.Kernel())}}
}

// verdict turns the error that came with a result into the command's own.
func (j *job) verdict(err error, consequence string) error {
	if err == nil {
		return nil
	}
	cause := err.Error()
	switch {
	case errors.Is(err, procrustes.ErrIterationLimit):
		cause = "the iteration limit ended the run (--max-iter raises it)"
	case errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
		cause = j.ended
	case errors.Is(err, procrustes.ErrStopped):
		cause = "the step rule ended the run before --tol was reached"
	}
	return limitError{errors.New(cause + "; " + consequence)}
}

// finish writes the result, which may have come with an error.
func (a *app) finish(j *job, report object, err error) error {
	if err := a.write(report); err != nil {
		return err
	}
	return j.verdict(err, "the best result found was written")
}

func historyFlag(f *flagSet, p *bool) {
	f.add("--history", "list each iteration's objective and lower bound, in the summary and in the JSON", boolean(p))
}

// reportHistory lists the iterations, if they were recorded.
func (a *app) reportHistory(history []procrustes.Progress) object {
	if len(history) == 0 {
		return nil
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%9s %22s %22s", "iteration", "objective", "lower bound")
	for _, p := range history {
		fmt.Fprintf(&b, "\n%9d %22.15g %22.15g", p.Iteration, p.Objective, p.LowerBound)
	}
	a.say("%s", &b)
	return object{{"history", arrayOf(history, func(p procrustes.Progress) value {
		return object{{"iteration", whole(p.Iteration)}, {"objective", number(p.Objective)}, {"lower_bound", number(p.LowerBound)}}
	})}}
}
