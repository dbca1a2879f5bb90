package engine

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/internal/splitting"
	"github.com/procrustes/procrustes/mat"
)

// wayBack is the stage from a solution to a candidate, bound to one solve. A
// method needs it, since only the candidate shows whether it may stop.
type wayBack struct {
	ctx   context.Context
	cone  Cone
	meter *Meter
	work  *Workspace
}

func (w wayBack) recover(p *Problem, s *Solution) (Candidate, error) {
	c, err := w.cone.Recover(w.ctx, p, s, w.meter, w.work)
	c.solution, c.expected = s, s.Objective
	return c, err
}

// run is what a method leaves.
type run struct {
	candidate Candidate
	bound     float64
	// multiplier is the Λ behind the bound, if Dual is set.
	multiplier *mat.Dense
	// report has the method and its counts. Its status is RoundingLimited, or
	// says what cut the run short, as err does. A proof overrules both.
	report procrustes.Report
	err    error
}

// methods is the stage that iterates. It chooses the method, and leaves the
// mathematics to its parts.
type methods struct {
	main, auxiliary monitor // the second counts work that is not the method's own
	proof           proof

	forms   closedForms
	split   splitting.Splitter
	judge   judge
	descent descent
	pair    pair // a start, on its way to the splitting
}

func (m *methods) plan(p *space.Plan, n, k int, f footprint) {
	m.forms.plan(p, k)
	m.split.Plan(p, k)
	m.judge.solution.plan(p, k)
	if f.start {
		m.pair.plan(p, k)
		p.Dense(n, k, &m.pair.half)
	}
	if f.init || !usesSplitting(f.method) {
		m.descent.plan(p, n, k, f)
	}
	if f.dual {
		p.Dense(k, k, &m.proof.multiplier)
	}
	if f.history > 0 {
		m.main.PlanHistory(p, f.history)
	}
}

// run solves p by the method of its options.
func (m *methods) run(p *Problem, from start, back wayBack) (r run, err error) {
	o := &p.Options
	m.main.Begin(back.ctx, o.MaxIter, o.Progress)
	m.auxiliary.Begin(back.ctx, o.MaxIter, nil)
	if o.History {
		m.main.Record()
	}
	m.main.proof, m.auxiliary.proof = &m.proof, &m.proof
	m.proof.begin(p)
	m.split.Reset(&p.Weighted, &back.work.Mul, &back.work.Scratch)

	var counts steps
	method := o.Method
	switch {
	case p.R == 0 || p.FloorObjective == 0 || usesSplitting(method):
		r.candidate, method, err = m.runSplitting(p, from, o.Init, &m.main, back)
	case unreduced(method):
		r.candidate, counts, err = m.runUnreduced(p, from, back)
	default:
		r.candidate, counts, err = m.runReducedDescent(p, from, back)
	}
	r.bound, r.multiplier = m.proof.bound, &m.proof.multiplier
	r.report = procrustes.Report{Method: method, Iterations: m.main.Iterations, Evaluations: counts.evaluations, LastStep: counts.last}
	r.report.Status, r.err = m.main.Outcome(procrustes.RoundingLimited)
	if o.History {
		r.report.History = m.main.History
	}
	return r, err
}

// runSplitting solves the reduced problem by a closed form or the splitting, and
// says which.
func (m *methods) runSplitting(p *Problem, from start, init procrustes.Init, mon *monitor, back wayBack) (c Candidate, method procrustes.Method, err error) {
	form, matrix := m.forms.classify(p, &back.work.Square, back.work.Mul.Threads)
	var s *Solution
	switch form {
	case positive:
		s = m.judge.solution.takeFactor(p, matrix)
	case negative:
		s, err = m.judge.solution.takeZero(p, &m.split, matrix, &m.proof)
	case boundary:
		err = m.split.StartAt(matrix, nil, 0)
	default:
		err = m.startSplitting(p, from, init, mon, &back.work.Mul)
	}
	switch {
	case err != nil:
	case s != nil:
		mon.observe(p, s.Objective)
		c, err = back.recover(p, s)
	default:
		c, err = m.judge.run(p, &m.split, mon, back)
	}
	if form == general || mon.Iterations > 0 {
		return c, procrustes.ADMM, err
	}
	return c, procrustes.ClosedForm, err
}

// startSplitting takes the splitting's first iterate. Any but the default costs
// an eigendecomposition, which counts as an iteration.
func (m *methods) startSplitting(p *Problem, from start, init procrustes.Init, mon *monitor, mul *mat.Multiplier) error {
	if from.a == nil && init == "" || !mon.Next() {
		m.split.Start()
		return nil
	}
	if from.a != nil {
		y, lambda := m.pair.fromStart(p, from, mul)
		return m.split.StartNear(y, lambda, from.rho)
	}
	y, err := m.descent.firstIterate(p, &mon.Loop, mul)
	if err != nil {
		return err
	}
	return m.split.StartNear(y, nil, 0)
}

// runUnreduced runs a method on the whole matrix, and returns its own iterate.
func (m *methods) runUnreduced(p *Problem, from start, back wayBack) (c Candidate, counts steps, err error) {
	reduced := Candidate{Attained: true}
	if p.R < p.N {
		// The iterates give only a weak bound here, and cannot show whether
		// the infimum is attained. The reduced problem answers both.
		if reduced, _, err = m.runSplitting(p, start{}, "", &m.auxiliary, back); err != nil {
			return c, counts, err
		}
	}
	c, counts, err = m.descent.solveWhole(p, from, reduced.Slack, &m.main, back.meter, back.work)
	c.Attained, c.Slack = reduced.Attained, reduced.Slack
	return c, counts, err
}

// runReducedDescent runs AN-FGM or the rescaled FGM, and hands the best iterate
// to the splitting, whose factors the way back needs.
func (m *methods) runReducedDescent(p *Problem, from start, back wayBack) (c Candidate, counts steps, err error) {
	y, lambda, counts, err := m.descent.solveReduced(p, from, &m.main, &back.work.Mul)
	if err != nil {
		return c, counts, err
	}
	if err = m.split.StartAt(y, lambda, handoverRho(y.Norm(), lambda.Norm())); err != nil {
		return c, counts, err
	}
	s, err := m.judge.solution.take(p, &m.split, m.split.Certify(nil, 1), m.proof.bound)
	if err != nil {
		return c, counts, err
	}
	s.Final = m.main.Cancelled()
	if c, err = back.recover(p, s); err != nil || c.A != nil {
		return c, counts, err
	}
	if err = m.split.StartNear(y, lambda, 0); err == nil {
		c, err = m.judge.run(p, &m.split, &m.auxiliary, back)
	}
	return c, counts, err
}

// handoverRho returns a ρ so large that the rounding in Λ, which the gradient
// methods magnify, stays out of Y − Λ/ρ, while Λ keeps ten digits there.
func handoverRho(normY, normLambda float64) float64 {
	const damping, tiny = 1e6, 1e-100
	if normY == 0 {
		return 1
	}
	return 1 + damping*normLambda/max(normY, tiny)
}
