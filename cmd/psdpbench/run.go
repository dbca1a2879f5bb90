package main

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/procrustes/procrustes"
)

// run is what one method did on one instance.
type run struct {
	procrustes.Report
	// ended is the status, with the cause in place of "stopped".
	ended   string
	seconds float64
	excess  float64
	// distance is that of A from the planted matrix, or NaN.
	distance float64
	// spectralAbove is the problem's spectral error less that of the optimum, if it has one.
	spectralAbove float64
	// toAccuracy is the time to --accuracy, or +Inf if that was not reached.
	toAccuracy float64
	trace      []moment
}

// moment has the best figures up to an iteration. percent is 100‖AX−B‖/‖B‖.
type moment struct {
	iteration                int
	seconds, percent, excess float64
}

// measure runs a method as opts say, and finds its time to accuracy.
func (b *bench) measure(p *problem, opts procrustes.Options) (*run, error) {
	r, err := fastest(func() (*run, float64, error) { return b.solve(p, opts, false) })
	if err != nil || r.ended != byStepRule || r.excess <= b.accuracy {
		return r, err
	}
	// The paper's rule stopped it too soon, which is not the method's fault.
	opts.Paper.StepTol, opts.Paper.RelStepTol = 0, 0
	longer, _, err := b.solve(p, opts, true)
	if err != nil {
		return nil, err
	}
	r.toAccuracy = longer.toAccuracy
	return r, nil
}

// solve runs a method once. If early is set, it stops at --accuracy.
func (b *bench) solve(p *problem, opts procrustes.Options, early bool) (*run, float64, error) {
	r := &run{toAccuracy: math.Inf(1), distance: math.NaN()}
	opts.Slack = min(1e-6, b.accuracy/10)
	res, end, err := timed(b, func(ctx context.Context) (*procrustes.Result, error) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		best, start := math.Inf(1), time.Now()
		opts.Progress = func(at procrustes.Progress) {
			best = min(best, at.Objective)
			now := moment{at.Iteration, since(start), 100 * math.Sqrt(best) / p.normB, p.excess(best)}
			r.trace = append(r.trace, now)
			if early && now.excess <= b.accuracy/2 { // the way back to A may add a little
				cancel()
			}
			b.progress.tick(at.Iteration)
		}
		return p.solve(ctx, &opts)
	})
	if err != nil {
		return nil, 0, err
	}

	r.Report, r.ended, r.seconds, r.excess = res.Report, end.word(res.Status), end.seconds, p.excess(res.Objective)
	if p.planted != nil {
		r.distance = distance(res.A, p.planted)
	}
	if p.spectral != nil {
		r.spectralAbove = p.spectral(res.A) - p.spectral(p.answer)
	}
	// Both an iterate and the A returned must be accurate.
	if i := slices.IndexFunc(r.trace, func(m moment) bool { return m.excess <= b.accuracy }); i >= 0 && r.excess <= b.accuracy {
		r.toAccuracy = r.stoppingAt(r.trace[i])
	}
	return r, r.seconds, nil
}

func (r *run) last() moment { return r.trace[len(r.trace)-1] }

// stoppingAt returns the time that the call would have taken had it stopped there.
func (r *run) stoppingAt(m moment) float64 { return r.seconds - (r.last().seconds - m.seconds) }

// at returns the figures after that many iterations: the first or last there are,
// for a count outside the run.
func (r *run) at(iteration int) moment {
	return r.trace[min(max(0, iteration-r.trace[0].iteration), len(r.trace)-1)]
}
