package lmi

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/loop"
	"github.com/procrustes/procrustes/mat"
)

// These were chosen for the fewest steps in TestStress of package lmils.
const (
	// wellDetermined is the least eigenvalue of H, on a unit diagonal, at which the
	// free fit is still a good start.
	wellDetermined = 1e-4
	// The first shift is overshoot times the worst violation, and for any other
	// start than the free fit at least blindShift times the size of the data.
	overshoot, blindShift = 1.5, 0.1
	// startingGap is the first μ, over the square of the shift.
	startingGap = 0.3
)

// fitFreely minimises f under the equalities alone, by Newton steps on the true
// residual. It returns f, and a bound on how far that is above the minimum.
func (s *Solver) fitFreely(m *Model, f Objective) (objective, gap float64) {
	for previous := math.Inf(1); ; previous = gap {
		m.set.point(s.theta, s.phi)
		objective = f.Evaluate(s.theta, s.gradient)
		m.set.restrict(s.step, s.gradient)
		gap = m.inflation * m.root.forward(s.step)
		if terms := s.terms(m, f); gap <= blur(terms) || !(gap < previous/4) {
			return objective, gap + Rounding(objective, terms)
		}
		m.root.backward(s.step)
		axpy(-1, s.step, s.phi)
	}
}

// start sets the first iterate: S = F(θ) + shift·I and Z ∝ shift²·S⁻¹, which is
// on the central path but for the residuals. θ is the free fit if the data fix
// that well, and otherwise minimises f(θ) + Σ ‖Fⱼ(θ) − Fⱼ₀‖².
func (s *Solver) start(m *Model, f Objective, l *loop.Loop) bool {
	s.reflecting, s.raise = false, 0
	shift := 0.0
	if m.least < wellDetermined {
		for j := range s.cones {
			clear(dense.Flat(&s.cones[j].r))
			dense.AddIdentity(&s.cones[j].r, 1)
		}
		if !s.factorize(m, l) {
			return false
		}
		clear(s.phi)
		f.Evaluate(m.set.origin, s.gradient)
		for j := range s.cones {
			m.Blocks[j].linear(&s.cones[j].u, m.set.origin)
			m.Blocks[j].adjoint(s.gradient, &s.cones[j].u)
		}
		m.set.restrict(s.step, s.gradient)
		s.newton.solve(s.step)
		axpy(-1, s.step, s.phi)
		m.set.point(s.theta, s.phi)
		s.feasible(m)
		shift = m.size * blindShift
	}
	for j := range s.cones {
		c := &s.cones[j]
		if s.eig.Factorize(&c.f) != nil {
			return false
		}
		values := s.eig.Values()
		copy(c.lambda, values)
		mat.Transpose(&c.r, s.eig.Vectors())
		shift = max(shift, -overshoot*values[0], cancelled*values[len(values)-1])
	}
	for j := range s.cones {
		s.cones[j].centre(shift, startingGap*shift*shift)
	}
	return true
}
