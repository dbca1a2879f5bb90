package engine

import (
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// proof is the best lower bound of a solve, for the reduced problem.
type proof struct {
	bound float64
	// multiplier is the Λ of the weighted problem that gives it, if Dual is set.
	multiplier mat.Dense
}

// begin takes Λ = 0.
func (f *proof) begin(p *Problem) {
	if f.bound = p.Constant; p.Options.Dual {
		f.multiplier.Reset(p.R, p.R)
	}
}

// raise takes bound if it is better, and then reports whether the caller is to
// write the multiplier.
func (f *proof) raise(p *Problem, bound float64) (write bool) {
	if !(bound > f.bound) {
		return false
	}
	f.bound = bound
	return p.Options.Dual
}

// monitor follows one iteration: it counts the steps, keeps the proof, and tells
// the caller.
type monitor struct {
	loop.Loop
	proof *proof
}

// observe reports an iterate's objective, and the bound, in the caller's units.
func (m *monitor) observe(p *Problem, objective float64) {
	if bound := m.proof.bound; p.Options.Progress != nil || p.Options.History {
		m.Report(p.OuterObjective(objective), p.outerBound(bound-p.forwardError(bound), objective))
	}
}
