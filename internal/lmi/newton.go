package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

const (
	// accuratePivot is the least squared pivot, beside its diagonal entry, of a
	// Cholesky factor whose solutions need no refinement.
	accuratePivot = 1e-9
	// refinements is the most rounds of refinement of one solve.
	refinements = 3
	// reflectionWork is the most multiply-adds, a second's worth or so, to spend
	// on a step's factorisation by reflections.
	reflectionWork = 1e10
	// The Newton matrix's diagonal is raised by at least and at most these parts
	// of itself.
	leastRaise, mostRaise = 1e-15, 1e-6
)

// assemble returns the lower triangle of H + Σⱼ [tr(FⱼₖWⱼFⱼₗWⱼ)].
func (s *Solver) assemble(m *Model) *mat.Dense {
	dense.Assign(&s.newton.l, &m.hessian)
	for j := range s.cones {
		c := &s.cones[j]
		s.mul.Gram(&c.z, 1, &c.r, mat.Transposed, 0)
		m.Blocks[j].schur(&s.newton.l, &c.z, &c.u, &c.v, &s.mul)
	}
	return &s.newton.l
}

// canReflect reports whether a factorisation by reflections is affordable.
func (s *Solver) canReflect(m *Model) bool {
	work, free := 0.0, float64(m.Free())
	for j := range m.Blocks {
		n := float64(m.Blocks[j].order())
		work += n * (n + 1) / 2 * (free*free + productSpeedup*float64(len(m.Blocks[j].Terms)))
	}
	return work <= reflectionWork
}

// factorize factors the Newton matrix in the free parameters, and reports
// whether it could. Its condition grows like 1/μ. Once Cholesky's method fails,
// it turns to reflections, or where those cost too much it raises the diagonal
// and leaves the rest to refinement.
func (s *Solver) factorize(m *Model, l *loop.Loop) bool {
	for !s.reflecting {
		a := s.congruence.apply(s.assemble(m), &m.set, &s.mul)
		n, entries := a.Raw()
		for k := range s.rhs {
			entries[k*n+k] *= 1 + s.raise
			s.rhs[k] = entries[k*n+k]
		}
		if s.newton.cholesky(a, &s.cholesky) {
			s.accurate = s.raise == 0
			factor := dense.Flat(&s.newton.l)
			for k, diagonal := range s.rhs {
				s.accurate = s.accurate && factor[k*n+k]*factor[k*n+k] >= accuratePivot*diagonal
			}
			return true
		}
		s.reflecting, s.raise = s.canReflect(m), max(1e2*s.raise, leastRaise)
		if s.raise > mostRaise {
			return false
		}
	}
	s.accurate = false
	dense.Assign(&s.newton.l, &m.root.l)
	s.rows.begin(&s.newton, &m.set, l)
	for j := range s.cones {
		m.Blocks[j].rows(&s.rows, &s.cones[j].r)
	}
	s.rows.flush()
	return !l.Cancelled()
}

// direction solves the Newton equations for the cones' targets,
//
//	HΔ − F*(ΔZ) = F*(Z) − g,   ds = R·F(θ+Δ)·Rᵀ − Λ,   Λ + ds + dz = target,
//
// where F*(Z) = (Σⱼ ⟨Zⱼ, Fⱼₖ⟩)ₖ. It refines the solution until the residual of the
// first equation would add less than enough to the gap, and reports whether it
// got there.
func (s *Solver) direction(m *Model, enough float64) (met bool) {
	clear(s.step)
	for j := range s.cones {
		copy(dense.Flat(&s.cones[j].ds), dense.Flat(&s.cones[j].p))
	}
	for round := 0; ; round++ {
		for k, g := range s.gradient {
			s.full[k] = -g
		}
		for j := range s.cones {
			s.cones[j].nextZ(&s.mul)
			m.Blocks[j].adjoint(s.full, &s.cones[j].u)
		}
		m.set.restrict(s.rhs, s.full)
		if round > 0 {
			m.root.subtractProduct(s.rhs, s.step, s.spare)
			if met = m.cost(s.rhs, s.spare) <= enough; met || round > refinements {
				break
			}
		}
		s.newton.solve(s.rhs)
		axpy(1, s.rhs, s.step)
		m.set.direction(s.delta, s.rhs)
		for j := range s.cones {
			c := &s.cones[j]
			m.Blocks[j].linear(&c.u, s.delta)
			c.scaled(&c.ds, &c.u, 1, &s.mul)
		}
		if met = s.accurate || math.IsInf(enough, 1); met {
			break
		}
	}
	for j := range s.cones {
		c := &s.cones[j]
		c.remainder(&c.dz)
		c.addLambda(&c.dz, -1)
	}
	return met
}
