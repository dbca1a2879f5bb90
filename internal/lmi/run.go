package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/loop"
)

// Goal says when a solve is done, and in which units it reports.
type Goal struct {
	// Tol bounds the gap, relative to max(objective, Floor).
	Tol, Floor float64
	// Exponent is the power of two that takes f to the caller's units.
	Exponent int
}

// Met reports whether an objective is close enough to a lower bound.
func (g Goal) Met(objective, bound float64) bool {
	return objective-bound <= g.Tol*max(objective, g.Floor)
}

// Solution is the best feasible point of a solve.
type Solution struct {
	// Found says whether there is a feasible point. Theta belongs to the Solver.
	Found                 bool
	Theta                 []float64
	Objective, LowerBound float64
	Outcome               Outcome
}

const (
	// A proof of infeasibility must rule out points this many times larger than
	// the iterate: the first to end a run, the second to explain one that stalled.
	certainRadius, likelyRadius = 1e8, 1e4
	// vanished is the part of the first infeasibility that is below any rounding.
	vanished = 1e-20
	// patience is the number of steps in which something must improve.
	patience = 8
	// A stalled run counts as limited by rounding if its gap is within
	// roundingFactor of the estimated rounding error, or below roundingGap of the
	// objective.
	roundingFactor, roundingGap = 1e4, 1e-6
)

// run is the state of one solve.
type run struct {
	*Solver
	model *Model
	f     Objective
	goal  Goal
	loop  *loop.Loop

	Solution
	noise         float64 // the rounding error of the last gap
	infeasibility float64 // the part of the first primal residual that is left
	radius        float64 // of the best proof of infeasibility
	converged     bool    // whether ⟨Z, F⟩ has fallen to its rounding at a feasible point
	watch         watch
}

// Solve minimises f, which may differ from the model's in y alone. It counts and
// reports its steps through l.
func (s *Solver) Solve(m *Model, f Objective, goal Goal, l *loop.Loop) Solution {
	r := run{Solver: s, model: m, f: f, goal: goal, loop: l, infeasibility: 1}
	r.Theta, r.Objective = s.best, math.Inf(1)
	s.clearDuals()
	clear(s.phi)
	if m.Blind == 0 {
		objective, gap := s.fitFreely(m, f)
		if r.LowerBound = max(0, objective-gap); s.feasible(m) {
			r.keep(objective)
			r.report(objective)
			r.converged = true
			return r.conclude()
		}
	}
	for going := m.Free() > 0 && s.start(m, f, l); going && !r.done() && l.Next(); {
		alpha := s.iterate(m, r.noise, l)
		r.infeasibility, going = r.infeasibility*(1-alpha), alpha > 0
	}
	if !r.Found {
		// θ₀ is feasible if the constraints are homogeneous, and may be all that is.
		clear(s.phi)
		if objective, feasible := s.measure(m, f); feasible {
			r.keep(objective)
		}
	}
	return r.conclude()
}

// done measures, certifies and reports the iterate, and says whether the run is over.
func (r *run) done() bool {
	m := r.model
	objective, feasible := r.measure(m, r.f)
	pairing, cost, noise := r.certify(m)
	r.noise = noise + Rounding(objective, r.terms(m, r.f))
	if feasible {
		r.keep(objective)
		r.infeasibility, r.converged = 0, r.converged || pairing <= r.noise
	}
	// For a singular H the bound holds only at a feasible point. A proof keeps its Z.
	if bound := objective - pairing - cost - r.noise; bound > r.LowerBound && (feasible || m.Blind == 0) && (r.Found || r.radius < likelyRadius) {
		r.LowerBound = bound
		r.keepDuals()
	}
	if r.report(objective); r.optimal() {
		return true
	}
	if !r.Found {
		if radius := r.refutation(m); radius > r.radius {
			if r.radius = radius; radius >= likelyRadius {
				r.keepDuals()
			}
		}
	}
	gap := math.Abs(pairing) + cost
	idle := r.watch.idle(gap, max(r.infeasibility, vanished), 1/r.radius)
	return r.radius >= certainRadius || idle > patience ||
		gap <= r.noise/4 && r.infeasibility <= vanished || feasible && idle > 1 && gap <= 10*r.noise
}

// keep makes the measured point, which is feasible, the best if it is.
func (r *run) keep(objective float64) {
	if objective < r.Objective {
		copy(r.Theta, r.theta)
		r.Found, r.Objective = true, objective
	}
}

func (r *run) report(objective float64) {
	r.loop.Report(math.Ldexp(objective, r.goal.Exponent), math.Ldexp(min(r.LowerBound, r.Objective, objective), r.goal.Exponent))
}

func (r *run) optimal() bool { return r.Found && r.goal.Met(r.Objective, r.LowerBound) }

// conclude returns the solution, with the reason why the run ended.
func (r *run) conclude() Solution {
	r.LowerBound = min(r.LowerBound, r.Objective)
	switch {
	case r.optimal():
		r.Outcome = Optimal
	case !r.Found && r.radius >= certainRadius:
		r.Outcome = Infeasible
	case r.loop.Cancelled():
		r.Outcome = CutShort
	case !r.Found && r.radius >= likelyRadius:
		r.Outcome = Infeasible
	case r.converged, r.Found && r.Objective-r.LowerBound <= max(roundingFactor*r.noise, roundingGap*max(r.Objective, r.goal.Floor)):
		r.Outcome = RoundingLimited
	default:
		r.Outcome = Stalled
	}
	return r.Solution
}

// watch notices when none of a run's measures is falling.
type watch struct {
	marks [3]float64 // each when it last halved
	age   int
}

// idle takes an iterate's measures, and returns how many iterates ago one of them
// last halved.
func (w *watch) idle(gap, infeasibility, doubt float64) int {
	w.age++
	for i, v := range [3]float64{gap, infeasibility, doubt} {
		if w.marks[i] == 0 || v < w.marks[i]/2 {
			w.marks[i], w.age = v, 0
		}
	}
	return w.age
}
