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
	accuratePivot = 1e-6
	// refinements is the most rounds of refinement of one solve.
	refinements = 3
	// reflectionWork is the most multiply-adds, a second's worth or so, to spend
	// on a step's factorisation by reflections.
	reflectionWork = 1e10
	// stepFraction is the part of the way to the boundary that a step goes, when
	// the predictor was blocked at once and when it was not blocked at all.
	shortFraction, longFraction = 0.9, 0.995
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
		s.reflecting, s.raise = s.canReflect(m), max(1e2*s.raise, 1e-15)
		if s.raise > 1e-6 {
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

// iterate takes one step of Mehrotra's predictor and corrector, and returns its
// length, or 0 if there is none to take. noise is the rounding error of the gap.
func (s *Solver) iterate(m *Model, noise float64, l *loop.Loop) float64 {
	gap, degree := 0.0, 0
	for j := range s.cones {
		c := &s.cones[j]
		c.scaled(&c.p, &c.f, 0, &s.mul)
		c.addLambda(&c.p, -1)
		gap, degree = gap+dot(c.lambda, c.lambda), degree+len(c.lambda)
	}
	var affine float64
	for {
		if !s.factorize(m, l) {
			return 0
		}
		for j := range s.cones {
			clear(dense.Flat(&s.cones[j].target))
		}
		s.direction(m, math.Inf(1))
		// The predictor has dz = −Λ − ds, so one spectrum limits both.
		blocked, curvature := 1.0, 0.0
		for j := range s.cones {
			c := &s.cones[j]
			least, largest := c.extremes(&c.ds, &s.eig)
			blocked = max(blocked, -least, 1+largest)
			curvature += dot(dense.Flat(&c.ds), dense.Flat(&c.dz))
		}
		affine = 1 / blocked
		left := min(1, max(0, 1-affine+affine*affine*curvature/gap))
		centring := math.Pow(left, 3)
		for j := range s.cones {
			s.cones[j].aim(centring*gap/float64(degree), 1, &s.mul)
		}
		if s.direction(m, max(gap*max(centring, 0.01)/10, noise)) || s.reflecting || !s.canReflect(m) {
			break
		}
		s.reflecting = true
	}
	blocked := 0.0
	for j := range s.cones {
		c := &s.cones[j]
		primal, _ := c.extremes(&c.ds, &s.eig)
		dual, _ := c.extremes(&c.dz, &s.eig)
		blocked = max(blocked, -primal, -dual)
	}
	alpha := min(1, (shortFraction+(longFraction-shortFraction)*affine)/blocked)
	if !(alpha > 0) {
		return 0
	}
	for j := range s.cones {
		if !s.cones[j].advance(alpha, &s.workspace) {
			return 0
		}
	}
	axpy(alpha, s.step, s.phi)
	return alpha
}
