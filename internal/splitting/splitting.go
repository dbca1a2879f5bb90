// Package splitting solves a weighted projection [Problem] by Douglas–Rachford
// splitting on one symmetric matrix M:
//
//	Y = positive part of M,   Λ = ρ(Y − M)
//	M ← M − r (w∘(Y−c) − Λ) ⊘ (w + ρ)
//
// The relaxation r is at most 2. The caller takes a start, and then lets
// [Splitter.Run] iterate under a [Judge]. psdp, nspsdp and corr share that
// driver, and the [Certificate].
package splitting

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/kernel"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// Splitter holds an iterate. It reuses its memory.
//
// Symmetric matrices that are only used entry by entry are stored as packed
// lower triangles. The iteration works on EYE for a diagonal E of its own
// choice, which changes neither the cone nor the objective.
type Splitter struct {
	problem *Problem
	mul     *mat.Multiplier
	scratch *space.Scratch
	n       int

	metric     metric
	m, y, step []float64
	decomposed bool      // the scratch holds the eigenpairs of M
	steps      int       // linearised ones too
	roots      []float64 // scratch of the starts

	anchor   anchor
	products gemm.Work
	face     face
	mixer    anderson
	tangent  tangent
	pace     pace
	tuner    tuner
	guard    safeguard
	kept     snapshot
	rows     certificateRows
}

// anchor is the last iterate whose Y is a true projection. The tuner measures
// movement from it, and linear steps in float32 start from it.
type anchor struct {
	m, y  []float64
	valid bool
}

func (a *anchor) set(m, y []float64) {
	space.Resize(len(m), &a.m, &a.y)
	copy(a.m, m)
	copy(a.y, y)
	a.valid = true
}

// Plan plans problems of order at most n.
func (s *Splitter) Plan(p *space.Plan, n int) {
	p.Floats(n, n/2+1, &s.m, &s.y, &s.step, &s.metric.scaled, &s.metric.share, &s.anchor.y, &s.anchor.m, &s.guard.fallback, &s.kept.m)
	p.Floats(n, 1, &s.metric.scale, &s.metric.inverse, &s.kept.scale, &s.roots, &s.tuner.rowY, &s.tuner.rowLambda, &s.rows.y, &s.rows.lambda, &s.rows.step)
	if p.Add(mat.MultiplierMemory(n)) {
		s.products.Reserve(n)
	}
	p.Scratch(n, n, historyWords(n))
}

// Reset begins to solve p, with mul's threads. The caller then takes a start.
// The arguments are in use until the next Reset, except that the caller may
// overwrite scratch.Square at any time, and use the pool once a run is over.
func (s *Splitter) Reset(p *Problem, mul *mat.Multiplier, scratch *space.Scratch) {
	s.problem, s.mul, s.scratch, s.n, s.face.null = p, mul, scratch, p.n, nil
	scratch.Eig.Threads, s.products.Threads = mul.Threads, mul.Threads
}

// begin clears what an earlier run left. rho = 0 means the default.
func (s *Splitter) begin(rho float64, linearSteps int) {
	space.Resize(len(s.problem.w), &s.m, &s.y, &s.step)
	s.scratch.Pool.Begin(0)
	s.decomposed, s.steps = false, 0
	s.pace.limit = linearSteps
	s.mixer.reset(s.n, &s.scratch.Pool)
	s.tuner.reset(s.n)
	s.anchor.valid = false
	s.metric.reset(s.problem)
	if rho == 0 {
		rho = s.metric.firstRho(s.problem)
	}
	s.setRho(rho)
}

// advance moves to the next iterate, with one eigendecomposition. goal is that
// of an [Assessment].
func (s *Splitter) advance(goal float64, l *loop.Loop) error {
	if !s.decomposed {
		s.firstSteps()
		return s.project()
	}
	linearised, steps := s.pace.predicted > 0, s.steps
	residual := s.residual()
	s.pace.judge(residual)
	if !s.guard.accept(s.m, s.step, residual) {
		s.mixer.forget()
		return s.project()
	}
	retuned, stretch := s.tune()
	if retuned {
		residual = s.residual()
		s.guard.accept(s.m, s.step, residual)
	}
	if !s.metric.narrow || s.n >= longStepOrder {
		s.anchor.set(s.m, s.y)
	}
	s.move(!linearised)
	if stretch > 0 {
		s.linearSteps(residual, goal, stretch, l)
	}
	if !retuned && s.interrupted(l) { // the last eigendecomposition will have to do
		copy(s.m, s.anchor.m)
		copy(s.y, s.anchor.y)
		s.steps = steps
		return nil
	}
	s.guard.confine(s.m)
	return s.project()
}

// interrupted reports whether l's context has ended during a long step.
func (s *Splitter) interrupted(l *loop.Loop) bool { return s.n >= longStepOrder && l.Interrupted() }

// move takes the step, mixed with the earlier ones unless the plain iteration is
// fast as it is. sameMap is that of [anderson.next].
func (s *Splitter) move(sameMap bool) {
	if s.metric.narrow {
		asm.Axpy(1, s.step, s.m)
	} else {
		s.mixer.next(s.m, s.step, sameMap)
	}
}

// project computes Y from M.
func (s *Splitter) project() error {
	s.unpack(s.m)
	s.decomposed = true
	err := s.scratch.Eig.Project(&s.scratch.Square, &s.scratch.Square)
	pack(s.y, &s.scratch.Square)
	return err
}

// unpack sets the scratch's Square to a packed matrix, confined to the face if
// there is one.
func (s *Splitter) unpack(packed []float64) {
	dense.Resize(&s.scratch.Square, s.n, s.n)
	unpack(&s.scratch.Square, packed)
	s.face.confine(&s.scratch.Square, s.metric.scale, s.mul)
}

// residual computes the plain step from Y and M, and returns its squared norm.
func (s *Splitter) residual() float64 {
	s.steps++
	sum := kernel.SplitStep(s.step, s.y, s.m, s.metric.target, s.metric.share, s.metric.relaxation)
	return fullSquares(s.step, s.n, sum)
}

// setRho adopts rho and the current E. That changes the map that is iterated, so
// what was learnt of it is dropped.
func (s *Splitter) setRho(rho float64) {
	s.metric.set(s.problem, rho)
	s.mixer.forget()
	s.guard.reset(len(s.m))
	s.pace.predicted = 0
}
