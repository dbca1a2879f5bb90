// Package splitting solves a weighted projection [Problem] by Douglas–Rachford
// splitting on one symmetric matrix M:
//
//	Y = positive part of M,   Λ = ρ(Y − M)
//	M ← M − 1.6 (w∘(Y−c) − Λ) ⊘ (w + ρ)
//
// The caller takes a start, and then lets [Splitter.Run] iterate under a [Judge].
// psdp, nspsdp and corr share that driver, and the [Certificate].
package splitting

import (
	"math"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// relaxation lengthens each step. Any value below 2 converges, and those from
// 1.5 to 1.8 are usually fastest.
const relaxation = 1.6

// Splitter holds an iterate. It reuses its memory.
//
// Symmetric matrices that are only used entry by entry are stored as packed
// lower triangles. The iteration works on EYE for a diagonal E of its own
// choice, which changes neither the cone nor the objective.
type Splitter struct {
	problem *Problem
	mul     *mat.Multiplier
	n       int

	metric     metric
	m, step    []float64
	full, y    mat.Dense // M unpacked, and Y
	eig        eig.Sym
	decomposed bool      // eig holds M
	steps      int       // linearised ones too
	roots      []float64 // of the diagonal of Λ, in StartNear

	face    face
	mixer   anderson
	tangent tangent
	tuner   tuner
	guard   safeguard
	kept    snapshot
	rows    certificateRows
}

// Plan plans problems of order at most n.
func (s *Splitter) Plan(p *space.Plan, n int) {
	p.Floats(n, n/2+1, &s.m, &s.step, &s.metric.target, &s.metric.share, &s.tuner.y, &s.tuner.lambda, &s.guard.fallback, &s.kept.m)
	p.Floats(n, 1, &s.metric.scale, &s.metric.inverse, &s.kept.scale, &s.roots, &s.tuner.rowY, &s.tuner.rowLambda, &s.rows.y, &s.rows.lambda, &s.rows.step)
	p.Dense(n, n, &s.full, &s.y)
	p.Dense(n/2, n, &s.tangent.omega, &s.tangent.left, &s.tangent.right)
	s.mixer.plan(p, n)
	if p.Add(eig.Memory(n)) {
		s.eig.Reserve(n)
	}
}

// Reset begins to solve p, with mul's threads. The caller then takes a start.
// Both arguments are in use until the next Reset.
func (s *Splitter) Reset(p *Problem, mul *mat.Multiplier) {
	s.problem, s.mul, s.n, s.face.null = p, mul, p.n, nil
	s.eig.Threads = mul.Threads
}

// begin clears what an earlier run left. rho = 0 means the default.
func (s *Splitter) begin(rho float64, linearSteps int) {
	space.Resize(len(s.problem.w), &s.m, &s.step)
	s.full.Reset(s.n, s.n)
	s.y.Reset(s.n, s.n)
	s.decomposed, s.steps = false, 0
	s.tangent.limit, s.tangent.from = linearSteps, 0
	s.mixer.reset(s.n)
	s.tuner.reset(s.n)
	s.metric.reset(s.problem)
	if rho == 0 {
		rho = s.metric.firstRho(s.problem)
	}
	s.setRho(rho)
}

// Start takes M = diag(c) as the iterate, which needs no eigendecomposition.
// The problem must have no Scale.
func (s *Splitter) Start() {
	s.begin(0, coldLinearSteps)
	if s.n > cheapTangentOrder {
		s.tangent.from = easySteps
	}
	clear(s.m)
	for i := range s.n {
		d := row(s.problem.c, i)[i]
		row(s.m, i)[i] = d
		s.y.Set(i, i, max(d, 0))
	}
}

// StartAt takes M = y − lambda/ρ as the iterate, at the cost of one
// eigendecomposition. It reads the lower triangles. A nil lambda is zero, and
// rho = 0 means the default.
func (s *Splitter) StartAt(y, lambda *mat.Dense, rho float64) error {
	s.begin(rho, warmLinearSteps)
	for i := range s.n {
		m := row(s.m, i)
		for j, v := range y.Row(i)[:len(m)] {
			f := s.metric.scale[i] * s.metric.scale[j]
			if m[j] = v * f; lambda != nil {
				m[j] -= lambda.At(i, j) / (f * s.metric.rho)
			}
		}
	}
	return s.project()
}

// StartNear is StartAt for the solution y of a nearby problem. The weights must
// be finite, and the problem have no Scale.
//
// It has to estimate Λ. The gradient at y is exact at the solution,
// but where a weight is large it magnifies the error in y. There it gives way to
// lambda, the nearby problem's multiplier. If that is nil, it is limited to what
// a PSD matrix with the same diagonal could hold.
func (s *Splitter) StartNear(y, lambda *mat.Dense, rho float64) error {
	s.begin(rho, warmLinearSteps)
	rho = s.metric.rho
	space.Resize(s.n, &s.roots)
	root := s.roots
	for i := range s.n {
		w, c := s.problem.Row(i)
		m, yi := row(s.m, i), y.Row(i)
		root[i] = math.Sqrt(max(w[i]*(yi[i]-c[i]), 0))
		for j := range m {
			estimate := w[j] * (yi[j] - c[j])
			if lambda == nil {
				limit := root[i] * root[j]
				estimate = max(-limit, min(limit, estimate))
			} else if trust := rho / w[j]; trust < 1 {
				estimate = trust*estimate + (1-trust)*lambda.At(i, j)
			}
			m[j] = yi[j] - estimate/rho
		}
	}
	return s.project()
}

// advance moves to the next iterate, with one eigendecomposition. goal is that
// of an [Assessment].
func (s *Splitter) advance(goal float64, l *loop.Loop) error {
	linearised := s.tangent.predicted > 0
	residual := s.residual()
	s.tangent.judge(residual)
	if !s.guard.accept(s.m, s.step, residual) {
		s.mixer.forget()
		return s.project()
	}
	retuned := s.tune()
	if retuned {
		residual = s.residual()
		s.guard.accept(s.m, s.step, residual)
	}
	s.mixer.next(s.m, s.step, !linearised)
	if s.decomposed && !retuned && s.steps >= s.tangent.from {
		s.linearSteps(residual*goal, l)
	}
	s.guard.confine(s.m)
	return s.project()
}

// project computes Y from M.
func (s *Splitter) project() error {
	s.unpack()
	s.decomposed = true
	return s.eig.Project(&s.y, &s.full)
}

// unpack writes the lower triangle of M, confined to the face if there is one.
func (s *Splitter) unpack() {
	for i := range s.n {
		copy(s.full.Row(i), row(s.m, i))
	}
	s.face.confine(&s.full, s.metric.scale, s.mul)
}

// residual computes the plain step from Y and M, and returns its squared norm.
func (s *Splitter) residual() (sum float64) {
	s.steps++
	for i := range s.n {
		at := i * (i + 1) / 2
		step := s.step[at:][:i+1]
		y, m := s.y.Row(i)[:len(step)], s.m[at:][:len(step)]
		c, share := s.metric.target[at:][:len(step)], s.metric.share[at:][:len(step)]
		var rowSum float64
		for j := range step {
			g := relaxation * (y[j] - m[j] - share[j]*(y[j]-c[j]+y[j]-m[j]))
			step[j] = g
			rowSum += g * g
		}
		sum += 2*rowSum - step[i]*step[i]
	}
	return sum
}

// setRho adopts rho and the current E. That changes the map that is iterated, so
// what was learnt of it is dropped.
func (s *Splitter) setRho(rho float64) {
	s.metric.set(s.problem, rho)
	s.mixer.forget()
	s.guard.reset(len(s.m))
	s.tangent.predicted = 0
}
