package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
)

// What --tol and --max-iter mean to a solver with a lower bound.
const (
	gapHelp        = "the relative gap between objective and lower bound to reach"
	iterationsHelp = "stop after N iterations (default 10000, or 200 for an interior-point method)"
)

// limitFlags declares the flags that bound a solve.
func (a *app) limitFlags(f *flagSet, tolHelp, maxIterHelp string) {
	f.group = "Limits"
	f.add("--tol T", tolHelp+" (default 1e-10)", fraction(&a.tol))
	f.add("--max-iter N", maxIterHelp, integer(&a.maxIter, 1))
	f.add("--timeout D", "stop the solve after this time, such as 30s or 5m, and keep the best result",
		setter(&a.timeout, "a time such as 500ms, 30s or 5m", parseDuration, func(d time.Duration) bool { return d > 0 }))
	f.add("--threads N", "use at most N threads (default: every processor)", integer(&a.threads, 1))
	f.add("--max-memory SIZE", "refuse a problem whose workspace is larger (default 8G)", memorySize(&a.maxMemory))
}

// parseDuration takes a bare number for seconds.
func parseDuration(text string) (time.Duration, error) {
	if _, err := parseFloat(text); err == nil {
		text += "s"
	}
	return time.ParseDuration(text)
}

// A job is one call of a solver: its deadline, its clock and its progress line.
type job struct {
	ctx      context.Context
	stepRule bool // whether one may end the run
	elapsed  time.Duration
	err      error  // which may have come with a result
	ended    string // why ctx ended the run, if it did

	mu     sync.Mutex
	latest *procrustes.Progress
}

// runJob calls solve, which passes j.ctx and j.progress to the solver.
func runJob[R any](a *app, solve func(j *job) (*R, error)) (*R, *job) {
	j := &job{ctx: a.ctx, stepRule: a.flags.allGiven("--step-tol", "--rel-step-tol") != nil}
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
	res, err := solve(j)
	j.elapsed, j.err = time.Since(start), err
	if a.ctx.Err() != nil {
		j.ended = "interrupted"
	} else if j.ctx.Err() != nil {
		j.ended = fmt.Sprintf("--timeout %v ended the run", a.timeout)
	}
	return res, j
}

// whileIdle returns a context that ends with the job's, unless the solver has
// begun to iterate by then and so may have a result to keep.
func (j *job) whileIdle() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	context.AfterFunc(j.ctx, func() {
		j.mu.Lock()
		defer j.mu.Unlock()
		if j.latest == nil {
			cancel()
		}
	})
	return ctx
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
		return "working"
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

// methodName names what gave an answer. Under a limit on the rank, the convex
// method only gives the start.
func methodName(method procrustes.Method, status procrustes.Status) string {
	if status == procrustes.Stationary {
		return string(method) + ", then Newton"
	}
	return string(method)
}

// figures returns the members that end every report of a solve.
func (j *job) figures(iterations int) object {
	return object{{"iterations", whole(iterations)}, {"seconds", number(j.elapsed.Seconds())}, {"kernel", text(asm.Kernel())}}
}

// limit names the limit that ended the run, or is empty if none did.
func (j *job) limit() string {
	switch {
	case errors.Is(j.err, procrustes.ErrIterationLimit):
		return "the iteration limit ended the run (--max-iter raises it)"
	case errors.Is(j.err, context.Canceled) || errors.Is(j.err, context.DeadlineExceeded):
		return j.ended
	case errors.Is(j.err, procrustes.ErrStopped) && j.stepRule:
		return "the step rule ended the run before --tol was reached"
	case errors.Is(j.err, procrustes.ErrStopped):
		return inFlags(j.err.Error())
	}
	return ""
}

// verdict turns the error that came with a result into the command's own.
func (j *job) verdict(consequence string) error {
	if j.err == nil {
		return nil
	}
	return limitError{errors.New(cmp.Or(j.limit(), j.err.Error()) + "; " + consequence)}
}

// failure returns the command's error for a job that gave no result.
func (j *job) failure() error {
	if j.limit() != "" {
		return j.verdict("no feasible matrix had been found, so nothing was written")
	}
	return solverError{j.err}
}

// finish writes the result, which may have come with an error.
func (a *app) finish(j *job, report object) error {
	if err := a.write(report); err != nil {
		return err
	}
	return j.verdict("the best result found was written")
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
