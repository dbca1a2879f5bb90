// Package lmi solves least squares under linear matrix inequalities,
//
//	minimise f(θ) = ‖Φθ − y‖²   subject to   Cθ = d,   Fⱼ(θ) = Fⱼ₀ + Σ θₖFⱼₖ ⪰ 0,
//
// by a primal-dual interior-point method. All data are real, finite and within
// some 1e±100 of 1: package lmils sees to that.
//
// A [Model] holds what does not depend on y: the scaling, the eliminated
// equalities and the factor of H = ΦᵀΦ. A [Solver] holds the iterates, and any
// number of them may share one Model.
package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// Objective is the function f(θ) = ‖Φθ − y‖², with Φ in whatever form suits it.
type Objective interface {
	// Evaluate returns f(θ), and sets gradient = Φᵀ(Φθ − y) from the residual.
	Evaluate(theta, gradient []float64) float64
	// Gram adds the lower triangle of ΦᵀΦ to h.
	Gram(h *mat.Dense)
	// Rows passes on the rows of Φ, or of any matrix with the same ΦᵀΦ.
	Rows(out *Rows)
	// Size returns the squared norm of the terms that make up y.
	Size() float64
}

// Outcome says how a preparation or a solve ended.
type Outcome int

const (
	// Ready means that the model can be solved.
	Ready Outcome = iota
	// Optimal means that the gap is within the tolerance.
	Optimal
	// RoundingLimited means that rounding hides what is left of the gap.
	RoundingLimited
	// Stalled means that the steps ceased to make progress, with a wider gap.
	Stalled
	// CutShort means that the loop ended the run.
	CutShort
	// Infeasible means that the multipliers Zⱼ ⪰ 0 prove the constraints
	// contradictory: Σ ⟨Zⱼ, Fⱼ(θ)⟩ < 0 for every θ that meets the equalities, or it is
	// 0 and they rule out Fⱼ(θ)Zⱼ = 0.
	Infeasible
	// Undetermined means that neither the data nor a bound confine some
	// directions of θ.
	Undetermined
)

const (
	// choleskyTrusted is the least eigenvalue of H, on a unit diagonal, for which
	// its Cholesky factor is good to several digits in every direction.
	choleskyTrusted = 1e-9
	// unseen is the singular value of Φ, with unit columns, below which the data
	// count as blind to a direction. Rounding alone gives a thousandth of it.
	unseen = 1e-12
	// boundsWeight is the part of the data's squared size at which the diameter
	// of the feasible set enters the certificate of a singular H. Any value is
	// valid. This one adds nothing that shows, and keeps the sum well conditioned.
	boundsWeight = 1e-8
)

// Model is a problem made ready for any y. Set Blocks, then call Begin, Equate
// for each equality, Conflict and Finish.
type Model struct {
	Blocks []Block
	// Blind is the dimension of the null space of H, among the free parameters.
	Blind int

	equalities equalities
	set        affine
	hessian    mat.Dense // the lower triangle of H
	columns    []float64 // its diagonal
	size       float64   // the magnitude of y, and of the entries of the scaled blocks
	unit       []float64 // the change in θₖ that moves Φθ and the blocks by 1

	root  triangle // of TᵀHT
	least float64  // an estimate of its least eigenvalue, on a unit diagonal

	// The certificate measures the dual residual by metric: root, or if H is
	// singular the factor of P = TᵀHT + K. Two feasible points differ by a Δ with
	// ΔᵀKΔ ≤ diameter. The true inverse is at most inflation times the computed.
	metric              *triangle
	confined            triangle
	diameter, inflation float64
}

// Free returns the number of parameters that the equalities leave.
func (m *Model) Free() int { return len(m.set.free) }

// Begin starts a model of q parameters, and scales its blocks. s lends scratch
// memory, here and in Finish.
func (m *Model) Begin(f Objective, q int, s *Solver) {
	m.equalities.reset(q)
	m.hessian.Reset(q, q)
	f.Gram(&m.hessian)
	resize(q, &m.columns, &m.unit)
	for k := range q {
		m.columns[k] = m.hessian.At(k, k)
	}
	s.shape(m.Blocks, q)
	m.size = math.Sqrt(f.Size())
	m.equilibrate()
}

// Equation returns an empty equation, to be filled for Equate.
func (m *Model) Equation() *Equation { return m.equalities.begin() }

// Equate adds the equation. tag is not negative, and names it to Conflict.
func (m *Model) Equate(tag int) { m.equalities.add(tag) }

// Conflict returns the tag of an equality that the others rule out, or −1. Call
// it after the last of them.
func (m *Model) Conflict() int {
	m.equalities.settle()
	return m.equalities.conflict
}

