package corr

import (
	"math"

	"github.com/procrustes/procrustes/internal/splitting"
)

// judge leads the splitting to a correlation matrix: it repairs an iterate
// whenever that may end the run. Its figures are in terms of the excess.
type judge struct {
	solver *solver
	// firstOrder says that a congruence has failed, so that the repair will be a
	// blend, and the infeasibility itself must vanish.
	firstOrder bool
	// gap is the last iterate's. least is the least so far, with its floor, and
	// retry is where the next repair is due.
	gap, least, floor, retry float64
}

const (
	// The certificate's margin is for a typical error. That is enough for the
	// last digits of a bound, up to typicalShare of it. Where rounding could make
	// more of the bound, the margin is worstCase times as large.
	typicalShare = 1e-8
	worstCase    = 31
	// A repair that fell short is tried again once the gap has fallen by retryFactor.
	retryFactor = 4
	// maxGoal keeps a step ambitious near the target, as the gap is only an
	// estimate of what a repair leaves.
	maxGoal = 0.01
)

func newJudge(s *solver) *judge {
	return &judge{solver: s, firstOrder: s.fixesFreeRows(), least: math.Inf(1), retry: math.Inf(1)}
}

// Assess implements splitting.Judge. The point that it certifies is the iterate
// with its diagonal and its fixed entries put right, which may leave it indefinite.
func (j *judge) Assess(split *splitting.Splitter) splitting.Assessment {
	s := j.solver
	split.Primal(&s.trial)
	s.normalize(&s.trial)
	s.pin(&s.trial)
	// The errors of a projection lie mostly along its few large eigenvalues, as
	// the pull of the fixed entries does, which costs up to √n.
	cert := split.Certify(&s.trial, s.spread*math.Sqrt(float64(s.n)))
	if bound := safeBound(cert); bound > s.lower {
		s.lower, s.lowerError = bound, cert.Margin()
	}
	s.loop.Report(s.unscale(cert.Objective), s.unscale(s.lower))

	// This is the gap that the repair should leave. The bound may also be zero.
	j.gap = min(cert.Gap, cert.Objective) + split.Rho()*square(cert.Infeasibility)
	if j.firstOrder {
		j.gap += 2 * cert.DualNorm * cert.Infeasibility
	}
	if j.gap <= j.least {
		j.least, j.floor = j.gap, cert.Margin()
	}
	allowed := s.allowed(cert.Objective)
	a := splitting.Assessment{
		Certificate: cert, Merit: j.gap, Gap: j.gap, Target: min(allowed, j.retry), Goal: min(allowed/j.gap, maxGoal),
		Floor: min(cert.Margin(), j.floor), // a wild iterate's rounding says nothing of what can be reached
	}
	if s.converged() {
		a.Target = math.Inf(1)
	}
	return a
}

// safeBound returns the certificate's bound, with a wider margin where that matters.
func safeBound(cert splitting.Certificate) float64 {
	bound := cert.Bound()
	if cert.Margin() > typicalShare*bound {
		bound -= (worstCase - 1) * cert.ObjectiveError
	}
	return bound
}

// Conclude implements splitting.Judge.
func (j *judge) Conclude(split *splitting.Splitter, _ splitting.Certificate, _ splitting.Reason) (splitting.Decision, error) {
	s := j.solver
	if s.converged() {
		return splitting.Done, nil
	}
	split.Primal(&s.trial)
	reached := s.repair(&s.trial)
	if excess := s.excess(&s.trial); excess < s.bestExcess {
		s.best, s.trial, s.bestExcess = s.trial, s.best, excess
	}
	switch {
	case s.converged():
		return splitting.Done, nil
	case !reached && !j.firstOrder:
		j.firstOrder, j.least, j.retry = true, math.Inf(1), math.Inf(1)
		return splitting.Restart, nil
	}
	// Where the gap is zero, the target is below it, and the run stalls.
	j.retry = j.gap/retryFactor - math.SmallestNonzeroFloat64
	return splitting.Continue, nil
}
