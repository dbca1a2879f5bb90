package engine

import (
	"math"

	"github.com/procrustes/procrustes/internal/splitting"
)

// judge leads the splitting of a Procrustes problem to a candidate.
type judge struct {
	solution Solution

	// The rest belongs to one run.
	problem   *Problem
	monitor   *monitor
	back      wayBack
	refining  bool // whether the infimum is attained hangs on digits beyond Tol
	candidate Candidate
}

// run iterates from the start that split has taken.
func (j *judge) run(p *Problem, split *splitting.Splitter, mon *monitor, back wayBack) (Candidate, error) {
	j.problem, j.monitor, j.back, j.refining = p, mon, back, false
	err := split.Run(&mon.Loop, j)
	return j.candidate, err
}

// Assess implements splitting.Judge.
func (j *judge) Assess(split *splitting.Splitter) splitting.Assessment {
	p, proof, cert := j.problem, j.monitor.proof, split.Certify(nil, 1)
	if proof.raise(p, p.Constant+cert.Bound()) {
		split.Dual(&proof.multiplier)
	}
	j.monitor.observe(p, p.Constant+cert.Objective)
	a := splitting.Assessment{
		Certificate: cert, Merit: cert.Objective, Floor: cert.GapError,
		Gap:    min(cert.Gap, cert.Objective), // Λ = 0 gives a bound too
		Target: p.GapTarget(p.Constant + cert.Objective),
	}
	if j.refining { // the objectives are too close to tell, so the latest is best
		a.Target, a.Merit = cert.GapError, math.Inf(-1)
	}
	a.Goal = a.Target / a.Gap
	return a
}

// Conclude implements splitting.Judge.
func (j *judge) Conclude(split *splitting.Splitter, cert splitting.Certificate, why splitting.Reason) (splitting.Decision, error) {
	s, err := j.solution.take(j.problem, split, cert, j.monitor.proof.bound)
	if err != nil {
		return splitting.Done, err
	}
	s.Final = why != splitting.Closed || min(cert.Gap, cert.Objective) <= cert.GapError
	if j.candidate, err = j.back.recover(j.problem, s); err != nil || j.candidate.A != nil {
		return splitting.Done, err
	}
	j.refining = true
	return splitting.Restart, nil
}