// Sizes sets dst to what each entry of v would be, were it the largest of them
// once block j's units are taken out.
func (m *Model) Sizes(dst []float64, j int, v []float64) {
	most := 0.0
	for i, d := range m.Blocks[j].scale {
		most = max(most, math.Abs(v[i])/d)
	}
	for i, d := range m.Blocks[j].scale {
		dst[i] = most * d
	}
}

// Annul adds the equalities F(θ)v = 0, for block j as the caller gave it. It
// spoils v.
func (m *Model) Annul(j int, v []float64, tag int) {
	for i, d := range m.Blocks[j].scale {
		v[i] /= d
	}
	m.annul(j, v, tag)
}

// Finish adds the equalities that the blocks imply, and factors H. If it
// returns Infeasible, s holds the proof.
func (m *Model) Finish(f Objective, s *Solver, l *loop.Loop) Outcome {
	if outcome := m.reduceFaces(s, l); outcome != Ready {
		return outcome
	}
	s.shapeFree(m.Free())
	m.metric, m.diameter, m.Blind = &m.root, 0, 0
	m.least, m.inflation = 1, 1
	if m.Free() == 0 {
		m.root.l.Reset(0, 0)
		return Ready
	}
	blind := m.factor(&m.root, f, false, s, l)
	if m.Blind = blind; blind > 0 && !l.Cancelled() {
		bounded := 0
		for j := range m.Blocks {
			b, c := &m.Blocks[j], &s.cones[j]
			clear(dense.Flat(&c.r))
			if b.bounded {
				bounded++
				for i, w := range b.weight {
					c.r.Set(i, i, math.Sqrt(w*m.size*math.Sqrt(boundsWeight)))
				}
			}
		}
		if bounded > 0 {
			// Two PSD matrices of trace 1 are √2 apart at most. 3 allows for rounding.
			m.metric, m.diameter = &m.confined, 3*float64(bounded)*boundsWeight*m.size*m.size
			blind = m.factor(&m.confined, f, true, s, l)
		}
		m.least = 0
	}
	switch {
	case l.Cancelled():
		return CutShort
	case blind > 0:
		return Undetermined
	}
	return Ready
}

// factor makes t the factor of TᵀHT, to which it may add the blocks' terms under
// the scalings in s. It returns the dimension of that matrix's null space.
func (m *Model) factor(t *triangle, f Objective, withBlocks bool, s *Solver, l *loop.Loop) (blind int) {
	gram := &m.hessian
	if withBlocks {
		gram = s.assemble(m)
	}
	for k := range s.full {
		s.full[k] = gram.At(k, k)
	}
	norms, x := s.rhs, s.step
	m.set.restrictSquares(norms, s.full)
	for k, squares := range norms {
		if norms[k] = math.Sqrt(squares); squares == 0 {
			norms[k] = 1 / m.unit[m.set.free[k]]
		}
	}
	m.least, m.inflation = 0, 1.001
	if t.cholesky(s.congruence.apply(gram, &m.set, &s.mul), &s.cholesky) {
		if m.least = t.leastEigenvalue(norms, x); m.least >= choleskyTrusted {
			return 0
		}
	}

	// With δ = unseen, the factor of [δI; Φ] gives Σ δ²/(σ²+δ²), which counts the
	// singular values σ below δ without pivoting.
	t.l.Reset(m.Free(), m.Free())
	for k, norm := range norms {
		t.l.Set(k, k, unseen*norm)
	}
	s.rows.begin(t, &m.set, l)
	f.Rows(&s.rows)
	for j := range m.Blocks {
		if withBlocks && m.Blocks[j].bounded {
			m.Blocks[j].rows(&s.rows, &s.cones[j].r)
		}
	}
	s.rows.flush()
	count := 0.0
	for k := 0; k < len(x) && !l.Cancelled(); k++ {
		copy(x, t.inverseColumn(k, s.rows.chunk, &s.mul))
		multiply(x, norms)
		count += unseen * unseen * dot(x, x)
	}
	m.inflation = 1.01 / (1 - min(count, 0.5))
	return int(count + 0.5)
}

// Spread sets theta to the kth of Free directions whose outer products add up
// to T(TᵀHT)⁻¹Tᵀ: the covariance of the free fit, for residuals of variance 1.
// Call it for k = 0, 1, … in turn.
func (m *Model) Spread(theta []float64, k int, s *Solver) {
	resize(m.Free()*chunkRows, &s.rows.chunk)
	m.set.direction(theta, m.root.inverseColumn(k, s.rows.chunk, &s.mul))
}
