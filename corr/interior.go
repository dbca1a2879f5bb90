package corr

import (
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/lmils"
	"github.com/procrustes/procrustes/mat"
)

// The splitting crawls where the fixed entries leave little room, or many weights
// are zero. The interior-point method of package lmils takes about 20 steps
// whatever the problem, but each costs q³/3 for q free entries.

const (
	// A whole solve costs about as much as interiorCost·(q/n)³ steps of the splitting.
	interiorCost = 0.03
	// The splitting's progress is reviewed every reviewSteps steps, from
	// firstReview on. Nearly all problems are solved before that.
	reviewSteps, firstReview = 100, 200
)

// interiorProblem poses the least Σ w(Y−c)² over Y ⪰ 0, where an infinite w fixes
// its entry.
func interiorProblem(w, c *mat.Dense) *lmils.Problem[*mat.Dense] {
	p := &lmils.Problem[*mat.Dense]{Target: c, EntryWeights: w.Clone()}
	p.Known = c.Clone()
	weights, known := dense.Flat(p.EntryWeights), dense.Flat(p.Known)
	for k, weight := range weights {
		if splitting.IsFixed(weight) {
			weights[k] = 0
		} else {
			known[k] = math.NaN()
		}
	}
	return p
}

// interior solves that problem by the interior-point method. The result is nil if
// there is no room for it, or no feasible point was reached.
func (s *solver) interior(w, c *mat.Dense, opts lmils.Options) *lmils.Result[*mat.Dense] {
	if opts.Threads, opts.MaxMemory = s.opts.Threads, interiorRoom(s.n, s.opts); opts.MaxMemory == 0 {
		return nil
	}
	res, _ := lmils.Solve(s.ctx, interiorProblem(w, c), &opts) // the splitting's own answer stands if this fails
	return res
}

// freeEntries counts the entries of one triangle that w does not fix.
func freeEntries(w *mat.Dense) (count int) {
	n, _ := w.Dims()
	for i := range n {
		for _, weight := range w.Row(i)[:i+1] {
			if !splitting.IsFixed(weight) {
				count++
			}
		}
	}
	return count
}

// completeInside returns a PSD matrix with the fixed entries of g that the
// interior-point method finds, or nil.
func (s *solver) completeInside(g *group) *mat.Dense {
	w := g.mask.Clone()
	for k, fixed := range dense.Flat(w) {
		if dense.Flat(w)[k] = 1; fixed == 1 {
			dense.Flat(w)[k] = math.Inf(1)
		}
	}
	if res := s.interior(w, &g.c, lmils.Options{}); res != nil && (s.semidefinite(res.A) || s.completeFrom(g, res.A, 0)) {
		return res.A
	}
	return nil
}

// reviewer is a judge that calls on the interior-point method, once, if the
// splitting is on course to cost more than that.
type reviewer struct {
	*judge
	reviewed float64 // the least gap at the last review
	called   bool
	finished bool // that method left nothing but rounding
}

// Assess implements splitting.Judge.
func (r *reviewer) Assess(split *splitting.Splitter) splitting.Assessment {
	s, a := r.solver, r.judge.Assess(split)
	step := s.loop.Iterations
	if r.called || step%reviewSteps != 0 || a.Gap <= a.Target {
		return a
	}
	// At its present rate the gap needs this many steps more.
	left := reviewSteps * math.Log(r.least/s.allowed(a.Certificate.Objective)) / max(math.Log(r.reviewed/r.least), 0)
	if r.reviewed = r.least; step >= firstReview && left > interiorCost*math.Pow(float64(freeEntries(&s.w))/float64(s.n), 3) {
		r.called = true
		if r.finished = s.solveInside(s.opts.MaxIter - step); r.finished {
			a.Target = math.Inf(1)
		}
	}
	return a
}

// Conclude implements splitting.Judge.
func (r *reviewer) Conclude(split *splitting.Splitter, cert splitting.Certificate, why splitting.Reason) (splitting.Decision, error) {
	if r.finished {
		return splitting.Done, nil
	}
	return r.judge.Conclude(split, cert, why)
}

// solveInside takes the answer and the bound of the interior-point method, where
// they are better. Its steps count as iterations, and it takes at most that many. It
// reports whether the gap that is left is within Tol, or of the size of rounding.
func (s *solver) solveInside(steps int) (finished bool) {
	const mostSteps = 100 // a run that needs more has stalled
	if steps <= 0 {
		return false
	}
	clipped := s.clipped()
	res := s.interior(&s.w, &s.c, lmils.Options{Tol: s.tol / 4, Dual: true, MaxIter: min(steps, mostSteps), Progress: func(p procrustes.Progress) {
		if p.Iteration > 0 && s.loop.Next() {
			s.loop.Report(s.unscale(p.Objective-clipped), s.unscale(s.lower))
		}
	}})
	if res == nil {
		return false
	}
	// Where the fixed entries leave no room, Λ is huge, and their rounding alone
	// moves the optimum.
	rounding := 4*eps*res.Objective + psdTol/4*s.spread*magnitude(res.A)*res.Dual.Norm()
	if bound := res.LowerBound - clipped - rounding; bound > s.lower && !s.barelyRegular {
		s.lower, s.lowerError = bound, rounding
	}
	if s.pin(res.A); !s.semidefinite(res.A) {
		s.repair(res.A)
	}
	if excess := s.excess(res.A); excess < s.bestExcess {
		s.best, s.bestExcess = *res.A, excess
	}
	if finished = s.gap() <= s.allowed(s.bestExcess)+2*rounding; finished {
		s.method = res.Method
	}
	return finished
}
